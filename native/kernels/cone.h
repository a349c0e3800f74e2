// The min-plus convolution with a cone, best(i) = min over sources j of value(j) + |i − j|, one tile of targets at a
// time.
//
// Offering a source to a tile is 64 additions and minima against a slice of the distance table. The rest of this file
// finds the few sources worth offering, by bounds that hold for any input, so that pruning changes no result.
//
// Take a unit vector g, the direction in which `best` rises, and a plane above what the tile has so far:
// best(i) ≤ roof + g · (i − c), with c the tile's centre. With p = i − j, a source can improve a cell only if
//
//     |p| − g · p  ≤  slack(j)  =  roof − value(j) − g · (c − j).
//
// The left side is ρ² / (|p| + g · p), where ρ is the part of p across g. So the slack must not be negative, and
// ρ² ≤ slack · (2 g · p + slack): the source lies in the tile's shadow along g, widened by a paraboloid.
// The same test, with a box in place of a point, discards whole leaves of the source tree.

// A group of leaves near the target, in one periodic image.
struct Visit {
  alignas(64) float estimate[kFan];  // what each leaf's deepest source offers the tile's centre
  int group;
  uint32_t leaves;
  int origin[kMaxAxes];  // of the target, as that image sees it
};

template <int Axes, bool Track>
class Envelope {
 public:
  alignas(64) float best[kCells];
  alignas(64) int32_t winners[kCells];

  Envelope(const Tiles& tiles, const Lanes& lanes, const SourceTree<Axes>& tree, const DistanceTable& table, float band)
      : tiles_(tiles), lanes_(lanes), tree_(tree), table_(table), band_(band) {
    cell_ = *std::min_element(tiles.spacing, tiles.spacing + axes());
  }

  // Returns false if no source comes within the band.
  bool build(int slot, uint64_t targets) {
    if (tree_.roots[slot] < 0) return false;
    frame(targets);
    visited_ = 0, worst_ = band_, nearest_ = kInfinity;
    int origin[kMaxAxes];
    std::copy_n(tiles_.origin(slot), axes(), origin);
    if (tiles_.periodic) {
      gatherImages(tree_.roots[slot], origin, 0);
    } else {
      gather(tree_.roots[slot], origin);
    }
    if (visited_ == 0) return false;

    for (int lane = 0; lane < kCells; lane += kLanes) {
      store(best + lane, splat(kInfinity));
      store(excluded_ + lane, lanesOf(targets >> lane) ? Vec{} : splat(kInfinity));
    }
    seed();
    aim();
    shortlist();
    for (const Candidate& candidate : candidates_) offerShadow(visits_[candidate.visit], candidate.node);
    return true;
  }

 private:
  struct Candidate {
    float aside;  // squared distance from the axis of the shadow
    int visit, node;
  };

  int axes() const { return Axes ? Axes : tiles_.axes; }

  // The box of the targets.
  void frame(uint64_t targets) {
    float squared = 0;
    for (int k = 0; k < axes(); ++k) {
      const auto [first, last] = spanOf(targets, tiles_, lanes_, k);
      centre_[k] = 0.5f * static_cast<float>(first + last), half_[k] = 0.5f * static_cast<float>(last - first);
      squared += half_[k] * tiles_.spacing[k] * half_[k] * tiles_.spacing[k];
    }
    radius_ = std::sqrt(squared);
  }

  // The nearest image of a source is in the box or in one next to it, and matters only within reach of the wall.
  void gatherImages(int root, int* origin, int axis) {
    if (axis == axes()) return gather(root, origin);
    gatherImages(root, origin, axis + 1);
    const int home = origin[axis], cells = tiles_.shape[axis];
    for (const int way : {1, -1}) {
      const int toWall = way > 0 ? home + 1 : std::max(1, cells - home - tiles_.extent[axis] + 1);
      if (cells == 1 || static_cast<float>(toWall) * tiles_.spacing[axis] + tree_.lowest > worst_ + rounding())
        continue;
      origin[axis] = home + way * cells;
      gatherImages(root, origin, axis + 1);
      origin[axis] = home;
    }
  }

