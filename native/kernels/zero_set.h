// Where sampled values pass through a level: on the edges between the centres of neighbouring cells, with the normal
// there. Both are exact for a quadratic function, and neither depends on the function's scale.

inline double minmod(double a, double b) {
  return a > 0 && b > 0 ? std::min(a, b) : a < 0 && b < 0 ? std::max(a, b) : 0;
}

class ZeroSet {
 public:
  const Box box;
  // The cell that `eachBorderCell` has come to.
  ptrdiff_t cell = 0;
  int at[kMaxAxes];

  ZeroSet(const Context& context, const int32_t* description, const void* values, int32_t* flags, double level)
      : box(description), context_(context), values_(values), flags_(reinterpret_cast<uint8_t*>(flags)), level_(level) {
    for (ptrdiff_t i = 0; i < box.cells; ++i) flags_[i] = value(i) < level;
    for (int axis = 0; axis < box.axes; ++axis) {
      box.eachFaceRange(context, axis, box.periodic, [marks = flags_](ptrdiff_t from, ptrdiff_t to, ptrdiff_t offset) {
        for (ptrdiff_t i = from; i < to; ++i) {
          // Eight faces at a time, as few are crossed.
          while (i + 8 < to && !((load<uint64_t>(marks + i) ^ load<uint64_t>(marks + i + offset)) & 0x0101010101010101))
            i += 8;
          if ((marks[i] ^ marks[i + offset]) & kInside) marks[i] |= kBorder, marks[i + offset] |= kBorder;
        }
      });
    }
  }

  bool inside(ptrdiff_t i) const { return flags_[i] & kInside; }

  // Visits the cells that share a face with one of the other side, in order.
  template <class Visit>
  void eachBorderCell(Visit visit) {
    for (cell = 0; cell < box.cells; ++cell) {
      if (flags_[cell] & kBorder) context_.poll(), box.locate(cell, at), visit();
    }
  }

  // How far toward a neighbour the level is crossed, from 0 to 1, or ∞ if it is not. The values along the edge are
  // taken for a parabola, and `normal` receives the outward unit normal at the crossing.
  double crossing(int axis, int side, double* normal) const {
    const int there = box.beside(at[axis], axis, side);
    const ptrdiff_t next = cell + (there - at[axis]) * box.stride[axis];
    if (there < 0 || inside(next) == inside(cell)) return kInfinity;
    const double jump = value(next) - value(cell), linear = (level_ - value(cell)) / jump;
    // In units of the jump the parabola is t + bend·t(t − 1), which is monotone while |bend| < 1. Taking the gentler
    // second difference, or none if they disagree, lets a kink or a step bend nothing.
    const double bend =
        std::clamp(minmod(bendAt(cell, axis, at[axis]), bendAt(next, axis, there)) / (2 * jump), -0.9, 0.9);
    const double share = 2 * linear / (1 - bend + std::sqrt((1 - bend) * (1 - bend) + 4 * bend * linear));
    const double rising = jump > 0 ? side : -side;
    for (int k = 0; k < box.axes; ++k) {
      const double rise =
          ((1 - share) * slope(cell, k, at[k]) + share * slope(next, k, k == axis ? there : at[k])) / std::abs(jump);
      // Across a thin part central differences cancel, but the edge itself shows which way the values rise.
      normal[k] = (k == axis ? rising * std::max(rising * rise, 0.1) : rise) / box.spacing[k];
    }
    if (!normalise(normal)) std::fill_n(normal, box.axes, 0), normal[axis] = rising;
    return std::min(share, 1.0);
  }

  // The direction of the gradient. Returns false where it has none.
  bool normalHere(double* normal) const {
    for (int k = 0; k < box.axes; ++k) normal[k] = slope(cell, k, at[k]) / box.spacing[k];
    return normalise(normal);
  }

  // The rise of the values out of the cell toward a side, or at a wall that on the other side.
  double rise(int axis, int side) const {
    const int way = box.beside(at[axis], axis, side) >= 0 ? side : -side, there = box.beside(at[axis], axis, way);
    return there < 0 ? 0 : way * (value(cell + (there - at[axis]) * box.stride[axis]) - value(cell));
  }

 private:
  static constexpr uint8_t kInside = 1, kBorder = 2;

  double value(ptrdiff_t i) const { return box.value(values_, i); }

  // The second difference at a cell whose position along the axis is x, or 0 on a wall.
  double bendAt(ptrdiff_t i, int axis, int x) const {
    const int before = box.beside(x, axis, -1), after = box.beside(x, axis, 1);
    const ptrdiff_t step = box.stride[axis];
    return before < 0 || after < 0 ? 0 : value(i + (before - x) * step) - 2 * value(i) + value(i + (after - x) * step);
  }

  // The derivative along an axis, per cell: central, or one-sided at a wall.
  double slope(ptrdiff_t i, int axis, int x) const {
    const int before = box.beside(x, axis, -1), after = box.beside(x, axis, 1), side = after >= 0 ? 1 : -1;
    const ptrdiff_t step = box.stride[axis], inner = i + side * step;
    if (before >= 0 && after >= 0) return (value(i + (after - x) * step) - value(i + (before - x) * step)) / 2;
    if (before < 0 && after < 0) return 0;
    const bool hasFurther = box.beside(x + side, axis, side) >= 0;
    const double bend =
        hasFurther ? minmod(bendAt(inner, axis, x + side), bendAt(inner + side * step, axis, x + 2 * side)) : 0;
    return side * (value(inner) - value(i) - bend / 2);
  }

  bool normalise(double* vector) const {
    double square = 0;
    for (int k = 0; k < box.axes; ++k) square += vector[k] * vector[k];
    if (!(square > 0 && square < kInfinity)) return false;
    for (int k = 0; k < box.axes; ++k) vector[k] /= std::sqrt(square);
    return true;
  }

  const Context& context_;
  const void* values_;
  uint8_t* flags_;
  const double level_;
};
