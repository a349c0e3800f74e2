// A tile with one more cell on each side, row-major. There are always three axes: where the grid has fewer, the leading
// ones are flat, and have a stride of 0.

class Halo {
 public:
  // The largest is that of a tile of 1 × 1 × 64 cells. A loop over vectors may run on beyond its last cell.
  static constexpr int kRoom = 3 * 3 * (kCells + 2) + 2 * 16;
  int stride[3];
  int first, last;  // where the tile's first and last cell lie

  explicit Halo(const Tiles& tiles) : tiles_(tiles), flat_(3 - tiles.axes) {
    first = last = 0;
    for (int k = 2, cells = 1; k >= 0; cells *= extent_[k--] + 2) {
      extent_[k] = k < flat_ ? 1 : tiles.extent[k - flat_];
      lanes_[k] = k < flat_ ? 0 : tiles.stride[k - flat_];
      stride[k] = k < flat_ ? 0 : cells;
      first += stride[k], last += extent_[k] * stride[k];
    }
  }

  // Finds where the rows around a tile come from.
  void enter(int slot) {
    row_ = rows_;
    for (int zSide = flat_ > 0 ? 0 : -1; zSide <= (flat_ > 0 ? 0 : 1); ++zSide) {
      const Stretch z = stretch(slot, slot, 0, zSide);
      for (int ySide = flat_ > 1 ? 0 : -1; ySide <= (flat_ > 1 ? 0 : 1); ++ySide) {
        const Stretch y = stretch(slot, z.slot, 1, ySide);
        const Stretch before = stretch(slot, y.slot, 2, -1), after = stretch(slot, y.slot, 2, 1);
        end_ = after.at;
        for (int i = 0; i < z.count; ++i) {
          for (int j = 0; j < y.count; ++j) {
            const int lane = z.lane + i * lanes_[0] + y.lane + j * lanes_[1];
            *row_++ = {z.at + i * stride[0] + y.at + j * stride[1], before.slot * kCells + before.lane + lane,
                       y.slot * kCells + lane, after.slot * kCells + after.lane + lane};
          }
        }
      }
    }
  }

  void fill(const float* channel, float* to) const {
    for (const Row* row = rows_; row < row_; ++row) {
      to[row->at] = channel[row->before];
      copyRow(channel + row->middle, to + row->at + 1);
      to[row->at + end_] = channel[row->after];
    }
  }

  // Copies the tile's own cells out.
  void strip(const float* from, float* to) const {
    for (int z = 0; z < extent_[0]; ++z) {
      for (int y = 0; y < extent_[1]; ++y, to += extent_[2]) copyRow(from + first + z * stride[0] + y * stride[1], to);
    }
  }

 private:
  // Cells in a line along one axis: their slot, the first one's lane, how many they are, and where they go.
  struct Stretch {
    int slot, lane, count, at;
  };
  // Where a row goes, and the cells that it is made of.
  struct Row {
    int at, before, middle, after;
  };

  // The cells before the tile `home` along an axis, in it, or after it, as seen from a slot that is level with it.
  Stretch stretch(int home, int slot, int k, int side) const {
    if (k < flat_) return {slot, 0, 1, 0};
    const int axis = k - flat_, length = tiles_.length(home, axis);
    if (side == 0) return {slot, 0, length, stride[k]};
    const int other = side < 0 ? tiles_.previous(slot, axis) : tiles_.next(slot, axis);
    const int at = side < 0 ? 0 : (length + 1) * stride[k];
    if (other == kWall) return {slot, side < 0 ? 0 : (length - 1) * lanes_[k], 1, at};
    return {other, side < 0 ? (tiles_.length(other, axis) - 1) * lanes_[k] : 0, 1, at};
  }

  void copyRow(const float* from, float* to) const {
    if (extent_[2] == 4) return store(to, load<Quad>(from));
    if (extent_[2] == 8) return static_cast<void>(std::memcpy(to, from, 8 * sizeof(float)));
    for (int x = 0; x < extent_[2]; ++x) to[x] = from[x];
  }

  const Tiles& tiles_;
  const int flat_;
  int extent_[3], lanes_[3], end_ = 0;
  Row rows_[3 * (kCells + 2)], *row_ = rows_;
};
