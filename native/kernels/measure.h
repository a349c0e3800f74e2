// The volume, the surface and the bodies of a shape.
//
// Each crossing of the boundary with a line of cells stands for a patch of it, and says by how much counting cells
// misjudges the volume along that line. The lines of any one axis would do where they meet the boundary squarely, so
// the axes share each patch in proportion to the fourth powers of the normal's components. Lines across thick slices
// have no share where a part is too thin for them.

// How well thick slices resolve the field along an axis, from 0 to 1: see src/flows/forces/resolution.ts.
inline double resolutionAlong(const ZeroSet& zeroSet, int axis) {
  const Box& box = zeroSet.box;
  const auto steepest = [&](int k) { return std::max(std::abs(zeroSet.rise(k, -1)), std::abs(zeroSet.rise(k, 1))); };
  double sideways = 0;
  for (int k = 0; k < box.axes; ++k) {
    if (1.5 * box.spacing[k] <= box.spacing[axis]) sideways = std::max(sideways, steepest(k) / box.spacing[k]);
  }
  if (sideways == 0 || 10 * sideways <= steepest(axis) / box.spacing[axis] || steepest(axis) == 0) return 1;
  return std::min(1.0, 2 * std::abs(minmod(zeroSet.rise(axis, -1), zeroSet.rise(axis, 1))) / steepest(axis));
}

// The normal is taken in cells rather than lengths, since it is there that a line meets the boundary squarely or not.
inline double axisWeight(const Box& box, const double* normal, int axis, const double* resolved) {
  double all = 0, own = 0;
  for (int k = 0; k < box.axes; ++k) {
    const double part = normal[k] * box.spacing[k] * (resolved && k != axis ? resolved[k] : 1);
    all += (part * part) * (part * part);
    if (k == axis) own = (part * part) * (part * part);
  }
  return own / all;
}

// By the binary digits of the exponent, so that every backend gives the same bits.
inline double raised(double base, double exponent) {
  double power = 1;
  for (double digit = 1; exponent > 0 && digit > 1e-10; digit /= 2, base = std::sqrt(base)) {
    for (; exponent >= digit; exponent -= digit) power *= base;
  }
  return power;
}

inline void integrateCell(const ZeroSet& zeroSet, double& cells, double& surface) {
  // Wider than the rounding of a crossing, which is found once from either end of its edge.
  constexpr double kTie = 1e-9;
  const Box& box = zeroSet.box;
  double normal[kMaxAxes], resolved[kMaxAxes], cut = 0, patches = 0, directions = 0;
  for (int axis = 0; axis < box.axes; ++axis) resolved[axis] = resolutionAlong(zeroSet, axis);
  for (int axis = 0; axis < box.axes; ++axis) {
    double heaviest = 0;
    for (const int side : {-1, 1}) {
      const double share = zeroSet.crossing(axis, side, normal);
      const double weight = share > 0.5 + kTie ? 0 : axisWeight(box, normal, axis, nullptr);
      if (weight == 0) continue;
      cut += resolved[axis] * axisWeight(box, normal, axis, resolved) * (0.5 - share);
      // A crossing on a face belongs to both cells.
      patches += (share < 0.5 - kTie ? 1 : 0.5) * weight / (std::abs(normal[axis]) * box.spacing[axis]);
      heaviest = std::max(heaviest, weight);
    }
    directions += heaviest;
  }
  // A smooth boundary cuts a cell from about one direction. A speck is cut from several, and its sides multiply.
  const double extra = std::max(0.0, directions - 1), more = std::min(extra, extra * extra * extra);
  const double side = std::max(0.0, 1 - cut / (1 + more)), others = raised(side, more);
  cells += (zeroSet.inside(zeroSet.cell) ? -1 : 1) * (1 - side * others);
  surface += patches * others;
}

// Union–find, with a parent for each cell. Every join of two trees leaves one body fewer.
inline double countBodies(const Context& context, const ZeroSet& zeroSet, int32_t* parents) {
  const Box& box = zeroSet.box;
  const auto rootOf = [=](ptrdiff_t cell) {
    for (; parents[cell] != cell; cell = parents[cell]) parents[cell] = parents[parents[cell]];
    return int32_t(cell);
  };
  ptrdiff_t bodies = 0;
  for (ptrdiff_t cell = 0; cell < box.cells; ++cell) parents[cell] = int32_t(cell), bodies += zeroSet.inside(cell);
  for (int axis = box.axes - 1; axis >= 0; --axis) {
    box.eachFaceRange(context, axis, box.periodic, [&](ptrdiff_t from, ptrdiff_t to, ptrdiff_t offset) {
      for (ptrdiff_t cell = from; cell < to; ++cell) {
        if (!zeroSet.inside(cell) || !zeroSet.inside(cell + offset) || parents[cell] == parents[cell + offset])
          continue;
        const int32_t one = rootOf(cell), other = rootOf(cell + offset);
        parents[std::max(one, other)] = std::min(one, other), bodies -= one != other;
      }
    });
  }
  return double(bodies);
}

inline double measureShape(Context& context, int32_t* description, int32_t* values, int32_t* flags, int32_t* sums) {
  ZeroSet zeroSet(context, description, values, flags, 0);
  ptrdiff_t count = 0;
  for (ptrdiff_t cell = 0; cell < zeroSet.box.cells; ++cell) count += zeroSet.inside(cell);
  double cells = double(count), surface = 0;
  zeroSet.eachBorderCell([&] { integrateCell(zeroSet, cells, surface); });
  store(sums, cells), store(sums + 2, surface);
  return countBodies(context, zeroSet, values);
}
