// The sources of a min-plus convolution, as one tree of boxes for each layer. A leaf is the sources of one tile. Slots
// come in Morton order, so 16 consecutive nodes are close together and make a group, which is tested in one go.

constexpr int kFan = 16;

// The code is compiled for 2 axes, for 3, and with Axes = 0 for any number.
template <int Axes>
constexpr int kRoom = Axes ? Axes : kMaxAxes;

template <int Axes>
struct alignas(64) Group {
  float least[kFan];                                         // the lowest value of a node's sources; ∞ for no node
  float deepest[kRoom<Axes>][kFan];                          // where that is, in cells
  float centre[kRoom<Axes>][kFan], half[kRoom<Axes>][kFan];  // their box, in cells
  float floor[kFan], slope[kRoom<Axes>][kFan];               // leaves: value(j) ≥ floor + slope · (j − centre)
  int32_t child[kFan];                                       // a slot, or a group
};

// The first and the last position along an axis at which a tile has a cell of `cells`.
inline std::array<int, 2> spanOf(uint64_t cells, const Tiles& tiles, const Lanes& lanes, int axis) {
  int first = 0, last = tiles.extent[axis] - 1;
  if (cells == ~uint64_t{0}) return {first, last};
  while (!(cells >> first * tiles.stride[axis] & lanes.face[axis])) ++first;
  while (!(cells >> last * tiles.stride[axis] & lanes.face[axis])) --last;
  return {first, last};
}

template <int Axes>
class SourceTree {
 public:
  Group<Axes>* groups;
  int leafGroups = 0;  // they come first
  int32_t* roots;      // for each slot, the top group of its layer, or −1
  float lowest = 0;

  SourceTree(Context& context, const Tiles& tiles, const Lanes& lanes, float* from, Mask sources, float sign,
             float band)
      : tiles_(tiles), lanes_(lanes) {
    size_t leaves = 0;
    eachLayer([&](int first, int last) {
      for (int slot = first; slot < last; ++slot) leaves += sources[slot] != 0;
      leaves = (leaves + kFan - 1) / kFan * kFan;
    });
    groups = context.scratch.groups.reserve<Group<Axes>>(2 * leaves / kFan);
    roots = context.scratch.roots.reserve<int32_t>(tiles.count);
    heights_ = context.scratch.heights.reserve<float>(leaves * kCells);
    leafGroups = static_cast<int>(leaves / kFan);
    const int all = arrange(sources);

    inRanges(context, threadsFor(context, tiles.count), 0, leafGroups, [&](int first, int last, int) {
      for (int leaf = first * kFan; leaf < last * kFan; ++leaf) {
        const int slot = groups[leaf / kFan].child[leaf % kFan];
        if (slot > 0) summarise(leaf, slot, tileOf(from, slot), sources[slot], sign, band);
      }
    });
    for (int group = leafGroups; group < all; ++group) {
      for (int node = 0; node < kFan && groups[group].child[node] >= 0; ++node) enclose(groups[group], node);
    }
    for (int group = 0; group < leafGroups; ++group) {
      for (int node = 0; node < kFan; node += kLanes)
        lowest = std::min(lowest, least(load(groups[group].least + node)));
    }
  }

  // The values of a leaf's sources, and ∞ at its other cells.
  const float* heights(int leaf) const { return tileOf(heights_, leaf); }

 private:
  int axes() const { return Axes ? Axes : tiles_.axes; }

  template <class Visit>
  void eachLayer(Visit visit) const {
    for (int first = kFirstSlot, last = first; first < tiles_.count; first = last) {
      while (last < tiles_.count && tiles_.layer(last) == tiles_.layer(first)) ++last;
      visit(first, last);
    }
  }

  // Makes `child` the next node of a level that starts at group `start`.
  void append(int start, int& nodes, int child) {
    Group<Axes>& group = groups[start + nodes / kFan];
    if (nodes % kFan == 0) {
      group = {};
      std::fill_n(group.least, kFan, kInfinity), std::fill_n(group.child, kFan, -1);
    }
    group.child[nodes++ % kFan] = child;
  }

