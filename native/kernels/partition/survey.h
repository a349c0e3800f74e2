// What the boundaries in each tile ask of a step. src/flows/multiphase/profile/survey.ts says what is made of it.

// The longest chord that is measured, and how far from its face any cell is read.
constexpr int kSight = 21, kFarthest = kSight + 2;

struct Findings {
  float faces, thinnest, rate, drift;
};

struct SurveySettings {
  float spacing[3], thinEnough;
};

// The holders of the cells near a slab.
class Holders {
 public:
  static size_t roomFor(const Partition& partition) {
    const Bounds rows = rowsOf(partition);
    return size_t(rows.length(0)) * rows.length(1);
  }

  Holders(const Partition& partition, const int32_t** table)
      : partition_(partition), rows_(rowsOf(partition)), table_(table) {
    for (int z = rows_.low[0]; z < rows_.high[0]; ++z) {
      for (int y = rows_.low[1]; y < rows_.high[1]; ++y) *table++ = partition.row(z, y);
    }
  }

  const int32_t* row(int z, int y) const {
    return table_[ptrdiff_t{z - rows_.low[0]} * rows_.length(1) + y - rows_.low[1]];
  }

  // Of the cell so many steps from another along an axis.
  int at(const int* cell, int axis, int steps) const {
    return row(cell[0] + (axis == 0) * steps,
               cell[1] + (axis == 1) * steps)[partition_.fold(cell[2] + (axis == 2) * steps, 2)];
  }

 private:
  static Bounds rowsOf(const Partition& partition) {
    const int32_t far[3] = {kFarthest * partition.one[0], kFarthest * partition.one[1], 0};
    return widened(partition.slab(), far);
  }

  const Partition& partition_;
  const Bounds rows_;
  const int32_t** table_;
};

class TileSurvey {
 public:
  TileSurvey(const Partition& partition, const Holders& holders, const float* settings, const float* traits,
             const float* paces)
      : partition_(partition),
        holders_(holders),
        settings_(*reinterpret_cast<const SurveySettings*>(settings)),
        traits_(reinterpret_cast<const Trait*>(traits)),
        paces_(paces) {}

  // Each cell answers for its face with the next one along each axis.
  Findings run(const Bounds& tile) {
    const int last = partition_.layout.shape[2] - 1;
    for (int z = tile.low[0]; z < tile.high[0]; ++z) {
      for (int y = tile.low[1]; y < tile.high[1]; ++y) {
        const int32_t* row = holders_.row(z, y);
        const int32_t* next[3] = {holders_.row(z + partition_.one[0], y), holders_.row(z, y + partition_.one[1]),
                                  row + 1};
        for (int axis = 0; axis < 3; ++axis) {
          const int end = axis == 2 ? std::min(tile.high[2], last) : tile.high[2];
          for (int x = tile.low[2]; x < end; x += kLanes) {
            uint64_t faces = bitsOf((load<Ints>(row + x) != load<Ints>(next[axis] + x)) & firstLanes(end - x));
            for (; faces; faces &= faces - 1) meet(z, y, x + lowestBit(faces), axis);
          }
        }
        if (tile.high[2] > last && row[last] != row[partition_.fold(last + 1, 2)]) meet(z, y, last, 2);
      }
    }
    for (int axis = 0; axis < 3; ++axis) found_.faces += float(faces_[axis]) / settings_.spacing[axis];
    return found_;
  }

 private:
  void meet(int z, int y, int x, int axis) {
    const int cell[3] = {z, y, x}, here = holders_.at(cell, axis, 0), there = holders_.at(cell, axis, 1);
    require(unsigned(std::max<unsigned>(here, there)) < unsigned(partition_.layout.phases), "a cell has no phase");
    const Trait &a = traits_[here], &b = traits_[there];
    if (a.weight == 0 && b.weight == 0) return;
    ++faces_[axis];
    const float pace = partition_.layout.isPaced ? paces_[partition_.offset(1, z, y) / 6 + x] : 1;
    found_.rate = std::max(found_.rate, pace * std::min(a.rate, b.rate));
    found_.drift = std::max(found_.drift, pace * std::min(a.drift, b.drift) * std::abs(a.energy - b.energy));
    if (found_.thinnest <= settings_.thinEnough) return;
    measure(cell, axis, here, 0, -1), measure(cell, axis, there, 1, 1);
  }

  // The chord of a phase that starts at the step `first` from a cell. It counts unless it only cuts off a corner or a
  // cap, where a chord two cells further in is much longer.
  void measure(const int* cell, int axis, int phase, int first, int way) {
    const auto holds = [&](const int* from, int step) { return holders_.at(from, axis, first + way * step) == phase; };
    // A stride may pass over a thin part of another phase, which has chords of its own.
    int length = 1;
    while (length + 3 <= kSight && holds(cell, length + 3)) length += 4;
    while (length <= kSight && holds(cell, length)) ++length;
    const float thickness = float(length) * settings_.spacing[axis];
    if (length > kSight || thickness >= found_.thinnest) return;
    for (int across = 0; across < 3; ++across) {
      for (int aside = -2; across != axis && partition_.one[across] && aside <= 2; aside += 4) {
        int beside[3] = {cell[0], cell[1], cell[2]}, low = length / 2, high = low;
        beside[across] += aside;
        if (!holds(beside, low)) continue;
        const int longest = length + int(2.5f * settings_.spacing[across] / settings_.spacing[axis]);
        while (high - low < longest && high + 1 < kFarthest && holds(beside, high + 1)) ++high;
        while (high - low < longest && 1 - low < kFarthest && holds(beside, low - 1)) --low;
        if (high - low >= longest) return;
      }
    }
    found_.thinnest = thickness;
  }

  const Partition& partition_;
  const Holders& holders_;
  const SurveySettings settings_;
  const Trait* traits_;
  const float* paces_;
  int faces_[3] = {};
  Findings found_ = {0, kInfinity, 0, 0};
};

inline double surveyTiles(Context& context, int32_t* block, int32_t* before, int32_t* here, int32_t* after,
                          float* settings, float* traits, float* paces, float* findings) {
  const Partition partition(block, before, here, after);
  const Holders holders(partition, context.scratch.lines.reserve<const int32_t*>(Holders::roomFor(partition)));
  const int tiles = partition.layout.chunks, group = 16, groups = (tiles + group - 1) / group;
  context.pool.run(std::min(context.threads, groups), groups, [&](int index, int) {
    context.poll();
    for (int tile = index * group; tile < std::min(tiles, (index + 1) * group); ++tile) {
      reinterpret_cast<Findings*>(findings)[tile] =
          TileSurvey(partition, holders, settings, traits, paces).run(partition.chunks[tile]);
    }
  });
  return 0;
}