  // More than float32 can lose in any of the bounds.
  float rounding() const { return 4e-6f * (std::abs(worst_) + radius_ + cell_ - 2 * tree_.lowest); }

  // Collects the leaves whose box is near enough, by their lowest value alone. Each node also bounds `best` from above.
  void gather(int index, const int* origin) {
    const Group<Axes>& group = tree_.groups[index];
    if (visited_ == visits_.size()) visits_.resize(2 * visited_ + 8);
    Visit& visit = visits_[visited_];
    alignas(64) float bound[kFan];
    Vec nearest = splat(kInfinity);
    for (int node = 0; node < kFan; node += kLanes) {
      Vec toBox{}, toDeepest{};
      for (int k = 0; k < axes(); ++k) {
        const float centre = static_cast<float>(origin[k]) + centre_[k];
        const Vec apart = absolute(centre - load(group.centre[k] + node)) - load(group.half[k] + node) - half_[k];
        const Vec gap = greater(apart, Vec{}) * tiles_.spacing[k];
        const Vec along = (centre - load(group.deepest[k] + node)) * tiles_.spacing[k];
        toBox += gap * gap, toDeepest += along * along;
      }
      const Vec estimate = load(group.least + node) + root(toDeepest);
      store(bound + node, load(group.least + node) + root(toBox));
      store(visit.estimate + node, estimate);
      nearest = lesser(nearest, estimate);
    }
    const float closest = least(nearest);
    worst_ = std::min(worst_, closest + radius_);
    const float limit = worst_ + rounding();
    uint64_t near = 0, first = 0;
    for (int node = 0; node < kFan; node += kLanes) {
      near |= bitsOf(load(bound + node) <= limit) << node;
      first |= bitsOf(load(visit.estimate + node) == closest) << node;
    }
    if (index < tree_.leafGroups) {
      if (!near) return;
      visit.group = index, visit.leaves = static_cast<uint32_t>(near), ++visited_;
      std::copy_n(origin, axes(), visit.origin);
      nearest_ = std::min(nearest_, closest);
      return;
    }
    for (uint64_t nodes : {near & first, near & ~first}) {
      for (; nodes; nodes &= nodes - 1) {
        if (bound[lowestBit(nodes)] <= worst_ + rounding()) gather(group.child[lowestBit(nodes)], origin);
      }
    }
  }

  // A first envelope, from the deepest sources of the most promising leaves.
  void seed() {
    const float limit = nearest_ + kSeedMargin * radius_;
    for (size_t v = 0; v < visited_; ++v) {
      const Visit& visit = visits_[v];
      const Group<Axes>& group = tree_.groups[visit.group];
      uint64_t nodes = 0;
      for (int node = 0; node < kFan; node += kLanes) nodes |= bitsOf(load(visit.estimate + node) <= limit) << node;
      for (; nodes; nodes &= nodes - 1) {
        const int node = lowestBit(nodes);
        int lane = 0;
        for (int k = 0; k < axes(); ++k) {
          lane += (static_cast<int>(group.deepest[k][node]) & (tiles_.extent[k] - 1)) * tiles_.stride[k];
        }
        offer(visit, node, uint64_t{1} << lane);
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
        const Vec x = load(lanes_.position[k] + lane) * tiles_.spacing[k], y = x - centre_[k] * tiles_.spacing[k];
        along += g_[k] * x, squared += x * x, fromCentre += y * y;
      }
      float centreAlong = 0;
      for (int k = 0; k < axes(); ++k) centreAlong += g_[k] * centre_[k] * tiles_.spacing[k];
      const Vec ahead = along - centreAlong, excluded = load(excluded_ + lane);
      store(along_ + lane, along), store(across_ + lane, squared - along * along);
      store(ahead_ + lane, ahead + excluded);
      deep = greater(deep, ahead - excluded), wide = greater(wide, fromCentre - ahead * ahead - excluded);
    }
    depth_ = most(deep), width_ = std::sqrt(most(wide)) + 2e-3f * radius_;
    lowerRoof();
  }

