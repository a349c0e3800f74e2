// The distance to the zero set of a piecewise cubic interpolant, in up to three axes (after Saye, 2014).
//
// Only the cells next to the boundary search for their closest point. Every other cell takes that of its argmin in the
// min-plus convolution, and measures to the quadric that osculates there, which is right to third order in the offset.
// Fewer axes are treated as three, the leading ones flat.

// Lengths are in the unit of the spacing, and positions count from the cell whose closest point it is.
template <class T>
struct ClosestPointOf {
  T trusted, distance;
  T point[3], normal[3];
  T shapeOperator[6];  // the shape operator: zz, yy, xx, zy, zx, yx
  T sum, product;      // of the principal curvatures
};
using ClosestPoint = ClosestPointOf<float>;
static_assert(sizeof(ClosestPoint) == 16 * sizeof(float));

// With t the height of x over the tangent plane and τ its offset in it, the distance is t + ½ τ·S(1 + tS)⁻¹τ.
// Returns NaN near a focal point, where that has no meaning.
template <class T>
inline T distanceToQuadric(const ClosestPointOf<T>& closest, T z, T y, T x) {
  z -= closest.point[0], y -= closest.point[1], x -= closest.point[2];
  const T t = z * closest.normal[0] + y * closest.normal[1] + x * closest.normal[2];
  const T* s = closest.shapeOperator;
  const T bent = z * (s[0] * z + 2 * (s[3] * y + s[4] * x)) + y * (s[1] * y + 2 * s[5] * x) + s[2] * x * x;
  const T focus = 1 + t * (closest.sum + t * closest.product);
  const T distance = t + 0.5f * (bent + t * closest.product * (z * z + y * y + x * x - t * t)) / focus;
  return ((focus < 0.01f) | (t * closest.sum < -2)) ? std::numeric_limits<float>::quiet_NaN() - T{} : distance;
}

// The values around one tile, and their interpolant.
class Window {
 public:
  explicit Window(const Tiles& tiles) : tiles_(tiles), flat_(3 - tiles.axes) {
    for (int k = 0; k < 3; ++k) {
      spacing_[k] = tiles.spacing[std::max(0, k - flat_)];
      size_[k] = k < flat_ ? 1 : tiles.extent[k - flat_] + 2 * kHalo;
    }
    stride_[0] = size_[1] * size_[2], stride_[1] = size_[2], stride_[2] = 1;
  }

  void fill(float* u, int slot) {
    float* to = values_;
    int columns[kCells + 2 * kHalo], columnsOf = kWall;
    for (int z = 0; z < size_[0]; ++z) {
      const Place plane = locate(slot, 0, z);
      for (int y = 0; y < size_[1]; ++y) {
        const Place row = locate(plane.slot, 1, y);
        for (int x = 0; columnsOf != row.slot && x < size_[2]; ++x) {
          const Place cell = locate(row.slot, 2, x);
          columns[x] = cell.slot * kCells + cell.at;
        }
        columnsOf = row.slot;
        for (int x = 0; x < size_[2]; ++x) *to++ = u[columns[x] + plane.at + row.at];
      }
    }
  }

  // Newton steps onto the zero set, each with a slide along it toward the cell.
  ClosestPoint closestPointOf(int lane) const {
    const float* cell = values_;
    for (int k = flat_; k < 3; ++k) cell += (tiles_.position(lane, k - flat_) + kHalo) * stride_[k];
    float at[3] = {};
    start(cell, at);
    for (int round = 0; round < 6; ++round) {
      const Jet jet = evaluate(cell, at);
      const float* g = jet.gradient;
      const float slope = std::sqrt(g[0] * g[0] + g[1] * g[1] + g[2] * g[2]);
      if (!(slope > 0)) break;
      ClosestPoint closest{};
      float height = 0, slide = 0, slid[3];
      for (int k = 0; k < 3; ++k) {
        closest.normal[k] = g[k] / slope, closest.point[k] = at[k] - jet.value / slope * closest.normal[k];
        height += closest.point[k] * closest.normal[k];
      }
      for (int k = 0; k < 3; ++k) {
        slid[k] = height * closest.normal[k];
        slide = std::max(slide, std::abs(slid[k] - closest.point[k]) / spacing_[k]);
      }
      const bool slides = slide > 0.1f && round < 3 && holds(slid);
      if (!slides && std::abs(jet.value) < 0.02f * slope * std::min({spacing_[0], spacing_[1], spacing_[2]})) {
        return finish(closest, jet, slope);
      }
      if (!slides && !holds(closest.point)) break;
      std::copy_n(slides ? slid : closest.point, 3, at);
    }
    return {};
  }

