// The multiplier of a global kernel, between the forward and the backward transform.

inline double scaleModes(Context&, const Tiles& tiles, float* modes, float* tables, double scale, double resolvent) {
  size_t cells = 1, entries = 0;
  for (int k = 0; k < tiles.axes; ++k) cells *= tiles.shape[k], entries += tiles.shape[k];

  const int columns = tiles.shape[tiles.axes - 1];
  const float* last = tables + entries - columns;
  const float factor = static_cast<float>(scale);
  for (size_t row = 0; row < cells / columns; ++row) {
    float sum = 1, product = factor;
    const float* table = last;
    size_t rest = row;
    for (int k = tiles.axes - 2; k >= 0; rest /= tiles.shape[k--]) {
      table -= tiles.shape[k];
      sum += table[rest % tiles.shape[k]], product *= table[rest % tiles.shape[k]];
    }
    float* mode = modes + row * columns;
    for (int x = 0; x < columns; ++x) mode[x] *= resolvent != 0 ? factor / (sum + last[x]) : product * last[x];
  }
  return 0;
}
