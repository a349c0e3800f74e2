// What the boundaries in each tile ask of a step. src/flows/multiphase/profile/survey.ts says what is made of it.

// The longest chord that is measured, and how far from its face any cell is read.
constexpr int kSight = 15, kFarthest = kSight + 2;

struct Findings {
  float faces, thinnest, rate, drift;
};

struct SurveySettings {
  float spacing[3], thinEnough, areAlike;
};

class TileSurvey {
 public:
  TileSurvey(const Partition& partition, const Rows& rows, const float* settings, const float* traits,
             const float* paces)
      : partition_(partition),
        rows_(rows),
        settings_(*reinterpret_cast<const SurveySettings*>(settings)),
        traits_(reinterpret_cast<const Trait*>(traits)),
        paces_(paces) {}

  // Each cell answers for its face with the next one along each axis.
  Findings run(const Bounds& tile) {
    const int last = partition_.layout.shape[2] - 1;
    for (int z = tile.low[0]; z < tile.high[0]; ++z) {
      for (int y = tile.low[1]; y < tile.high[1]; ++y) {
        const int32_t* row = rows_.at(z, y);
        if (partition_.one[0]) cross<0>(z, y, tile.low[2], tile.high[2], rows_.at(z + 1, y));
        if (partition_.one[1]) cross<1>(z, y, tile.low[2], tile.high[2], rows_.at(z, y + 1));
        cross<2>(z, y, tile.low[2], std::min(tile.high[2], last), row + 1);
        if (tile.high[2] > last && row[last] != row[partition_.fold(last + 1, 2)]) meet<2>(z, y, last);
      }
    }
    for (int axis = 0; axis < 3; ++axis) found_.faces += float(faces_[axis]) / settings_.spacing[axis];
    return found_;
  }

 private:
  bool isFrozen(int phase) const {
    return unsigned(phase) < unsigned(partition_.layout.phases) && traits_[phase].weight == 0;
  }

  // Of the cell so many steps from another along an axis.
  template <int Axis>
  int holderAt(const int* cell, int steps) const {
    const int32_t* row = rows_.at(cell[0] + (Axis == 0) * steps, cell[1] + (Axis == 1) * steps);
    return row[Axis == 2 ? partition_.fold(cell[2] + steps, 2) : cell[2]];
  }

  template <int Axis>
  void cross(int z, int y, int from, int to, const int32_t* next) {
    const int32_t* row = rows_.at(z, y);
    for (int x = from; x < to; x += kLanes) {
      uint64_t faces = bitsOf((load<Ints>(row + x) != load<Ints>(next + x)) & firstLanes(to - x));
      if (settings_.areAlike != 0 && found_.thinnest <= settings_.thinEnough)
        faces_[Axis] += __builtin_popcountll(faces);
      else
        for (; faces; faces &= faces - 1) meet<Axis>(z, y, x + lowestBit(faces));
    }
  }

  template <int Axis>
  void meet(int z, int y, int x) {
    const int cell[3] = {z, y, x}, here = holderAt<Axis>(cell, 0), there = holderAt<Axis>(cell, 1);
    require(unsigned(std::max<unsigned>(here, there)) < unsigned(partition_.layout.phases), "a cell has no phase");
    const Trait &a = traits_[here], &b = traits_[there];
    if (a.weight == 0 && b.weight == 0) return;
    faces_[Axis] += a.weight != 0 && b.weight != 0;
    const float pace = partition_.layout.isPaced ? paces_[partition_.offset(1, z, y) / 6 + x] : 1;
    found_.rate = std::max(found_.rate, pace * std::min(a.rate, b.rate));
    found_.drift = std::max(found_.drift, pace * std::min(a.drift, b.drift) * std::abs(a.energy - b.energy));
    if (found_.thinnest <= settings_.thinEnough) return;
    measure<Axis>(cell, here, 0, -1), measure<Axis>(cell, there, 1, 1);
  }

  // The chord of a phase that starts at the step `first` from a cell. It counts unless it only cuts off a wedge or a
  // cap, where a chord two cells further in is longer.
  template <int Axis>
  void measure(const int* cell, int phase, int first, int way) {
    const auto holds = [&](const int* from, int step) { return holderAt<Axis>(from, first + way * step) == phase; };
    // A stride may pass over a thin part of another phase, which has chords of its own.
    int length = 1;
    while (length + 3 <= kSight && holds(cell, length + 3)) length += 4;
    while (length <= kSight && holds(cell, length)) ++length;
    const float thickness = float(length) * settings_.spacing[Axis];
    if (length > kSight || thickness >= found_.thinnest) return;
    // Nothing wears away a foil between frozen faces.
    if (isFrozen(holderAt<Axis>(cell, first - way)) && isFrozen(holderAt<Axis>(cell, first + way * length))) return;
    for (int across = 0; across < 3; ++across) {
      for (int aside = -2; across != Axis && partition_.one[across] && aside <= 2; aside += 4) {
        int beside[3] = {cell[0], cell[1], cell[2]}, low = length / 2, high = low;
        beside[across] += aside;
        beside[2] = partition_.fold(beside[2], 2);
        if (!holds(beside, low)) continue;
        while (high - low < length && high + 1 < kFarthest && holds(beside, high + 1)) ++high;
        while (high - low < length && 1 - low < kFarthest && holds(beside, low - 1)) --low;
        if (high - low >= length) return;
      }
    }
    int middle[3] = {cell[0], cell[1], cell[2]};
    middle[Axis] += first + way * (length / 2);
    middle[2] = partition_.fold(middle[2], 2);
    // A frozen part needs a short diffusion if boundaries can pass around it, and not if it is a thin wall.
    if (!isFrozen(phase) || (Axis != 0 && isShort<0>(middle, phase)) || (Axis != 1 && isShort<1>(middle, phase)) ||
        (Axis != 2 && isShort<2>(middle, phase)))
      found_.thinnest = thickness;
  }

  template <int Axis>
  bool isShort(const int* cell, int phase) const {
    if (!partition_.one[Axis]) return false;
    int low = 0, high = 0;
    while (high < kSight && holderAt<Axis>(cell, high + 1) == phase) ++high;
    while (high - low < kSight && holderAt<Axis>(cell, low - 1) == phase) --low;
    return high - low < kSight;
  }

  const Partition& partition_;
  const Rows& rows_;
  const SurveySettings settings_;
  const Trait* traits_;
  const float* paces_;
  int faces_[3] = {};
  Findings found_ = {0, kInfinity, 0, 0};
};

inline double surveyTiles(Context& context, int32_t* block, int32_t* before, int32_t* here, int32_t* after,
                          float* settings, float* traits, float* paces, float* findings) {
  const Partition partition(block, before, here, after);
  const int32_t far[3] = {kFarthest * partition.one[0], kFarthest * partition.one[1], 0};
  const Bounds near = widened(partition.slab(), far);
  const Rows rows(partition, near, context.scratch.lines.reserve<const int32_t*>(Rows::roomFor(near)));
  const int tiles = partition.layout.chunks, group = 16, groups = (tiles + group - 1) / group;
  context.pool.run(std::min(context.threads, groups), groups, [&](int index, int) {
    context.poll();
    for (int tile = index * group; tile < std::min(tiles, (index + 1) * group); ++tile) {
      reinterpret_cast<Findings*>(findings)[tile] =
          TileSurvey(partition, rows, settings, traits, paces).run(partition.chunks[tile]);
    }
  });
  return 0;
}
