// Reads the description of a band of tiles that src/band/tiles.ts writes, where the layout is explained.

constexpr int kCells = 64;
constexpr int kMaxAxes = 8;
constexpr int kFirstSlot = 2;  // slots 0 and 1 stand for every tile far outside and far inside
constexpr int kWall = -1;

inline void require(bool holds, const char* what) {
  if (!holds) throw std::invalid_argument(what);
}

// A cell, as its slot and its position in that tile along one axis.
struct Place {
  int slot, at;
};

// One bit for each cell of each slot.
struct Mask {
  int32_t* words;
  uint64_t operator[](int slot) const { return load<uint64_t>(words + 2 * slot); }
  void set(int slot, uint64_t bits) const { store(words + 2 * slot, bits); }
};

inline float* tileOf(float* channel, int slot) { return channel + static_cast<size_t>(slot) * kCells; }
inline int32_t* tileOf(int32_t* channel, int slot) { return channel + static_cast<size_t>(slot) * kCells; }

class Tiles {
 public:
  int axes, count;
  bool periodic;
  int shape[kMaxAxes], extent[kMaxAxes];
  int stride[kMaxAxes];  // in lanes
  float spacing[kMaxAxes];

  explicit Tiles(const int32_t* block) {
    axes = block[0], count = block[1], periodic = block[2];
    require(axes >= 1 && axes <= kMaxAxes && count >= kFirstSlot, "the header of the tiles is wrong");
    records_ = block + kHeader, width_ = 4 + 3 * axes;
    int lanes = 1;
    for (int k = axes - 1; k >= 0; --k) {
      shape[k] = block[8 + k], extent[k] = block[16 + k], spacing[k] = load<float>(block + 24 + k);
      stride[k] = lanes, lanes *= extent[k];
    }
    require(lanes == kCells, "a tile must have 64 cells");
  }

  float finest() const { return *std::min_element(spacing, spacing + axes); }
  float coarsest() const { return *std::max_element(spacing, spacing + axes); }
  int layer(int slot) const { return record(slot)[0]; }
  int index(int slot) const { return record(slot)[1]; }
  uint64_t valid(int slot) const { return load<uint64_t>(record(slot) + 2); }
  const int32_t* origin(int slot) const { return record(slot) + 4; }
  int previous(int slot, int axis) const { return record(slot)[4 + axes + 2 * axis]; }
  int next(int slot, int axis) const { return record(slot)[5 + axes + 2 * axis]; }
  // The last tile along an axis may be cut short by the wall.
  int length(int slot, int axis) const { return std::min(extent[axis], shape[axis] - origin(slot)[axis]); }
  int position(int lane, int axis) const { return (lane >> lowestBit(stride[axis])) & (extent[axis] - 1); }

  // The lanes at position 0 along an axis.
  uint64_t face(int axis) const {
    uint64_t lanes = 0;
    for (int lane = 0; lane < kCells; lane += stride[axis] * extent[axis]) {
      lanes |= (~uint64_t{0} >> (kCells - stride[axis])) << lane;
    }
    return lanes;
  }

  // Follows links and reflections to a position that may lie outside the tile.
  Place locate(int slot, int axis, int at) const {
    while (slot >= kFirstSlot) {
      const int cells = length(slot, axis);
      if (at >= 0 && at < cells) return {slot, at};
      const int other = at < 0 ? previous(slot, axis) : next(slot, axis);
      if (other == kWall) {
        at = at < 0 ? -1 - at : 2 * cells - 1 - at;
      } else {
        at += at < 0 ? length(other, axis) : -cells;
        slot = other;
      }
    }
    return {slot, 0};
  }

 private:
  static constexpr size_t kHeader = 32;
  const int32_t* record(int slot) const { return records_ + static_cast<size_t>(slot) * width_; }
  const int32_t* records_;
  int width_;
};

// Threads pay only when each has a few hundred tiles.
inline int threadsFor(const Context& context, int tiles) { return std::clamp(tiles / 256, 1, context.threads); }

// Calls visit(first, last, thread) on ranges that cover [begin, end). No range may depend on another.
template <class Visit>
inline void inRanges(Context& context, int threads, int begin, int end, Visit visit) {
  const int size = threads == 1 ? 1024 : std::clamp((end - begin) / (16 * threads), 8, 256);
  context.pool.run(threads, (end - begin + size - 1) / size, [&](int task, int thread) {
    context.poll();
    visit(begin + task * size, std::min(end, begin + (task + 1) * size), thread);
  });
}

// For passes that take a few nanoseconds a tile.
template <class Visit>
inline void eachSlot(Context& context, const Tiles& tiles, int begin, Visit visit) {
  inRanges(context, threadsFor(context, tiles.count / 4), begin, tiles.count, [&](int first, int last, int) {
    for (int slot = first; slot < last; ++slot) visit(slot);
  });
}
