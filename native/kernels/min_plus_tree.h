// The min-plus convolution with a cone, best(i) = min over sources j of value(j) + |i − j|, one tile of targets at a
// time.
//
// Trying a source on a tile is 64 additions and minima against a slice of the distance table. The rest of the work
// finds the few sources worth trying, by bounds that hold for any input, so that pruning changes no result.
//
// Take a unit vector g, the direction in which `best` rises, and a plane above what the tile has so far:
// best(i) ≤ roof + g · (i − c), with c the tile's centre. With p = i − j, a source can improve a cell only if
//
//     |p| − g · p  ≤  slack(j)  =  roof − value(j) − g · (c − j).
//
// The left side is ρ² / (|p| + g · p), where ρ is the part of p across g. So the slack must not be negative, and
// ρ² ≤ slack · (2 g · p + slack): the source lies in the tile's shadow along g, widened by a paraboloid.
// The same test, with a box in place of a point, discards whole leaves of the source tree.

template <int Axes, bool Track>
class Envelope {
 public:
  alignas(64) float best[kCells];
  alignas(64) int32_t argmins[kCells];

  Envelope(const Tiles& tiles, const Lanes& lanes, const SourceTree<Axes>& tree, const DistanceTable& table, float band)
      : tiles_(tiles),
        lanes_(lanes),
        tree_(tree),
        table_(table),
        near_(tiles, lanes, tree),
        band_(band),
        cell_(tiles.finest()) {}

  // Returns false if no source comes within the band.
  bool build(int slot, uint64_t targets) {
    if (!near_.collect(slot, targets, band_)) return false;
    for (int lane = 0; lane < kCells; lane += kLanes) {
      store(best + lane, splat(kInfinity));
      store(excluded_ + lane, lanesOf(targets >> lane) ? Vec{} : splat(kInfinity));
    }
    seed();
    aim();
    shortlist();
    for (const uint64_t key : candidates_) tryShadow(near_.visits[static_cast<uint32_t>(key) / kFan], key % kFan);
    return true;
  }

 private:
  int axes() const { return Axes ? Axes : tiles_.axes; }

  // A first envelope, from the deepest sources of the most promising leaves.
  void seed() {
    const float limit = near_.nearest + kSeedMargin * near_.radius;
    for (size_t v = 0; v < near_.visited; ++v) {
      const Visit& visit = near_.visits[v];
      const Group<Axes>& group = tree_.groups[visit.group];
      uint64_t nodes = 0;
      for (int node = 0; node < kFan; node += kLanes) nodes |= bitsOf(load(visit.estimate + node) <= limit) << node;
      for (; nodes; nodes &= nodes - 1) {
        const int node = lowestBit(nodes);
        int lane = 0;
        for (int k = 0; k < axes(); ++k) {
          lane += (static_cast<int>(group.deepest[k][node]) & (tiles_.extent[k] - 1)) * tiles_.stride[k];
        }
        trySources(visit, node, uint64_t{1} << lane);
      }
    }
  }

  // Chooses g from the corners of the tile, and splits each lane's position into its parts along and across g.
  void aim() {
    float norm = 0;
    for (int k = 0; k < axes(); ++k) {
      const int edge = (tiles_.extent[k] - 1) * tiles_.stride[k];
      const float rise = best[edge] - best[0] + best[kCells - 1] - best[kCells - 1 - edge];
      g_[k] = edge ? rise / (static_cast<float>(tiles_.extent[k] - 1) * tiles_.spacing[k]) : 0;
      norm += g_[k] * g_[k];
    }
    const float scale = norm > 1e-6f && norm < 1e6f ? 1 / std::sqrt(norm) : 0;
    for (int k = 0; k < axes(); ++k) g_[k] = scale ? g_[k] * scale : static_cast<float>(k == 0);

    Vec deep = splat(-kInfinity), wide{};
    for (int lane = 0; lane < kCells; lane += kLanes) {
      Vec along{}, squared{}, fromCentre{};
      for (int k = 0; k < axes(); ++k) {
        const Vec x = load(lanes_.position[k] + lane) * tiles_.spacing[k], y = x - near_.centre[k] * tiles_.spacing[k];
        along += g_[k] * x, squared += x * x, fromCentre += y * y;
      }
      float centreAlong = 0;
      for (int k = 0; k < axes(); ++k) centreAlong += g_[k] * near_.centre[k] * tiles_.spacing[k];
      const Vec ahead = along - centreAlong, excluded = load(excluded_ + lane);
      store(along_ + lane, along), store(across_ + lane, squared - along * along);
      store(ahead_ + lane, ahead + excluded);
      deep = greater(deep, ahead - excluded), wide = greater(wide, fromCentre - ahead * ahead - excluded);
    }
    depth_ = most(deep), width_ = std::sqrt(most(wide)) + 2e-3f * near_.radius;
    lowerRoof();
  }

