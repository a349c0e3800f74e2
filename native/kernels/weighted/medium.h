// Gives each cell the medium at its closest point of the boundary. The grids g, μ and f are row-major, and cover the
// box.

// The four cells around a point along each axis, and what they weigh.
template <bool Three>
class Stencil {
 public:
  explicit Stencil(const Tiles& tiles) : periodic_(tiles.periodic) {
    for (int k = 2, cells = 1; k >= 0; cells *= shape_[k--]) {
      shape_[k] = k < 3 - tiles.axes ? 1 : tiles.shape[k + tiles.axes - 3], stride_[k] = cells;
    }
  }

  // Along the axis k the point lies the share t of the way from the cell `below` to the next.
  void place(int k, int below, float t) {
    t_[k] = t;
    const bool isInner = below >= 1 && below + 2 < shape_[k];
    if (k == 2) isRow_ = isInner;
    for (int i = 0; i < 4; ++i) at_[k][i] = stride_[k] * (isInner ? below - 1 + i : folded(below - 1 + i, shape_[k]));
  }

  float multilinear(const float* grid) const {
    const auto between = [](float a, float b, float t) { return a + t * (b - a); };
    const auto row = [&](const float* from) { return between(from[at_[2][1]], from[at_[2][2]], t_[2]); };
    const auto plane = [&](const float* from) { return between(row(from + at_[1][1]), row(from + at_[1][2]), t_[1]); };
    return Three ? between(plane(grid + at_[0][1]), plane(grid + at_[0][2]), t_[0]) : plane(grid);
  }

  // Catmull and Rom's cubic, and its derivative along a vector that is measured in cells.
  void cubic(const float* grid, const float* way, float& value, float& derivative) const {
    const Quad wy = weights(t_[1]), dy = slopes(t_[1]) * way[1];
    const Quad wz = Three ? weights(t_[0]) : Quad{}, dz = Three ? slopes(t_[0]) * way[0] : Quad{};
    Quad values{}, rises{};
    for (int i = 0; i < (Three ? 4 : 1); ++i) {
      Quad plane{}, rise{};
      for (int j = 0; j < 4; ++j) {
        const float* from = grid + (Three ? at_[0][i] : 0) + at_[1][j];
        const Quad row = isRow_ ? load<Quad>(from + at_[2][0])
                                : Quad{from[at_[2][0]], from[at_[2][1]], from[at_[2][2]], from[at_[2][3]]};
        plane += row * wy[j], rise += row * dy[j];
      }
      values = Three ? values + plane * wz[i] : plane;
      rises = Three ? rises + (rise * wz[i] + plane * dz[i]) : rise;
    }
    const Quad wx = weights(t_[2]), dx = slopes(t_[2]) * way[2];
    value = sumOf(values * wx), derivative = sumOf(rises * wx + values * dx);
  }

 private:
  static Quad weights(float t) {
    return ((Quad{-0.5f, 1.5f, -1.5f, 0.5f} * t + Quad{1, -2.5f, 2, -0.5f}) * t + Quad{-0.5f, 0, 0.5f, 0}) * t +
           Quad{0, 1, 0, 0};
  }
  static Quad slopes(float t) {
    return (Quad{-1.5f, 4.5f, -4.5f, 1.5f} * t + Quad{2, -5, 4, -1}) * t + Quad{-0.5f, 0, 0.5f, 0};
  }
  static float sumOf(Quad a) { return (a[0] + a[2]) + (a[1] + a[3]); }

  // Beyond a wall the grid repeats, or is mirrored.
  int folded(int at, int cells) const {
    const int period = periodic_ ? cells : 2 * cells, within = (at % period + period) % period;
    return within < cells ? within : period - 1 - within;
  }

  const bool periodic_;
  bool isRow_ = false;
  int shape_[3], stride_[3], at_[3][4] = {};
  float t_[3] = {};
};

template <bool Three>
class MediumSampler {
 public:
  // A coefficient without a grid is a number of the law.
  MediumSampler(const Tiles& tiles, const Law<Three>& law, const float* g, const float* mu, const float* f)
      : tiles_(tiles), halo_(tiles), law_(law), stencil_(tiles), g_(g), mu_(mu), f_(f) {}