  void lowerRoof() {
    Vec high = splat(-kInfinity);
    for (int lane = 0; lane < kCells; lane += kLanes) {
      high = greater(high, lesser(load(best + lane), splat(band_)) - load(ahead_ + lane));
    }
    roof_ = most(high) + rounding();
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
    for (size_t v = 0; v < visited_; ++v) {
      const Visit& visit = visits_[v];
      const Group<Axes>& group = tree_.groups[visit.group];
      alignas(64) float asides[kFan];
      uint64_t nodes = 0;
      for (int node = 0; node < kFan; node += kLanes) {
        Vec along{}, squared{}, tilt{}, thickness{}, diagonal{};
        for (int k = 0; k < axes(); ++k) {
          const float centre = static_cast<float>(visit.origin[k]) + centre_[k];
          const Vec apart = (centre - load(group.centre[k] + node)) * tiles_.spacing[k];
          const Vec half = load(group.half[k] + node) * tiles_.spacing[k];
          along += g_[k] * apart, squared += apart * apart, diagonal += half * half;
          tilt += half * absolute(load(group.slope[k] + node) - g_[k]), thickness += half * std::abs(g_[k]);
        }
        const Vec aside = squared - along * along, slack = roof_ - load(group.floor + node) - along + tilt;
        store(asides + node, aside);
        nodes |= bitsOf(inShadow(slack, along + thickness + depth_, aside, root(diagonal) + width_)) << node;
      }
      for (nodes &= visit.leaves; nodes; nodes &= nodes - 1) {
        candidates_.push_back({asides[lowestBit(nodes)], static_cast<int>(v), lowestBit(nodes)});
      }
    }
    std::sort(candidates_.begin(), candidates_.end(),
              [](const Candidate& a, const Candidate& b) { return a.aside < b.aside; });
  }

  void offerShadow(const Visit& visit, int node) {
    const int32_t* origin = tiles_.origin(tree_.groups[visit.group].child[node]);
    const float* offers = tree_.offers(visit.group * kFan + node);
    float apart[kRoom<Axes>], along = 0, aside = 0;
    for (int k = 0; k < axes(); ++k) {
      apart[k] = (static_cast<float>(visit.origin[k] - origin[k]) + centre_[k]) * tiles_.spacing[k];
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
      sources |= bitsOf(inShadow(roof_ - load(offers + lane) - behind, behind + depth_, sideways, splat(width_)))
                 << lane;
    }
    if (!sources) return;
    offer(visit, node, sources);
    lowerRoof();
  }

  void offer(const Visit& visit, int node, uint64_t sources) {
    const int slot = tree_.groups[visit.group].child[node];
    const float* offers = tree_.offers(visit.group * kFan + node);
    int offset[kRoom<Axes>];
    for (int k = 0; k < axes(); ++k) offset[k] = visit.origin[k] - tiles_.origin(slot)[k];
    if (const float* entry = table_.find(offset, axes())) return relax(slot, offers, sources, entry, table_.laneShift);
    static constexpr int kUnshifted[kCells] = {};
    for (; sources; sources &= sources - 1) {
      alignas(64) float distances[kCells];
      int own[kRoom<Axes>];
      for (int k = 0; k < axes(); ++k) own[k] = offset[k] - tiles_.position(lowestBit(sources), k);
      table_.compute(own, axes(), distances);
      relax(slot, offers, sources & -sources, distances, kUnshifted);
    }
  }

