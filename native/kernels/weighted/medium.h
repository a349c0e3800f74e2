// Gives each cell the medium at its closest point of the boundary. src/operators/weighted-curvature.ts explains it.

template <bool Three>
class MediumSampler {
 public:
  // A coefficient without a grid is a number of the law.
  MediumSampler(const Tiles& tiles, const Law<Three>& law, const float* g, const float* mu, const float* f)
      : tiles_(tiles), halo_(tiles), law_(law), stencil_(tiles), g_(g), mu_(mu), f_(f) {
    for (int axis = 0; axis < tiles.axes; ++axis) {
      for (int lane = 0; lane < kCells; ++lane) position_[axis + 3 - tiles.axes][lane] = tiles.position(lane, axis);
    }
  }

  // Sets D, V and μ for a step of h on a tile's cells. Where the field is flat they are 0.
  void apply(int slot, const float* u, float h, float fastest, float* diffusivity, float* speed, float* mobility) {
    halo_.enter(slot);
    halo_.fill(u, u_);
    for (int at = halo_.first; at <= halo_.last; at += kLanes) differentiate(at);
    alignas(64) float rises[3][kCells];
    for (int k = kFirst; k < 3; ++k) halo_.strip(rise_[k], rises[k]);
    for (int lane = 0; lane < kCells; lane += kLanes) {
      Vec rise[3] = {};
      Ints live{};
      for (int k = kFirst; k < 3; ++k) rise[k] = load(rises[k] + lane), live |= rise[k] != 0;
      live &= lanesOf(tiles_.valid(slot) >> lane);
      if (bitsOf(live) == 0) {
        for (float* channel : {diffusivity, speed, mobility}) store(channel + lane, Vec{});
        continue;
      }
      const Vec sigma = project(slot, lane, load(u + slot * kCells + lane), rise, live);
      const Jet g = g_ ? stencil_.cubic(g_) : uniform(law_.tension);
      const Jet mu = mu_ ? stencil_.multilinear(mu_) : uniform(law_.mobility);
      const Jet f = f_ ? stencil_.multilinear(f_) : uniform(law_.forcing);
      const Vec force = f.value - g.slope;
      const Vec z = lesser((mu.slope * force + mu.value * (f.slope - g.bend)) * h / sigma, splat(1));
      const Vec phi = 12 / ((z - 6) * z + 12), slowed = mu.value * lesser(phi, splat(1));
      store(diffusivity + lane, live ? lesser(slowed * greater(g.value, Vec{}), splat(law_.diffusivity)) : Vec{});
      store(speed + lane, live ? clamped(mu.value * phi * force, fastest) : Vec{});
      store(mobility + lane, live ? slowed : Vec{});
    }
  }

 private:
  static constexpr int kFirst = Three ? 0 : 1;

  static Jet uniform(float value) { return {splat(value), Vec{}, Vec{}}; }

  void differentiate(int at) {
    const Vec here = load(u_ + at);
    for (int k = kFirst; k < 3; ++k) {
      const Vec before = here - load(u_ + at - halo_.stride[k]), after = load(u_ + at + halo_.stride[k]) - here;
      // On a ridge the centred difference vanishes; the steeper way down still leads to a closest point.
      const Vec steeper = absolute(before) > absolute(after) ? before : after;
      store(rise_[k] + at,
            ((before * here > 0) & (after * here < 0) ? steeper : (before + after) * 0.5f) * law_.per[k]);
    }
  }

  // Places the stencil at the closest points, x − u n, with its derivatives along ξ. Returns σ(n).
  Vec project(int slot, int lane, Vec here, const Vec* rise, Ints live) {
    Vec normal[3] = {}, xi[3] = {}, sigma = splat(1e-20f);
    law_.turn(rise, normal, xi);
    for (int k = kFirst; k < 3; ++k) {
      const int axis = k + tiles_.axes - 3;
      const Ints cell = load<Ints>(position_[k] + lane) + (axis < 0 ? 0 : tiles_.origin(slot)[axis]);
      stencil_.place(k, cell, live ? clamped(here * normal[k] * -law_.per[k], 1e6f) : Vec{}, xi[k] * law_.per[k]);
      sigma += xi[k] * normal[k];
    }
    return sigma;
  }

  const Tiles& tiles_;
  Halo halo_;
  const Law<Three> law_;
  Stencil<Three> stencil_;
  const float *g_, *mu_, *f_;
  alignas(64) int position_[3][kCells] = {};
  alignas(64) float u_[Halo::kRoom] = {}, rise_[3][Halo::kRoom] = {};
};

inline double sampleMedium(Context& context, const Tiles& tiles, float* u, double hasTension, float* tension,
                           double hasMobility, float* mobility, double hasForcing, float* forcing, double vertices,
                           float* numbers, double step, double fastest, float* diffusivity, float* speed,
                           float* mobilities) {
  withLaw(context, tiles, numbers, vertices, [&](const auto& law, int first, int last) {
    MediumSampler sampler(tiles, law, hasTension != 0 ? tension : nullptr, hasMobility != 0 ? mobility : nullptr,
                          hasForcing != 0 ? forcing : nullptr);
    for (int slot = first; slot < last; ++slot) {
      sampler.apply(slot, u, float(step), float(fastest), tileOf(diffusivity, slot), tileOf(speed, slot),
                    tileOf(mobilities, slot));
    }
  });
  return 0;
}
