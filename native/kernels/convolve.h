// A filter along one axis. Each run of adjacent tiles is laid out as a line, that axis slowest, and padded at both
// ends. A shift along the axis is then a shift in memory, and one loop serves every axis and every shape of tile.

// Turns [rows][columns][width] into [columns][rows][width].
inline void swapAxes(const float* from, float* to, int rows, int columns, int width) {
  if (rows == 1 || columns == 1) {
    std::memcpy(to, from, kCells * sizeof(float));
  } else if (width == 1 && rows >= 4 && columns >= 4) {
    for (int r = 0; r < rows; r += 4) {
      for (int c = 0; c < columns; c += 4) transpose(from + r * columns + c, columns, to + c * rows + r, rows);
    }
  } else {
    for (int r = 0; r < rows; ++r) {
      for (int c = 0; c < columns; ++c) {
        const float* in = from + (r * columns + c) * width;
        float* out = to + (c * rows + r) * width;
        if (width == 4) {
          store(out, load<Quad>(in));
        } else {
          for (int w = 0; w < width; ++w) out[w] = in[w];
        }
      }
    }
  }
}

struct Filter {
  const Tiles& tiles;
  float *from, *to;
  const float* taps;
  int reach, axis;
  bool accumulate;
  int extent = tiles.extent[axis], width = tiles.stride[axis];
  int slab = kCells / extent, rows = slab / width;

  bool startsRun(int slot) const { return tiles.previous(slot, axis) < kFirstSlot || tiles.origin(slot)[axis] == 0; }

  // Fills the line from position `at` on with `count` slabs, those of the cells from `start` on as seen from `slot`.
  void pad(float* line, int at, int slot, int start, int count) const {
    const int beyond = start < 0 ? tiles.previous(slot, axis) : tiles.next(slot, axis);
    float* out = line + static_cast<ptrdiff_t>(at) * slab;
    if (beyond != kWall && beyond < kFirstSlot) return std::fill(out, out + count * slab, *tileOf(from, beyond));
    for (int i = 0; i < count; ++i) {
      const Place place = tiles.locate(slot, axis, start + i);
      const float* in = tileOf(from, place.slot) + place.at * width;
      for (int r = 0; r < rows; ++r) {
        for (int w = 0; w < width; ++w) *out++ = in[r * extent * width + w];
      }
    }
  }

  void filterTile(const float* centre, float* out) const {
    constexpr int kPart = std::min(8, kCells / kLanes);  // as many sums as the registers hold
    alignas(64) float sums[kCells], turned[kCells];
    for (int part = 0; part < kCells; part += kPart * kLanes) {
      Vec sum[kPart] = {};
      for (int t = -reach; t <= reach; ++t) {
        const Vec weight = splat(taps[reach + t]);
        for (int v = 0; v < kPart; ++v) sum[v] += weight * load(centre + t * slab + part + v * kLanes);
      }
      for (int v = 0; v < kPart; ++v) store(sums + part + v * kLanes, sum[v]);
    }
    swapAxes(sums, accumulate ? turned : out, extent, rows, width);
    if (!accumulate) return;
    for (int lane = 0; lane < kCells; lane += kLanes) store(out + lane, load(out + lane) + load(turned + lane));
  }

  void filterRun(int first, float* line) const {
    int last = first, count = 0;
    for (int slot = first; count == 0 || (slot >= kFirstSlot && !startsRun(slot)); slot = tiles.next(slot, axis)) {
      swapAxes(tileOf(from, slot), tileOf(line, count++), rows, extent, width);
      last = slot;
    }
    const int tail = tiles.length(last, axis);
    pad(line, -reach, first, -reach, reach);
    pad(line, (count - 1) * extent + tail, last, tail, reach + extent - tail);
    for (int slot = first, i = 0; i < count; slot = tiles.next(slot, axis), ++i) {
      filterTile(tileOf(line, i), tileOf(to, slot));
    }
  }
};

inline double convolve(Context& context, const Tiles& tiles, float* from, float* to, float* taps, double reach,
                       double axis, double accumulate) {
  require(axis >= 0 && axis < tiles.axes, "there is no such axis");
  const Filter filter{tiles, from, to, taps, int(reach), int(axis), accumulate != 0};
  std::memcpy(to, from, kFirstSlot * kCells * sizeof(float));

  const int threads = threadsFor(context, tiles.count);
  const size_t margin = (static_cast<size_t>(filter.reach) * filter.slab / kCells + 1) * kCells;
  const size_t size = (tiles.shape[filter.axis] / filter.extent + 1) * size_t{kCells} + 2 * margin;
  float* lines = context.scratch.lines.reserve<float>(threads * size);
  inRanges(context, threads, kFirstSlot, tiles.count, [&](int first, int last, int thread) {
    for (int slot = first; slot < last; ++slot) {
      if (filter.startsRun(slot)) filter.filterRun(slot, lines + thread * size + margin);
    }
  });
  return 0;
}
