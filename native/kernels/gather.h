// The first half of the min-plus convolution for one tile of targets: the leaves of the source tree that can matter.

// A group of leaves near the target, in one periodic image.
struct Visit {
  alignas(64) float estimate[kFan];  // the candidate of each leaf's deepest source at the tile's centre
  int group;
  uint32_t leaves;
  int origin[kMaxAxes];  // of the target, as that image sees it
};

template <int Axes>
class Neighbourhood {
 public:
  float centre[kRoom<Axes>], radius;  // the box of the targets: in cells, and as a length
  float nearest;                      // a bound on the envelope at the centre
  std::vector<Visit> visits;
  size_t visited;

  Neighbourhood(const Tiles& tiles, const Lanes& lanes, const SourceTree<Axes>& tree)
      : tiles_(tiles), lanes_(lanes), tree_(tree), cell_(tiles.finest()) {}

  // Returns false if no source comes within the band.
  bool collect(int slot, uint64_t targets, float band) {
    if (tree_.roots[slot] < 0) return false;
    frame(targets);
    visited = 0, worst_ = band, nearest = kInfinity;
    int origin[kMaxAxes];
    std::copy_n(tiles_.origin(slot), axes(), origin);
    gatherImages(tree_.roots[slot], origin, tiles_.periodic ? 0 : axes());
    return visited > 0;
  }

  // More than float32 can lose in any of the bounds.
  float rounding() const { return 4e-6f * (std::abs(worst_) + radius + cell_ - 2 * tree_.lowest); }

 private:
  int axes() const { return Axes ? Axes : tiles_.axes; }

  // The box of the targets.
  void frame(uint64_t targets) {
    float squared = 0;
    for (int k = 0; k < axes(); ++k) {
      const auto [first, last] = spanOf(targets, tiles_, lanes_, k);
      centre[k] = 0.5f * static_cast<float>(first + last), half_[k] = 0.5f * static_cast<float>(last - first);
      squared += half_[k] * tiles_.spacing[k] * half_[k] * tiles_.spacing[k];
    }
    radius = std::sqrt(squared);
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

  // Collects the leaves whose box is near enough, by their lowest value alone. Each node also bounds the envelope from
  // above.
  void gather(int index, const int* origin) {
    const Group<Axes>& group = tree_.groups[index];
    if (visited == visits.size()) visits.resize(2 * visited + 8);
    Visit& visit = visits[visited];
    alignas(64) float bound[kFan];
    Vec lowest = splat(kInfinity);
    for (int node = 0; node < kFan; node += kLanes) {
      Vec toBox{}, toDeepest{};
      for (int k = 0; k < axes(); ++k) {
        const float middle = static_cast<float>(origin[k]) + centre[k];
        const Vec apart = absolute(middle - load(group.centre[k] + node)) - load(group.half[k] + node) - half_[k];
        const Vec gap = greater(apart, Vec{}) * tiles_.spacing[k];
        const Vec along = (middle - load(group.deepest[k] + node)) * tiles_.spacing[k];
        toBox += gap * gap, toDeepest += along * along;
      }
      const Vec estimate = load(group.least + node) + root(toDeepest);
      store(bound + node, load(group.least + node) + root(toBox));
      store(visit.estimate + node, estimate);
      lowest = lesser(lowest, estimate);
    }
    const float closest = least(lowest);
    worst_ = std::min(worst_, closest + radius);
    const float limit = worst_ + rounding();
    uint64_t near = 0, first = 0;
    for (int node = 0; node < kFan; node += kLanes) {
      near |= bitsOf(load(bound + node) <= limit) << node;
      first |= bitsOf(load(visit.estimate + node) == closest) << node;
    }
    if (index < tree_.leafGroups) {
      if (!near) return;
      visit.group = index, visit.leaves = static_cast<uint32_t>(near), ++visited;
      std::copy_n(origin, axes(), visit.origin);
      nearest = std::min(nearest, closest);
      return;
    }
    for (uint64_t nodes : {near & first, near & ~first}) {
      for (; nodes; nodes &= nodes - 1) {
        if (bound[lowestBit(nodes)] <= worst_ + rounding()) gather(group.child[lowestBit(nodes)], origin);
      }
    }
  }

  const Tiles& tiles_;
  const Lanes& lanes_;
  const SourceTree<Axes>& tree_;
  const float cell_;
  float half_[kRoom<Axes>];
  float worst_;  // a bound on the envelope anywhere
};