 private:
  static constexpr int kHalo = 3;
  // The third differences of a distance are about (spacing × curvature)² where it is smooth, and near 1 at a kink.
  static constexpr float kRoughest = 0.15f;

  struct Jet {
    float value, gradient[3], hessian[6], third[3];
  };

  // As Tiles::locate, with the position in lanes.
  Place locate(int slot, int k, int at) const {
    if (k < flat_) return {slot, 0};
    const Place place = tiles_.locate(slot, k - flat_, at - kHalo);
    return {place.slot, place.at * tiles_.stride[k - flat_]};
  }

  bool holds(const float* at) const {
    for (int k = 0; k < 3; ++k) {
      if (!(std::abs(at[k]) < (kHalo - 1) * spacing_[k])) return false;
    }
    return true;
  }

  // Down the gradient if that stays in the window, and else the nearest crossing of an edge.
  void start(const float* cell, float* at) const {
    float squared = 0;
    for (int k = flat_; k < 3; ++k) {
      at[k] = (cell[stride_[k]] - cell[-stride_[k]]) / (2 * spacing_[k]), squared += at[k] * at[k];
    }
    for (int k = flat_; k < 3; ++k) at[k] *= -*cell / squared;
    if (holds(at)) return;
    float nearest = kInfinity;
    for (int k = flat_; k < 3; ++k) {
      for (const int way : {-1, 1}) {
        const float other = cell[way * stride_[k]], crossing = *cell / (*cell - other) * spacing_[k];
        if ((other < 0) == (*cell < 0) || !(crossing < nearest)) continue;
        nearest = crossing, at[0] = at[1] = at[2] = 0, at[k] = static_cast<float>(way) * crossing;
      }
    }
    if (nearest == kInfinity) at[0] = at[1] = at[2] = 0;
  }

  // The tensor product of Lagrange cubics on the nodes −1, 0, 1, 2 around a point, with its derivatives.
  Jet evaluate(const float* cell, const float* at) const {
    Quad weight[3][4] = {{{1}}, {{1}}};  // for each axis and order of derivative
    for (int k = flat_; k < 3; ++k) {
      const float per = 1 / spacing_[k];
      const int node = std::clamp(static_cast<int>(at[k] * per + kHalo) - kHalo, 1 - kHalo, kHalo - 2);
      const float t = at[k] * per - static_cast<float>(node);
      const Quad c1{-1.f / 3, -0.5f, 1, -1.f / 6}, c2{0.5f, -1, 0.5f, 0}, c3{-1.f / 6, 0.5f, -0.5f, 1.f / 6};
      weight[k][0] = Quad{0, 1, 0, 0} + t * (c1 + t * (c2 + t * c3));
      weight[k][1] = (c1 + t * (2 * c2 + 3 * t * c3)) * per;
      weight[k][2] = (2 * c2 + 6 * t * c3) * (per * per);
      weight[k][3] = 6 * per * c3;  // as a slope
      cell += (node - 1) * stride_[k];
    }
    Quad zy[4][4] = {};  // rows along x, by the order of the derivative in z and in y
    for (int z = 0; z < (flat_ > 0 ? 1 : 4); ++z) {
      Quad row[4] = {};
      for (int y = 0; y < (flat_ > 1 ? 1 : 4); ++y) {
        const Quad values = load<Quad>(cell + z * stride_[0] + y * stride_[1]);
        for (int order = 0; order < 4; ++order) row[order] += weight[1][order][y] * values;
      }
      for (int order = 0; order < 4; ++order) zy[0][order] += weight[0][0][z] * row[order];
      for (int order = 1; order < 4; ++order) zy[order][0] += weight[0][order][z] * row[0];
      zy[1][1] += weight[0][1][z] * row[1];
    }
    const auto d = [&](int z, int y, int x) {
      const Quad terms = zy[z][y] * weight[2][x];
      return (terms[0] + terms[1]) + (terms[2] + terms[3]);
    };
    return {d(0, 0, 0),
            {d(1, 0, 0), d(0, 1, 0), d(0, 0, 1)},
            {d(2, 0, 0), d(0, 2, 0), d(0, 0, 2), d(1, 1, 0), d(1, 0, 1), d(0, 1, 1)},
            {d(3, 0, 0), d(0, 3, 0), d(0, 0, 3)}};
  }

