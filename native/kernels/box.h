// Reads the description of a dense, row-major box that src/kernels/dense.ts writes.

class Box {
 public:
  int axes, bytes;  // `bytes` is the size of a value
  bool periodic;
  int shape[kMaxAxes];
  ptrdiff_t stride[kMaxAxes], cells = 1;
  double spacing[kMaxAxes];

  explicit Box(const int32_t* block) : axes(block[0]), bytes(block[2]), periodic(block[1]) {
    require(axes >= 1 && axes <= kMaxAxes, "the description of the box is wrong");
    for (int k = axes - 1; k >= 0; --k) {
      shape[k] = block[8 + k], spacing[k] = load<double>(block + 16 + 2 * k);
      stride[k] = cells, cells *= shape[k];
    }
  }

  double value(const void* values, ptrdiff_t cell) const {
    return bytes == 4 ? static_cast<const float*>(values)[cell]
                      : load<double>(static_cast<const char*>(values) + 8 * cell);
  }

  void locate(ptrdiff_t cell, int* at) const {
    for (int k = axes - 1, rest = int(cell); k >= 0; rest /= shape[k--]) at[k] = rest % shape[k];
  }

  // The next position along an axis, or −1 beyond a wall.
  int beside(int at, int axis, int side) const {
    if (at + side >= 0 && at + side < shape[axis]) return at + side;
    return periodic ? at - side * (shape[axis] - 1) : -1;
  }

  // The shortest way along an axis.
  double wrapped(double offset, int axis) const {
    return periodic ? offset - shape[axis] * std::floor(offset / shape[axis] + 0.5) : offset;
  }

  // Visits the faces along an axis, in ranges: for from ≤ cell < to, the next cell is cell + offset.
  template <class Visit>
  void eachFaceRange(const Context& context, int axis, bool wraps, Visit visit) const {
    const ptrdiff_t step = stride[axis], slab = step * shape[axis];
    for (ptrdiff_t first = 0; shape[axis] > 1 && first < cells; first += slab) {
      context.poll();
      visit(first, first + slab - step, step);
      if (wraps) visit(first + slab - step, first + slab, step - slab);
    }
  }
};
