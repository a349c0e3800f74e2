// A symmetric filter along one axis of a dense box, between walls that mirror it.

// So many columns are filtered side by side, from a copy that stays in the cache.
constexpr int kColumns = 64;

// to[i] = Σ taps[|k|] from[i + k stride], for some vectors more than `count` floats.
inline void filterFlat(const float* from, float* to, ptrdiff_t count, const float* taps, int reach, int stride) {
  for (ptrdiff_t at = 0; at < count; at += 2 * kLanes) {
    const float* middle = from + at;
    Vec one = taps[0] * load(middle), other = taps[0] * load(middle + kLanes);
    for (int k = 1; k <= reach; ++k) {
      const float *before = middle - k * stride, *after = middle + k * stride;
      one += taps[k] * (load(before) + load(after));
      other += taps[k] * (load(before + kLanes) + load(after + kLanes));
    }
    store(to + at, one);
    store(to + at + kLanes, other);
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
  const ptrdiff_t padded = ptrdiff_t{length + 2 * reach} * pitch + 2 * kLanes;
  float* room = context.scratch.lines.reserve<float>(2 * padded * threads);
  inRanges(context, threads, 0, int(slabs) * bundles, [&](int first, int last, int thread) {
    float *copy = room + 2 * padded * thread + reach * pitch, *sums = room + padded * (2 * thread + 1);
    for (int task = first; task < last; ++task) {
      const int column = task % bundles * pitch, width = std::min(pitch, stride - column);
      float* start = values + ptrdiff_t{task / bundles} * length * stride + column;
      // A slab of one bundle is one stretch of memory.
      const int rows = bundles == 1 ? 1 : length, stretch = bundles == 1 ? length * width : width;
      for (ptrdiff_t i = 0; i < rows; ++i) std::memcpy(copy + i * pitch, start + i * stride, 4 * stretch);
      for (int k = 0; k < reach; ++k) {
        const float *low = copy + mirrored(-1 - k, length) * pitch, *high = copy + mirrored(length + k, length) * pitch;
        for (int j = 0; j < width; ++j) copy[(-1 - k) * pitch + j] = low[j], copy[(length + k) * pitch + j] = high[j];
      }
      filterFlat(copy, sums, ptrdiff_t{length} * pitch, taps, reach, pitch);
      for (ptrdiff_t i = 0; i < rows; ++i) std::memcpy(start + i * stride, sums + i * pitch, 4 * stretch);
    }
  });
  return 0;
}