  void lowerRoof() {
    Vec high = splat(-kInfinity);
    for (int lane = 0; lane < kCells; lane += kLanes) {
      high = greater(high, lesser(load(best + lane), splat(band_)) - load(ahead_ + lane));
    }
    roof_ = most(high) + near_.rounding();
  }

  // Whether a source, or a box of them, can lie in the shadow. It is `behind` the tile's far end by at most that much,
  // and `aside` is its squared distance from the axis. (width + √spread)² is bounded by the inequality of means.
  Ints inShadow(Vec slack, Vec behind, Vec aside, Vec width) const {
    const Vec spread = slack * (behind + behind + slack);
    return (slack >= 0) & (aside <= width * (width + cell_) + spread * (1 + width * (1 / cell_)));
  }

  // The leaves that reach into the shadow, those nearest its axis first: they lower the roof for the others.
  void shortlist() {
    candidates_.clear();
    for (size_t v = 0; v < near_.visited; ++v) {
      const Visit& visit = near_.visits[v];
      const Group<Axes>& group = tree_.groups[visit.group];
      alignas(64) float asides[kFan];
      uint64_t nodes = 0;
      for (int node = 0; node < kFan; node += kLanes) {
        Vec along{}, squared{}, tilt{}, thickness{}, diagonal{};
        for (int k = 0; k < axes(); ++k) {
          const float centre = static_cast<float>(visit.origin[k]) + near_.centre[k];
          const Vec apart = (centre - load(group.centre[k] + node)) * tiles_.spacing[k];
          const Vec half = load(group.half[k] + node) * tiles_.spacing[k];
          along += g_[k] * apart, squared += apart * apart, diagonal += half * half;
          tilt += half * absolute(load(group.slope[k] + node) - g_[k]), thickness += half * std::abs(g_[k]);
        }
        const Vec aside = squared - along * along, slack = roof_ - load(group.floor + node) - along + tilt;
        store(asides + node, greater(aside, Vec{}));
        nodes |= bitsOf(inShadow(slack, along + thickness + depth_, aside, root(diagonal) + width_)) << node;
      }
      for (nodes &= visit.leaves; nodes; nodes &= nodes - 1) {
        candidates_.push_back(uint64_t{load<uint32_t>(asides + lowestBit(nodes))} << 32 |
                              (v * kFan + lowestBit(nodes)));
      }
    }
    std::sort(candidates_.begin(), candidates_.end());
  }

  void tryShadow(const Visit& visit, int node) {
    const int32_t* origin = tiles_.origin(tree_.groups[visit.group].child[node]);
    const float* heights = tree_.heights(visit.group * kFan + node);
    float apart[kRoom<Axes>], along = 0, aside = 0;
    for (int k = 0; k < axes(); ++k) {
      apart[k] = (static_cast<float>(visit.origin[k] - origin[k]) + near_.centre[k]) * tiles_.spacing[k];
      along += g_[k] * apart[k];
    }
    for (int k = 0; k < axes(); ++k) {
      apart[k] -= along * g_[k], aside += apart[k] * apart[k];
      apart[k] *= -2 * tiles_.spacing[k];
    }
    uint64_t sources = 0;
    for (int lane = 0; lane < kCells; lane += kLanes) {
      const Vec behind = along - load(along_ + lane);
      Vec sideways = aside + load(across_ + lane);
      for (int k = 0; k < axes(); ++k) sideways += apart[k] * load(lanes_.position[k] + lane);
      sources |= bitsOf(inShadow(roof_ - load(heights + lane) - behind, behind + depth_, sideways, splat(width_)))
                 << lane;
    }
    if (!sources) return;
    trySources(visit, node, sources);
    lowerRoof();
  }

