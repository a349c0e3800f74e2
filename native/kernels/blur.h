// A symmetric filter along one axis of a dense box, between walls that mirror it.

// So many columns are filtered side by side, from a copy that stays in the cache.
constexpr int kColumns = 128;
// So many vectors are summed at once, which hides the latency of an addition.
constexpr int kSums = 4;

// to[i] = Σ taps[|k|] from[i + k stride], for some vectors more than `count` floats.
inline void filterFlat(const float* from, float* to, ptrdiff_t count, const float* taps, int reach, int stride) {
  for (ptrdiff_t at = 0; at < count; at += kSums * kLanes) {
    const float* middle = from + at;
    Vec sums[kSums];
    for (int j = 0; j < kSums; ++j) sums[j] = taps[0] * load(middle + j * kLanes);
    for (int k = 1; k <= reach; ++k) {
      const float *before = middle - k * stride, *after = middle + k * stride;
      for (int j = 0; j < kSums; ++j) sums[j] += taps[k] * (load(before + j * kLanes) + load(after + j * kLanes));
    }
    for (int j = 0; j < kSums; ++j) store(to + at + j * kLanes, sums[j]);
  }
}

inline int mirrored(int index, int length) {
  while (index < 0 || index >= length) index = index < 0 ? -1 - index : 2 * length - 1 - index;
  return index;
}

inline double blurAxis(Context& context, float* values, float* taps, double reachOfTaps, double slabs,
                       double cellsAlong, double cellsAcross) {
  const int reach = int(reachOfTaps), length = int(cellsAlong), stride = int(cellsAcross);
  require(reach >= 0 && slabs >= 1 && length >= 1 && stride >= 1, "the box to blur is empty");
  const int pitch = std::min(stride, kColumns), bundles = (stride + pitch - 1) / pitch;
  const int threads = std::clamp(int(slabs * length * stride * (reach + 4) / 2e5), 1, context.threads);
  const ptrdiff_t padded = ptrdiff_t{length + 2 * reach} * pitch + kSums * kLanes;
  float* room = context.scratch.lines.reserve<float>(2 * padded * threads);
  inRanges(context, threads, 0, int(slabs) * bundles, [&](int first, int last, int thread) {
    float *copy = room + 2 * padded * thread + reach * pitch, *sums = room + padded * (2 * thread + 1);
    for (int task = first; task < last; ++task) {
      const int column = task % bundles * pitch, width = std::min(pitch, stride - column);
      float* start = values + ptrdiff_t{task / bundles} * length * stride + column;
      // A slab of one bundle is one stretch of memory.
      const int rows = bundles == 1 ? 1 : length, stretch = bundles == 1 ? length * width : width;
      for (ptrdiff_t i = 0; i < rows; ++i) std::memcpy(copy + i * pitch, start + i * stride, 4 * stretch);
      for (int k = 0; pitch == 1 && k < reach; ++k) {
        copy[-1 - k] = copy[mirrored(-1 - k, length)];
        copy[length + k] = copy[mirrored(length + k, length)];
      }
      for (int k = 0; pitch > 1 && k < reach; ++k) {
        const float *low = copy + mirrored(-1 - k, length) * pitch, *high = copy + mirrored(length + k, length) * pitch;
        std::memcpy(copy + (-1 - k) * pitch, low, 4 * width);
        std::memcpy(copy + (length + k) * pitch, high, 4 * width);
      }
      filterFlat(copy, sums, ptrdiff_t{length} * pitch, taps, reach, pitch);
      for (ptrdiff_t i = 0; i < rows; ++i) std::memcpy(start + i * stride, sums + i * pitch, 4 * stretch);
    }
  });
  return 0;
}