  // Sets μ g, μ (f − ξ · ∇g) and μ on a tile's cells. Where the field is flat they are 0.
  void apply(int slot, const float* u, float* diffusivity, float* speed, float* mobility) {
    halo_.enter(slot);
    halo_.fill(u, u_);
    for (int at = halo_.first; at <= halo_.last; at += kLanes) project(at);
    alignas(64) float change[kCells], shift[3][kCells], way[3][kCells];
    halo_.strip(change_, change);
    for (int k = kFirst; k < 3; ++k) halo_.strip(shift_[k], shift[k]), halo_.strip(way_[k], way[k]);
    uint64_t live = 0;
    for (int lane = 0; lane < kCells; lane += kLanes) {
      live |= bitsOf(load(change + lane) > 0) << lane;
      for (float* channel : {diffusivity, speed, mobility}) store(channel + lane, Vec{});
    }
    for (live &= tiles_.valid(slot); live != 0; live &= live - 1) {
      const int lane = lowestBit(live);
      float along[3] = {};
      for (int k = kFirst; k < 3; ++k) {
        const int axis = k + tiles_.axes - 3;
        const int cell = axis < 0 ? 0 : tiles_.origin(slot)[axis] + tiles_.position(lane, axis);
        const int whole = int(shift[k][lane]) - (shift[k][lane] < 0);
        stencil_.place(k, cell + whole, shift[k][lane] - float(whole));
        along[k] = way[k][lane];
      }
      float g = law_.tension, climb = 0;
      if (g_) stencil_.cubic(g_, along, g, climb);
      const float mu = mu_ ? stencil_.multilinear(mu_) : law_.mobility;
      diffusivity[lane] = std::min(mu * std::max(g, 0.0f), law_.diffusivity);
      speed[lane] = mu * ((f_ ? stencil_.multilinear(f_) : law_.forcing) - climb);
      mobility[lane] = mu;
    }
  }

 private:
  static constexpr int kFirst = Three ? 0 : 1;

  // The closest point is x − u n.
  void project(int at) {
    const Vec here = load(u_ + at);
    Vec rise[3] = {}, normal[3] = {}, xi[3] = {}, change{};
    for (int k = kFirst; k < 3; ++k) {
      const Vec before = here - load(u_ + at - halo_.stride[k]), after = load(u_ + at + halo_.stride[k]) - here;
      // On a ridge the centred difference vanishes; the steeper way down still leads to a closest point.
      const Vec steeper = absolute(before) > absolute(after) ? before : after;
      rise[k] = ((before * here > 0) & (after * here < 0) ? steeper : (before + after) * 0.5f) * law_.per[k];
      change += absolute(steeper);
    }
    law_.turn(rise, normal, xi);
    store(change_ + at, change);
    for (int k = kFirst; k < 3; ++k) {
      store(shift_[k] + at, clamped(here * normal[k] * -law_.per[k], 1e6f));
      store(way_[k] + at, xi[k] * law_.per[k]);
    }
  }

  const Tiles& tiles_;
  Halo halo_;
  const Law<Three> law_;
  Stencil<Three> stencil_;
  const float *g_, *mu_, *f_;
  alignas(64) float u_[Halo::kRoom] = {}, change_[Halo::kRoom] = {};
  alignas(64) float shift_[3][Halo::kRoom] = {}, way_[3][Halo::kRoom] = {};  // to the closest point, and ξ; in cells
};

inline double sampleMedium(Context& context, const Tiles& tiles, float* u, double hasTension, float* tension,
                           double hasMobility, float* mobility, double hasForcing, float* forcing, double vertices,
                           float* numbers, float* diffusivity, float* speed, float* mobilities) {
  withLaw(context, tiles, numbers, vertices, [&](const auto& law, int first, int last) {
    MediumSampler sampler(tiles, law, hasTension != 0 ? tension : nullptr, hasMobility != 0 ? mobility : nullptr,
                          hasForcing != 0 ? forcing : nullptr);
    for (int slot = first; slot < last; ++slot) {
      sampler.apply(slot, u, tileOf(diffusivity, slot), tileOf(speed, slot), tileOf(mobilities, slot));
    }
  });
  return 0;
}
