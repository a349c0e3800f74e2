// One stage of the flow u' = |∇u| (D div ξ(∇u) − V). src/operators/weighted-curvature.ts explains the differences.

template <bool Three>
class WeightedCurvature {
 public:
  WeightedCurvature(const Tiles& tiles, const Law<Three>& law) : halo_(tiles), law_(law) {}

  // Sets `bend` to div ξ and `slope` to |∇u| on a tile's cells.
  void apply(int slot, const float* u, float* bend, float* slope) {
    halo_.enter(slot);
    halo_.fill(u, u_);
    atCorners(law_, halo_.stride[0], halo_.stride[1]);
    atCells(law_, halo_.stride[0], halo_.stride[1]);
    halo_.strip(bend_, bend), halo_.strip(slope_, slope);
  }

 private:
  static constexpr int kFirst = Three ? 0 : 1;
  static constexpr float kShare = Three ? 0.25f : 0.5f;

  // The sum of the differences along one stride, in the cube of cells that starts at `at` and also spans the two
  // others.
  static Vec across(const float* at, int along, int second, int third) {
    const auto square = [&](const float* from) {
      return (load(from + along) - load(from)) + (load(from + second + along) - load(from + second));
    };
    return Three ? square(at) + square(at + third) : square(at);
  }

  static Vec along(int k, const float* at, int z, int y) {
    return k == 0 ? across(at, z, 1, y) : k == 1 ? across(at, y, 1, z) : across(at, 1, y, z);
  }

  // The corner `at` lies between the cell `at` and the next along every axis.
  void atCorners(const Law<Three> law, int z, int y) {
    for (int at = 0, last = halo_.last; at <= last; at += kLanes) {
      Vec rise[3] = {}, normal[3] = {}, xi[3] = {};
      for (int k = kFirst; k < 3; ++k) rise[k] = along(k, u_ + at, z, y) * (kShare * law.per[k]);
      law.turn(rise, normal, xi);
      for (int k = kFirst; k < 3; ++k) store(flux_[k] + at, xi[k] - law.hourglass * rise[k]);
    }
  }

  void atCells(const Law<Three> law, int z, int y) {
    for (int corner = 0, at = halo_.first, last = halo_.last; at <= last; at += kLanes, corner += kLanes) {
      const Vec here = load(u_ + at);
      Vec bend{}, squared{};
      for (int k = kFirst; k < 3; ++k) {
        const int step = k == 0 ? z : k == 1 ? y : 1;
        const Vec before = (here - load(u_ + at - step)) * law.per[k],
                  after = (load(u_ + at + step) - here) * law.per[k];
        const Vec turn = after - before;
        bend += (along(k, flux_[k] + corner, z, y) * kShare + turn * law.hourglass) * law.per[k];
        squared += before * after + turn * turn * law.kink;
      }
      store(bend_ + at, bend), store(slope_ + at, root(greater(squared, Vec{})));
    }
  }

  Halo halo_;
  const Law<Three> law_;
  alignas(64) float u_[Halo::kRoom] = {}, flux_[3][Halo::kRoom] = {}, bend_[Halo::kRoom] = {}, slope_[Halo::kRoom] = {};
};

inline double weightedStage(Context& context, const Tiles& tiles, float* u, float* to, double varies,
                            float* diffusivity, float* speed, double vertices, float* numbers, double step, double gain,
                            double width) {
  withLaw(context, tiles, numbers, vertices, [&](const auto& law, int first, int last) {
    WeightedCurvature curvature(tiles, law);
    alignas(64) float bend[kCells], slope[kCells];
    for (int slot = first; slot < last; ++slot) {
      curvature.apply(slot, u, bend, slope);
      for (int lane = 0; lane < kCells; lane += kLanes) {
        const Vec d = varies != 0 ? load(tileOf(diffusivity, slot) + lane) : splat(law.diffusivity);
        const Vec v = varies != 0 ? load(tileOf(speed, slot) + lane) : splat(law.mobility * law.forcing);
        const Vec rate = load(slope + lane) * (d * load(bend + lane) - v);
        const Vec now = load(tileOf(u, slot) + lane), old = load(tileOf(to, slot) + lane);
        const Vec next = clamped(old + float(gain) * ((now - old) + float(step) * rate), float(width));
        store(tileOf(to, slot) + lane, lanesOf(tiles.valid(slot) >> lane) ? next : now);
      }
    }
  });
  return 0;
}