  // The shape operator is P H P / |∇u|, with P the projection onto the tangent plane.
  static ClosestPoint finish(ClosestPoint closest, const Jet& jet, float slope) {
    for (const float third : jet.third) {
      if (!(std::abs(third) <= kRoughest * slope)) return {};
    }
    const float *h = jet.hessian, *n = closest.normal;
    const float hn[3] = {h[0] * n[0] + h[3] * n[1] + h[4] * n[2], h[3] * n[0] + h[1] * n[1] + h[5] * n[2],
                         h[4] * n[0] + h[5] * n[1] + h[2] * n[2]};
    const float nhn = n[0] * hn[0] + n[1] * hn[1] + n[2] * hn[2];
    static constexpr int kRow[6] = {0, 1, 2, 0, 0, 1}, kColumn[6] = {0, 1, 2, 1, 2, 2};
    float* s = closest.shapeOperator;
    for (int entry = 0; entry < 6; ++entry) {
      const int a = kRow[entry], b = kColumn[entry];
      s[entry] = (h[entry] - n[a] * hn[b] - hn[a] * n[b] + nhn * n[a] * n[b]) / slope;
    }
    closest.sum = s[0] + s[1] + s[2];
    closest.product = s[0] * s[1] + s[0] * s[2] + s[1] * s[2] - s[3] * s[3] - s[4] * s[4] - s[5] * s[5];
    closest.distance = distanceToQuadric(closest, 0.f, 0.f, 0.f);
    closest.trusted = std::isfinite(closest.distance);
    return closest;
  }

  const Tiles& tiles_;
  const int flat_;
  float spacing_[3];
  int size_[3], stride_[3];
  float values_[(1 + 2 * kHalo) * (1 + 2 * kHalo) * (kCells + 2 * kHalo)];
};

inline double findClosestPoints(Context& context, const Tiles& tiles, float* u, Mask boundary, int32_t* ranks,
                                float* block) {
  require(tiles.axes <= 3, "the interpolant has at most three axes");
  ClosestPoint* records = reinterpret_cast<ClosestPoint*>(block);
  std::atomic<int> untrusted{0};
  inRanges(context, threadsFor(context, tiles.count), kFirstSlot, tiles.count, [&](int first, int last, int) {
    Window window(tiles);
    int failures = 0;
    for (int slot = first; slot < last; ++slot) {
      if (boundary[slot]) window.fill(u, slot);
      ClosestPoint* closest = records + ranks[slot];
      for (uint64_t cells = boundary[slot]; cells; cells &= cells - 1, ++closest) {
        *closest = window.closestPointOf(lowestBit(cells));
        failures += closest->trusted == 0;
      }
    }
    untrusted += failures;
  });
  return untrusted;
}