  void trySources(const Visit& visit, int node, uint64_t sources) {
    const int slot = tree_.groups[visit.group].child[node];
    const float* heights = tree_.heights(visit.group * kFan + node);
    int offset[kRoom<Axes>];
    for (int k = 0; k < axes(); ++k) offset[k] = visit.origin[k] - tiles_.origin(slot)[k];
    if (const float* entry = table_.find(offset, axes())) {
      relax<Track>(best, argmins, slot, heights, sources, [=, shift = table_.laneShift](int source) {
        return [row = entry - shift[source]](int lane) { return load(row + lane); };
      });
    } else {
      relax<Track>(best, argmins, slot, heights, sources, [&](int source) {
        std::array<float, kRoom<Axes>> own;
        for (int k = 0; k < axes(); ++k) own[k] = static_cast<float>(offset[k]) - lanes_.position[k][source];
        return [own, this](int lane) { return table_.compute(own.data(), axes(), lane); };
      });
    }
  }

  static constexpr float kSeedMargin = 0.25f;

  const Tiles& tiles_;
  const Lanes& lanes_;
  const SourceTree<Axes>& tree_;
  const DistanceTable& table_;
  Neighbourhood<Axes> near_;
  const float band_;
  const float cell_;

  float g_[kRoom<Axes>], roof_, depth_, width_;       // the targets reach `depth` along g and `width` across
  alignas(64) float excluded_[kCells];                // 0 at a target, else ∞
  alignas(64) float ahead_[kCells];                   // g · (i − c) at a target, else ∞
  alignas(64) float along_[kCells], across_[kCells];  // a lane's position along g, and squared across it
  // Each is a leaf's squared distance from the axis of the shadow, in the high word, and its visit and node.
  std::vector<uint64_t> candidates_;
};

template <int Axes, bool Track>
inline void treePass(Context& context, const Tiles& tiles, float* from, Mask sources, float* to, Mask targets,
                     int32_t* argmins, float sign, float band) {
  const Lanes lanes(tiles);
  const SourceTree<Axes> tree(context, tiles, lanes, from, sources, sign, band);
  const DistanceTable table(context.scratch, tiles, lanes, band - tree.lowest);
  inRanges(context, threadsFor(context, tiles.count), kFirstSlot, tiles.count, [&](int first, int last, int) {
    Envelope<Axes, Track> envelope(tiles, lanes, tree, table, band);
    for (int slot = first; slot < last; ++slot) {
      if (!targets[slot]) continue;
      context.poll();
      const bool reached = envelope.build(slot, targets[slot]);
      for (int lane = 0; lane < kCells; lane += kLanes) {
        const Ints wanted = lanesOf(targets[slot] >> lane);
        const Vec value = reached ? lesser(load(envelope.best + lane), splat(band)) : splat(band);
        store(tileOf(to, slot) + lane, wanted ? value * sign : load(tileOf(to, slot) + lane));
        if (!Track) continue;
        const Ints argmin = value < band ? load<Ints>(envelope.argmins + lane) : Ints{} - 1;
        store(tileOf(argmins, slot) + lane, wanted ? argmin : load<Ints>(tileOf(argmins, slot) + lane));
      }
    }
  });
}

inline double minPlusByTree(Context& context, const Tiles& tiles, float* from, Mask sources, float* to, Mask targets,
                            int32_t* argmins, double sign, double band, double track) {
  const auto tracked = tiles.axes == 2 ? treePass<2, true> : tiles.axes == 3 ? treePass<3, true> : treePass<0, true>;
  const auto plain = tiles.axes == 2 ? treePass<2, false> : tiles.axes == 3 ? treePass<3, false> : treePass<0, false>;
  (track != 0 ? tracked : plain)(context, tiles, from, sources, to, targets, argmins, static_cast<float>(sign),
                                 static_cast<float>(band));
  return 0;
}
