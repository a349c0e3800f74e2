// The inner loop of the min-plus convolution: sources are tried on the 64 cells of a tile, as many at a time as the
// registers hold.

// distancesFrom(source)(lane) is a vector of distances, from a lane of the sources' slot to the targets from `lane` on.
template <bool Track, class Distances>
inline void relax(float* best, int32_t* argmins, int slot, const float* heights, uint64_t sources,
                  Distances distancesFrom) {
  constexpr int kPart = std::min(Track ? 4 : 8, kCells / kLanes);
  for (int part = 0; part < kCells; part += kPart * kLanes) {
    Vec low[kPart];
    Ints who[kPart] = {};
    for (int v = 0; v < kPart; ++v) low[v] = Track ? splat(kInfinity) : load(best + part + v * kLanes);
    for (uint64_t rest = sources; rest; rest &= rest - 1) {
      const int lane = lowestBit(rest);
      const auto distances = distancesFrom(lane);
      const Vec value = splat(heights[lane]);
      const Ints source = Ints{} + (slot * kCells + lane);
      for (int v = 0; v < kPart; ++v) {
        const Vec candidate = value + distances(part + v * kLanes);
        if (Track) who[v] = candidate < low[v] ? source : who[v];
        low[v] = lesser(low[v], candidate);
      }
    }
    for (int v = 0, at = part; v < kPart; ++v, at += kLanes) {
      const Vec old = load(best + at);
      store(best + at, lesser(old, low[v]));
      if (!Track) continue;
      // A tie goes to the lower cell, as it did above, so that the order of the sources does not matter.
      const Ints holder = load<Ints>(argmins + at), lower = who[v] < holder ? who[v] : holder;
      store(argmins + at, low[v] < old ? who[v] : low[v] == old ? lower : holder);
    }
  }
}