inline double measureToQuadrics(Context& context, const Tiles& tiles, float* u, float* bounds, int32_t* argmins,
                                Mask inside, Mask boundary, int32_t* ranks, float* block, double keep, double band) {
  const ClosestPoint* records = reinterpret_cast<ClosestPoint*>(block);
  const Lanes lanes(tiles);
  const int axes = std::min(3, tiles.axes);  // with more, no closest point is trusted
  const float cell = tiles.coarsest(), limit = static_cast<float>(band), kept = static_cast<float>(keep);

  // The cells from `first` on, of which `won` have an argmin. Their closest points are gathered into vectors.
  const auto measure = [&](int slot, int first, uint64_t won) {
    alignas(64) ClosestPoint gathered[kLanes];
    alignas(64) int32_t homes[3][kLanes];
    const int32_t* argmin = tileOf(argmins, slot) + first;
    for (int lane = 0; lane < kLanes; ++lane) {
      const unsigned source = argmin[won >> lane & 1 ? lane : lowestBit(won)], home = source / kCells;
      const uint64_t before = boundary[home] & ((uint64_t{1} << source % kCells) - 1);
      gathered[lane] = records[ranks[home] + __builtin_popcountll(before)];
      for (int k = 0; k < axes; ++k) homes[k][lane] = tiles.origin(home)[k];
    }
    alignas(64) float turned[16 * kLanes];
    for (int lane = 0; lane < kLanes; lane += 4) {
      for (int field = 0; field < 16; field += 4) {
        transpose(reinterpret_cast<const float*>(gathered + lane) + field, 16, turned + field * kLanes + lane, kLanes);
      }
    }
    const auto closest = load<ClosestPointOf<Vec>>(turned);
    Vec x[3] = {};
    for (int k = 0; k < axes; ++k) {
      const Ints place = load<Ints>(argmin) >> lowestBit(tiles.stride[k]) & (tiles.extent[k] - 1);
      Vec apart = __builtin_convertvector(tiles.origin(slot)[k] - load<Ints>(homes[k]) - place, Vec);
      apart += load(lanes.position[k] + first);
      const float cells = static_cast<float>(tiles.shape[k]);
      if (tiles.periodic) apart = 2 * apart > cells ? apart - cells : 2 * apart < -cells ? apart + cells : apart;
      x[k + 3 - axes] = apart * tiles.spacing[k];
    }
    const Vec bound = load(tileOf(bounds, slot) + first), old = load(tileOf(u, slot) + first);
    // The min-plus convolution bounds the distance from above, to within a fraction of a cell.
    const Vec distance = distanceToQuadric(closest, x[0], x[1], x[2]), gain = absolute(bound) - absolute(distance);
    const Vec smooth = ((gain >= 0) & (gain < cell)) ? distance : bound;
    const Vec rough = absolute(old) < kept ? old : bound;
    return lanesOf(won) ? (closest.trusted != 0 ? smooth : rough) : bound;
  };

  inRanges(context, threadsFor(context, tiles.count), kFirstSlot, tiles.count, [&](int first, int last, int) {
    for (int slot = first; slot < last; ++slot) {
      const uint64_t valid = tiles.valid(slot), away = valid & ~boundary[slot];
      for (int lane = 0; lane < kCells; lane += kLanes) {
        const uint64_t won = away >> lane & bitsOf(load<Ints>(tileOf(argmins, slot) + lane) >= 0);
        const Vec old = load(tileOf(u, slot) + lane);
        const Vec measured = won ? measure(slot, lane, won) : load(tileOf(bounds, slot) + lane);
        const Vec value = lanesOf(away >> lane) ? measured : old;
        const Vec below = greater(splat(-limit), lesser(value, splat(-1e-12f * cell)));
        const Vec above = lesser(splat(limit), greater(Vec{}, value));
        store(tileOf(u, slot) + lane, lanesOf(valid >> lane) ? (lanesOf(inside[slot] >> lane) ? below : above) : old);
      }
    }
  });
  return 0;
}
