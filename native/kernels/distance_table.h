// The distances from one source to the 64 cells of a tile, as 64 consecutive floats.
//
// A tile is a stack of slabs along its slowest axis. The table holds one slab of distances for each offset between a
// source and a tile's origin, with offsets along that axis adjacent, so that neighbouring entries share their slabs.
// Offsets that the table does not hold are computed, to the same bits.

// What the min-plus convolution needs to know about the lanes of a tile.
struct Lanes {
  alignas(64) float position[kMaxAxes][kCells];  // in cells
  uint64_t face[kMaxAxes];

  explicit Lanes(const Tiles& tiles) {
    for (int k = 0; k < tiles.axes; ++k) {
      face[k] = tiles.face(k);
      for (int lane = 0; lane < kCells; ++lane) position[k][lane] = static_cast<float>(tiles.position(lane, k));
    }
  }
};

class DistanceTable {
 public:
  int laneShift[kCells];  // how far back in the table a source lies from the first cell of its tile

  DistanceTable(Scratch& scratch, const Tiles& tiles, const Lanes& lanes, float reach)
      : tiles_(tiles), lanes_(lanes), radius_(scratch.tableRadius) {
    while (tiles.extent[slowest_] == 1) ++slowest_;
    const bool stale = reach > scratch.tableReach || tiles.coarsest() != scratch.tableCell;
    scratch.tableCell = tiles.coarsest();
    if (stale) reach += 2 * tiles.coarsest(), chooseRadius(reach);
    const size_t size = static_cast<size_t>(layOut());
    if (stale) scratch.tableReach = -1;
    entries_ = scratch.distances.reserve<float>(size + kCells);
    if (stale) fill(size), scratch.tableReach = reach;
    for (int lane = 0; lane < kCells; ++lane) {
      laneShift[lane] = 0;
      for (int k = 0; k < tiles.axes; ++k) laneShift[lane] += tiles.position(lane, k) * stride_[k];
    }
  }

  // The entry for the first cell of a source tile, `offset` cells behind the target; null unless all its cells have
  // one.
  const float* find(const int* offset, int axes) const {
    ptrdiff_t at = 0;
    for (int k = 0; k < axes; ++k) {
      if (std::abs(offset[k]) + tiles_.extent[k] - 1 > radius_[k]) return nullptr;
      at += (offset[k] + radius_[k]) * stride_[k];
    }
    return entries_ + at;
  }

  // The distances to the lanes from `lane` on, from a source `offset` cells behind the first.
  Vec compute(const float* offset, int axes, int lane) const {
    Vec squared{};
    for (int k = 0; k < axes; ++k) {
      const Vec along = (load(lanes_.position[k] + lane) + offset[k]) * tiles_.spacing[k];
      squared += along * along;
    }
    return root(squared);
  }

 private:
  // A table pays only if the tiles use it often enough, and if it stays within the processor's caches.
  void chooseRadius(double reach) {
    const double largest = std::min(8e6, 4096.0 * tiles_.count);
    for (int k = 0; k < tiles_.axes; ++k) {
      const double cells = std::min<double>(std::ceil(reach / tiles_.spacing[k]), tiles_.shape[k] - 1);
      radius_[k] = static_cast<int>(cells) + 2 * (tiles_.extent[k] - 1);
    }
    while (layOut() > largest) {
      int& widest = *std::max_element(radius_.begin(), radius_.begin() + tiles_.axes);
      widest -= 1 + widest / 16;
    }
  }

  int offsets(int k) const { return 2 * radius_[k] + (k == slowest_ ? tiles_.extent[k] : 1); }

  double layOut() {
    stride_[slowest_] = tiles_.stride[slowest_];
    double size = static_cast<double>(stride_[slowest_]) * offsets(slowest_);
    for (int k = tiles_.axes - 1; k >= 0; --k) {
      if (k != slowest_) stride_[k] = static_cast<int>(std::min(size, 1e9)), size *= offsets(k);
    }
    return size;
  }

  // A slab narrower than a vector is written with a tail, which the next slab overwrites.
  void fill(size_t size) {
    const int slab = stride_[slowest_], column = slab * offsets(slowest_);
    float offset[kMaxAxes];
    for (size_t start = 0; start < size; start += column) {
      for (int k = 0; k < tiles_.axes; ++k) offset[k] = float(int(start / stride_[k] % offsets(k)) - radius_[k]);
      for (int at = 0; at < column; at += slab, ++offset[slowest_]) {
        for (int lane = 0; lane < slab; lane += kLanes)
          store(entries_ + start + at + lane, compute(offset, tiles_.axes, lane));
      }
    }
  }

  const Tiles& tiles_;
  const Lanes& lanes_;
  std::array<int, kMaxAxes>& radius_;
  int slowest_ = 0;
  int stride_[kMaxAxes];
  float* entries_;
};
