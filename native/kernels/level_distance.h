// The distance to a zero set in linear time. The crossings along one axis lie on the grid's lines, so a separable
// transform finds the nearest of them exactly. A cell then measures its distance to the piece of tangent plane around
// that crossing. The cells beside the zero set, which decide where it lies, allow for curvature.

// The zero set goes on between the crossings, so an offset along it is forgiven, up to the gap that they may leave.
inline void lowerToTangents(Context& context, ZeroSet& zeroSet, int axis, int32_t* sites, float* distances, double band,
                            double gap) {
  const Box& box = zeroSet.box;
  const int axes = box.axes, width = box.shape[axes - 1];
  std::vector<double> positions;
  std::vector<float> normals;
  std::fill_n(sites, box.cells, 0);
  int count = 0;
  zeroSet.eachBorderCell([&] {
    double normal[kMaxAxes];
    const double share = zeroSet.crossing(axis, 1, normal);
    if (share == kInfinity) return;
    sites[zeroSet.cell] = ++count;
    for (int k = 0; k < axes; ++k)
      positions.push_back(zeroSet.at[k] + (k == axis ? share : 0)), normals.push_back(float(normal[k]));
  });
  if (count == 0) return;
  spreadSitesIn(context, box, sites, positions.data(), count, axis, band + gap);
  for (ptrdiff_t row = 0; row < box.cells; row += width) {
    context.poll();
    int place[kMaxAxes];
    box.locate(row, place);
    for (int x = 0; x < width; ++x) {
      if (sites[row + x] == 0) continue;
      const size_t site = size_t(sites[row + x] - 1) * axes;
      double squared = 0, across = 0;
      place[axes - 1] = x;
      for (int k = 0; k < axes; ++k) {
        const double offset = box.wrapped(place[k] - positions[site + k], k) * box.spacing[k];
        squared += offset * offset, across += offset * normals[site + k];
      }
      distances[row + x] =
          std::min(distances[row + x], float(std::sqrt(std::max(across * across, squared - gap * gap))));
    }
  }
}

// Let p be the nearest crossing on the edges of the cell x, n the normal there and m the normal at x. A chord of a
// sphere is perpendicular to the sum of the normals at its ends, so the closest point x − d·m has d = (x − p)·(m + n) /
// m·(m + n).
inline void measureBorderCell(const ZeroSet& zeroSet, float& known, double band) {
  // Normals that differ by more than about 25° within a cell belong to a corner or to noise, not to an arc.
  constexpr double kSmoothCosine = 0.9;
  // By how much of a cell a tangent plane may fall short of the distance to an arc.
  constexpr double kTrustedExcess = 0.1;
  const Box& box = zeroSet.box;
  double m[kMaxAxes], n[kMaxAxes] = {}, candidate[kMaxAxes], nearest = kInfinity;
  int along = 0;
  for (int axis = 0; axis < box.axes; ++axis) {
    for (const int side : {-1, 1}) {
      const double length = zeroSet.crossing(axis, side, candidate) * box.spacing[axis];
      if (length < nearest) nearest = length, along = axis, std::copy_n(candidate, box.axes, n);
    }
  }
  const auto cosine = [&] { return std::inner_product(m, m + box.axes, n, 0.0); };
  if (!zeroSet.normalHere(m) || cosine() < kSmoothCosine) std::copy_n(n, box.axes, m);
  const double distance = nearest * std::min(1.0, std::abs(m[along] + n[along]) / (1 + cosine()));
  // On a long cell's side, a part of the zero set that crosses none of its own edges may be nearer still.
  if (distance < known + kTrustedExcess * box.spacing[along]) known = float(std::min(distance, band));
}

inline double distanceToLevel(Context& context, int32_t* description, int32_t* values, int32_t* flags, int32_t* sites,
                              float* distances, double level, double band, double gap, double hair) {
  ZeroSet zeroSet(context, description, values, flags, level);
  const Box& box = zeroSet.box;
  std::fill_n(distances, box.cells, float(band));
  for (int axis = 0; axis < box.axes; ++axis) lowerToTangents(context, zeroSet, axis, sites, distances, band, gap);
  zeroSet.eachBorderCell([&] { measureBorderCell(zeroSet, distances[zeroSet.cell], band); });
  // Where the zero set is rough, the planes of neighbouring cells disagree. No distance exceeds a neighbour's plus the
  // step.
  for (int axis = 0; axis < box.axes; ++axis) {
    const auto sweep = [=, step = box.spacing[axis]](ptrdiff_t from, ptrdiff_t to, ptrdiff_t offset) {
      const auto limit = [=](float& own, float other) {
        if (own > other + step) own = float(other + step);
      };
      for (ptrdiff_t cell = from; cell < to; ++cell) limit(distances[cell + offset], distances[cell]);
      for (ptrdiff_t cell = to - 1; cell >= from; --cell) limit(distances[cell], distances[cell + offset]);
    };
    box.eachFaceRange(context, axis, box.periodic, sweep);
    // What came through a periodic wall has yet to travel on.
    if (box.periodic) box.eachFaceRange(context, axis, false, sweep);
  }
  for (ptrdiff_t cell = 0; cell < box.cells; ++cell) {
    if (zeroSet.inside(cell)) distances[cell] = -std::max(distances[cell], float(hair));
  }
  return 0;
}