  // Links the nodes, children before their parents, and returns the number of groups.
  int arrange(Mask sources) {
    int nextLeaves = 0, nextAbove = leafGroups;
    eachLayer([&](int first, int last) {
      int start = nextLeaves, nodes = 0;
      for (int slot = first; slot < last; ++slot) {
        if (sources[slot]) append(start, nodes, slot);
      }
      nextLeaves += (nodes + kFan - 1) / kFan;
      while (nodes > kFan) {
        const int below = start, count = (nodes + kFan - 1) / kFan;
        start = nextAbove, nodes = 0;
        for (int group = 0; group < count; ++group) append(start, nodes, below + group);
        nextAbove += (nodes + kFan - 1) / kFan;
      }
      std::fill(roots + first, roots + last, nodes ? start : -1);
    });
    return nextAbove;
  }

  void summarise(int leaf, int slot, const float* values, uint64_t cells, float sign, float band) {
    Group<Axes>& group = groups[leaf / kFan];
    const int node = leaf % kFan;
    float* heights = tileOf(heights_, leaf);
    Vec low = splat(kInfinity);
    uint64_t free = 0, deepest = 0;
    for (int lane = 0; lane < kCells; lane += kLanes) {
      const Vec value = greater(load(values + lane) * sign, splat(-band));
      const Vec height = lanesOf(cells >> lane) ? value : splat(kInfinity);
      store(heights + lane, height);
      low = lesser(low, height), free |= bitsOf(value > -band) << lane;
    }
    const float lowestHeight = group.least[node] = least(low);
    for (int lane = 0; lane < kCells; lane += kLanes) deepest |= bitsOf(load(heights + lane) == lowestHeight) << lane;

    // Any slope gives a true bound. The mean difference between adjacent unclamped sources gives a tight one.
    float rise[kRoom<Axes>], atCentre = 0;
    free &= cells;
    for (int k = 0; k < axes(); ++k) {
      const auto [first, last] = spanOf(cells, tiles_, lanes_, k);
      const int stride = tiles_.stride[k], origin = tiles_.origin(slot)[k];
      const uint64_t pairs = first == last ? 0 : free & (free & ~lanes_.face[k]) >> stride;
      Vec sum{};
      for (int lane = 0; pairs && lane < kCells; lane += kLanes) {
        const Vec value = load(heights + lane);
        sum += (lanesOf(pairs << stride >> lane) ? value : Vec{}) - (lanesOf(pairs >> lane) ? value : Vec{});
      }
      rise[k] = pairs ? total(sum) / static_cast<float>(__builtin_popcountll(pairs)) : 0;
      atCentre += rise[k] * 0.5f * static_cast<float>(first + last);
      group.slope[k][node] = rise[k] / tiles_.spacing[k];
      group.centre[k][node] = static_cast<float>(origin) + 0.5f * static_cast<float>(first + last);
      group.half[k][node] = 0.5f * static_cast<float>(last - first);
      group.deepest[k][node] = static_cast<float>(origin) + lanes_.position[k][lowestBit(deepest | uint64_t{1} << 63)];
    }
    low = splat(kInfinity);
    for (int lane = 0; lane < kCells; lane += kLanes) {
      Vec rest = load(heights + lane);
      for (int k = 0; k < axes(); ++k) rest -= rise[k] * load(lanes_.position[k] + lane);
      low = lesser(low, rest);
    }
    group.floor[node] = least(low) + atCentre;
  }

  void enclose(Group<Axes>& group, int node) const {
    const Group<Axes>& below = groups[group.child[node]];
    int count = 0;
    while (count < kFan && below.child[count] >= 0) ++count;
    const ptrdiff_t best = std::min_element(below.least, below.least + count) - below.least;
    group.least[node] = below.least[best];
    for (int k = 0; k < axes(); ++k) {
      float first = kInfinity, last = -kInfinity;
      for (int i = 0; i < count; ++i) {
        first = std::min(first, below.centre[k][i] - below.half[k][i]);
        last = std::max(last, below.centre[k][i] + below.half[k][i]);
      }
      group.centre[k][node] = 0.5f * (first + last), group.half[k][node] = 0.5f * (last - first);
      group.deepest[k][node] = below.deepest[k][best];
    }
  }

  const Tiles& tiles_;
  const Lanes& lanes_;
  float* heights_;
};
