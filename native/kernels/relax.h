// The inner loop of the cone: sources are offered to the 64 cells of a tile, as many at a time as the registers hold.

// distancesFrom(source)(lane) is a vector of distances, from a lane of the sources' slot to the targets from `lane` on.
template <bool Track, class Distances>
inline void relax(float* best, int32_t* winners, int slot, const float* offers, uint64_t sources,
                  Distances distancesFrom) {
  constexpr int kPart = std::min(Track ? 4 : 8, kCells / kLanes);
  for (int part = 0; part < kCells; part += kPart * kLanes) {
    Vec low[kPart];
    Ints who[kPart];
    for (int v = 0; v < kPart; ++v) {
      low[v] = load(best + part + v * kLanes);
      if (Track) who[v] = load<Ints>(winners + part + v * kLanes);
    }
    for (uint64_t rest = sources; rest; rest &= rest - 1) {
      const int lane = lowestBit(rest);
      const auto distances = distancesFrom(lane);
      const Vec value = splat(offers[lane]);
      const Ints source = Ints{} + (slot * kCells + lane);
      for (int v = 0; v < kPart; ++v) {
        const Vec offered = value + distances(part + v * kLanes);
        // A tie goes to the lower cell, so that the order of the offers does not matter.
        if (Track) who[v] = (offered < low[v]) | ((offered == low[v]) & (source < who[v])) ? source : who[v];
        low[v] = lesser(low[v], offered);
      }
    }
    for (int v = 0; v < kPart; ++v) {
      store(best + part + v * kLanes, low[v]);
      if (Track) store(winners + part + v * kLanes, who[v]);
    }
  }
}