  void relax(int slot, const float* offers, uint64_t sources, const float* entry, const int* laneShift) {
    constexpr int kPart = std::min(Track ? 4 : 8, kCells / kLanes);  // as many minima as the registers hold
    for (int part = 0; part < kCells; part += kPart * kLanes) {
      Vec low[kPart];
      Ints who[kPart];
      for (int v = 0; v < kPart; ++v) {
        low[v] = load(best + part + v * kLanes);
        if (Track) who[v] = load<Ints>(winners + part + v * kLanes);
      }
      for (uint64_t rest = sources; rest; rest &= rest - 1) {
        const int lane = lowestBit(rest);
        const float* distances = entry - laneShift[lane] + part;
        const Vec value = splat(offers[lane]);
        for (int v = 0; v < kPart; ++v) {
          const Vec offered = value + load(distances + v * kLanes);
          // A tie goes to the lower cell, so that the order of the offers does not matter.
          const Ints source = Ints{} + (slot * kCells + lane);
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

  static constexpr float kSeedMargin = 0.25f;

  const Tiles& tiles_;
  const Lanes& lanes_;
  const SourceTree<Axes>& tree_;
  const DistanceTable& table_;
  const float band_;
  float cell_;

  float centre_[kRoom<Axes>], half_[kRoom<Axes>], radius_;  // the box of the targets: in cells, and as a length
  float worst_, nearest_;                                   // bounds on `best`: anywhere, and at the centre
  float g_[kRoom<Axes>], roof_, depth_, width_;             // the targets reach `depth` along g and `width` across
  alignas(64) float excluded_[kCells];                      // 0 at a target, else ∞
  alignas(64) float ahead_[kCells];                         // g · (i − c) at a target, else ∞
  alignas(64) float along_[kCells], across_[kCells];        // a lane's position along g, and squared across it
  std::vector<Visit> visits_;
  size_t visited_;
  std::vector<Candidate> candidates_;
};

template <int Axes, bool Track>
inline void conePass(Context& context, const Tiles& tiles, float* from, Mask sources, float* to, Mask targets,
                     int32_t* winners, float sign, float band) {
  const Lanes lanes(tiles);
  const SourceTree<Axes> tree(context, tiles, lanes, from, sources, sign, band);
  const DistanceTable table(context.scratch, tiles, lanes, band - tree.lowest);
  inRanges(context, threadsFor(context, tiles.count), kFirstSlot, tiles.count, [&](int first, int last, int) {
    Envelope<Axes, Track> envelope(tiles, lanes, tree, table, band);
    for (int slot = first; slot < last; ++slot) {
      if (!targets[slot]) continue;
      const bool reached = envelope.build(slot, targets[slot]);
      for (int lane = 0; lane < kCells; lane += kLanes) {
        const Ints wanted = lanesOf(targets[slot] >> lane);
        const Vec value = reached ? lesser(load(envelope.best + lane), splat(band)) : splat(band);
        store(tileOf(to, slot) + lane, wanted ? value * sign : load(tileOf(to, slot) + lane));
        if (!Track) continue;
        const Ints winner = value < band ? load<Ints>(envelope.winners + lane) : Ints{} - 1;
        store(tileOf(winners, slot) + lane, wanted ? winner : load<Ints>(tileOf(winners, slot) + lane));
      }
    }
  });
}

inline double cone(Context& context, Integers description, Floats from, Integers sources, Floats to, Integers targets,
                   Integers winners, double sign, double band, double track) {
  const Tiles tiles(description);
  const auto tracked = tiles.axes == 2 ? conePass<2, true> : tiles.axes == 3 ? conePass<3, true> : conePass<0, true>;
  const auto plain = tiles.axes == 2 ? conePass<2, false> : tiles.axes == 3 ? conePass<3, false> : conePass<0, false>;
  (track != 0 ? tracked : plain)(context, tiles, tiles.channel(from), tiles.mask(sources), tiles.channel(to),
                                 tiles.mask(targets), track != 0 ? tiles.channel(winners) : nullptr,
                                 static_cast<float>(sign), static_cast<float>(band));
  return 0;
}
