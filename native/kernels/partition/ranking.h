// The first half of a step: each phase is diffused on its own box, and ranked in the cells that it can reach.

// What holds between a phase and another whose box is near. The first word is an index, stored as a float.
struct Pair {
  float box, affinity, rate, drift;
};

// For each cell of a chunk, its holder and the two challengers with the largest G * χ. Each has these fields.
enum Field { kDiffused, kPhase, kPotential, kGradient, kFields = kGradient + 3 };

class Ranking {
 public:
  static size_t roomFor(const Bounds& chunk, const Bounds& window) {
    return 3 * ShareFilter::roomFor(window) + size_t(chunk.length(0)) * chunk.length(1) * 3 * kFields * lineOf(chunk);
  }

  Ranking(const Partition& partition, const Chunk& chunk, const PhaseBox* boxes, const float* taps, float softness,
          const float* traits, const float* pairs, const int32_t** table, float* memory)
      : partition_(partition),
        layout_(partition.layout),
        chunk_(chunk),
        boxes_(boxes),
        traits_(reinterpret_cast<const Trait*>(traits)),
        pairs_(reinterpret_cast<const Pair*>(pairs)),
        rows_(partition, partition.windowOf(chunk), table),
        line_(lineOf(chunk)),
        filter_(partition, rows_, taps, softness, partition.windowOf(chunk), memory) {
    const size_t room = ShareFilter::roomFor(partition.windowOf(chunk));
    diffused_ = memory + room, potential_ = diffused_ + room, ranks_ = potential_ + room;
  }

 protected:
  void rankAll(const Context& context) {
    eachRow([&](int z, int y) {
      for (int rank = 0; rank < 3; ++rank) {
        for (int x = 0; x < line_; x += kLanes)
          store(ranksOf(z, y) + rank * kFields * line_ + x, splat(rank ? 0 : kInfinity));
      }
    });
    for (int box = 0; chunk_.boxes > 1 && box < chunk_.boxes; ++box) context.poll(), enter(boxes_[box]);
  }

  static int lineOf(const Bounds& chunk) { return roundUp(chunk.length(2) + kLanes - 1, kLanes); }

  template <class Visit>
  void eachRow(Visit visit) const {
    for (int z = chunk_.low[0]; z < chunk_.high[0]; ++z) {
      for (int y = chunk_.low[1]; y < chunk_.high[1]; ++y) visit(z, y);
    }
  }

  float* ranksOf(int z, int y) const {
    return ranks_ + size_t((z - chunk_.low[0]) * chunk_.length(1) + y - chunk_.low[1]) * 3 * kFields * line_;
  }

  const Partition& partition_;
  const Layout& layout_;
  const Chunk& chunk_;
  const PhaseBox* boxes_;
  const Trait* traits_;
  const Pair* pairs_;
  const Rows rows_;
  const int line_;

 private:
  // Diffuses a phase on the cells that it can reach in this step, and ranks it there.
  void enter(const PhaseBox& box) {
    const Bounds cells = common(widened(box, layout_.margin), chunk_);
    if (traits_[box.phase].weight == 0 || cells.empty()) return;
    const Bounds target = widened(cells, partition_.one), reached = widened(target, layout_.reach);
    filter_.open(common(widened(box, layout_.skirt), reached));
    filter_.add(box, 1);
    filter_.filter(target, diffused_);
    const Pair *first = pairs_ + box.firstPair, *end = pairs_ + box.endPair;
    if (std::all_of(first, end, [](const Pair& pair) { return pair.affinity == 0; })) {
      return rank(box.phase, cells, target, diffused_);
    }
    filter_.open(reached);
    filter_.add(box, 1);
    for (const Pair* pair = first; pair < end; ++pair) {
      if (pair->affinity != 0) filter_.add(boxes_[int(pair->box)], pair->affinity);
    }
    filter_.filter(target, potential_);
    rank(box.phase, cells, target, potential_);
  }

  void rank(int phase, const Bounds& cells, const Bounds& target, const float* potential) const {
    const auto rankRow = layout_.axes == 3 ? &Ranking::rankRow<3> : &Ranking::rankRow<2>;
    const int row = ShareFilter::rowOf(target), plane = ShareFilter::planeOf(target);
    const int steps[3] = {partition_.one[2], partition_.one[1] * row, plane};
    for (int z = cells.low[0]; z < cells.high[0]; ++z) {
      for (int y = cells.low[1]; y < cells.high[1]; ++y) {
        const ptrdiff_t at = (z - target.low[0]) * ptrdiff_t{plane} + (y - target.low[1]) * row + steps[0];
        (this->*rankRow)(phase, rows_.at(z, y) + cells.low[2], diffused_ + at, potential + at, steps, cells.length(2),
                         ranksOf(z, y) + cells.low[2] - chunk_.low[2]);
      }
    }
  }

  template <int Axes>
  void rankRow(int phase, const int32_t* holders, const float* diffused, const float* potential, const int* steps,
               int count, float* ranks) const {
    const int line = line_;
    const float weight = traits_[phase].weight;
    for (int x = 0; x < count; x += kLanes) {
      float *own = ranks + x, *best = own + kFields * line, *second = best + kFields * line;
      if (Axes == 3) prefetchPlanes(own, 3 * kFields * line + kLanes - 1, line, 3 * kFields);
      Vec fields[kGradient + Axes] = {load(diffused + x), (Vec)(Ints{} + phase), weight * load(potential + x)};
      for (int k = 0; k < Axes; ++k)
        fields[kGradient + k] = weight * (load(potential + x + steps[k]) - load(potential + x - steps[k]));
      const Ints valid = firstLanes(count - x), holds = (load<Ints>(holders + x) == phase) & valid;
      const Ints enters = ~holds & valid & (fields[kDiffused] > load(second)),
                 leads = enters & (fields[kDiffused] > load(best));
      if (bitsOf(holds)) {
#pragma GCC unroll 6
        for (int f = 0; f < kGradient + Axes; ++f) store(own + f * line, holds ? fields[f] : load(own + f * line));
      }
      if (!bitsOf(enters)) continue;
#pragma GCC unroll 6
      for (int f = 0; f < kGradient + Axes; ++f) {
        const Vec leader = load(best + f * line);
        store(second + f * line, leads ? leader : enters ? fields[f] : load(second + f * line));
        store(best + f * line, leads ? fields[f] : leader);
      }
    }
  }

  ShareFilter filter_;
  float *diffused_, *potential_, *ranks_;
};
