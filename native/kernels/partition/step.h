// One step of the narrow profile for many phases. src/flows/multiphase/profile/step.ts has its formulas.

struct StepSettings {
  float perSquaredSpacing[3];
  float faintest, saturation, rate, drift, firstDepth, deep, varies, junctionDrag, softness, perRise[3], perWall[3],
      needsContact, levelWeight, levelFade, perLevel, mostRate, mostPush, friction;
};

// What holds between two phases in the cells of a vector: the tension over the usual one, the rate, and the length that
// energies add.
struct Boundary {
  Vec tension, rate, push;
};

class ChunkStep : public Ranking {
 public:
  ChunkStep(const Partition& partition, const Chunk& chunk, const PhaseBox* boxes, const float* settings,
            const float* traits, const float* pairs, const float* paces, int32_t* boxOfPhase, const int32_t** table,
            float* memory)
      : Ranking(partition, chunk, boxes, settings + sizeof(StepSettings) / sizeof(float),
                reinterpret_cast<const StepSettings*>(settings)->softness, traits, pairs, table, memory),
        settings_(*reinterpret_cast<const StepSettings*>(settings)),
        paces_(paces),
        boxOfPhase_(boxOfPhase) {}

  void run(const Context& context, int32_t* slab, int32_t* counts) {
    rankAll(context);
    for (int box = 0; box < chunk_.boxes; ++box) boxOfPhase_[boxes_[box].phase] = box + 1;
    eachRow([&](int z, int y) {
      const int32_t* from = rows_.at(z, y) + chunk_.low[2];
      int32_t* to = slab + partition_.offset(1, z, y) + chunk_.low[2];
      for (int x = 0; x < chunk_.length(2); x += kLanes) {
        settle(ranksOf(z, y) + x, from + x, to + x, z, y, chunk_.low[2] + x, counts);
      }
    });
    for (int box = 0; box < chunk_.boxes; ++box) boxOfPhase_[boxes_[box].phase] = 0;
  }

 private:
  [[gnu::always_inline]] Boundary between(Ints i, Ints j, Ints wanted, Vec pace) const {
    Boundary boundary = {splat(1), splat(settings_.rate), Vec{}};
    // One search serves all lanes that hold the same pair.
    for (uint64_t lanes = settings_.varies != 0 ? bitsOf(wanted) : 0; lanes;) {
      const int first = i[lowestBit(lanes)], second = j[lowestBit(lanes)];
      const Ints alike = (i == first) & (j == second);
      lanes &= ~bitsOf(alike);
      const PhaseBox& box = boxes_[boxOfPhase_[first] - 1];
      const float other = float(boxOfPhase_[second] - 1);
      const Pair *pair = pairs_ + box.firstPair, *end = pairs_ + box.endPair;
      while (pair < end && pair->box != other) ++pair;
      if (pair < end) {
        boundary.tension = alike ? splat(1 - pair->affinity) : boundary.tension;
        boundary.rate = alike ? splat(pair->rate) : boundary.rate;
      }
      const float drift = pair < end ? pair->drift : settings_.drift;
      boundary.push = alike ? splat(drift * (traits_[second].energy - traits_[first].energy)) : boundary.push;
    }
    return {boundary.tension, lesser(pace * boundary.rate, splat(settings_.mostRate)), pace * boundary.push};
  }

  Vec rise(const float* i, const float* j, int k) const {
    return (load(i + (kGradient + k) * line_) - load(j + (kGradient + k) * line_)) * settings_.perRise[2 - k];
  }

  // How far the cells lie on i's side of its boundary with j, in cells, and how many cells a unit of length is across
  // it.
  [[gnu::always_inline]] Vec depth(const float* i, const float* j, Vec tension, Vec& perLength) const {
    const Vec lead = load(i + kPotential * line_) - load(j + kPotential * line_);
    Vec inCells{}, inLengths{};
    for (int k = 0; k < layout_.axes; ++k) {
      const Vec squared = rise(i, j, k) * rise(i, j, k);
      inCells += squared, inLengths += squared * settings_.perSquaredSpacing[2 - k];
    }
    inCells += 1e-30f, inLengths += 1e-30f * settings_.perSquaredSpacing[2];
    const Vec perSquare = inLengths / inCells;
    if (settings_.varies != 0) perLength = root(perSquare);
    // Each division waits for the one before, so the rational factor is written with a single one.
    const Vec cubic = settings_.saturation * lead * lead;
    const Vec bySlope = inCells + inCells * (cubic / lesser(inLengths + 0.225f * cubic, inLengths * 1.6666666f));
    const Vec level = (load(i) - load(j)) * (load(i) - load(j));
    const Vec byLevel =
        tension * tension * (1 - level * (0.5236f + 0.12f * level)) / (settings_.perLevel * perSquare + 0.3927f);
    const Vec weight = greater(settings_.levelWeight - settings_.levelFade * (1 - load(i) - load(j)), Vec{});
    return lead / root(bySlope + weight * (byLevel - bySlope));
  }

  // G * χ of all phases that move. Beside one frozen wall its lack is at most 1.25 deviations × its slope. Any more
  // comes of a second wall, as in a foil, where the kernel loses no more of the friction than of the tension.
  Vec movingShare(const float* own) const {
    const float *best = own + kFields * line_, *second = best + kFields * line_;
    const Vec all = lesser(load(own) + load(best) + load(second), splat(1));
    if (settings_.perWall[2] == 0) return all;
    Vec squared{};
    for (int k = 0; k < layout_.axes; ++k) {
      const int at = (kGradient + k) * line_;
      const Vec rise = (load(own + at) + load(best + at) + (load(second) > 0 ? load(second + at) : Vec{})) *
                       settings_.perWall[2 - k];
      squared += rise * rise;
    }
    return greater(all, 1 - root(squared));
  }

  // Whether a phase held a cell that shares a face with this one.
  bool touches(int phase, int z, int y, int x) const {
    for (const int way : {-1, 1}) {
      if (rows_.at(z + way * partition_.one[0], y)[x] == phase ||
          rows_.at(z, y + way * partition_.one[1])[x] == phase || rows_.at(z, y)[partition_.fold(x + way, 2)] == phase)
        return true;
    }
    return false;
  }

  // The holder's depth against the phases j, which may not take a cell that they do not touch.
  Vec heldOff(Vec depth, Ints j, int z, int y, int x) const {
    for (uint64_t lanes = settings_.needsContact != 0 ? bitsOf(depth < 0) : 0; lanes; lanes &= lanes - 1) {
      const int lane = lowestBit(lanes);
      if (!touches(j[lane], z, y, x + lane)) depth[lane] = settings_.firstDepth;
    }
    return depth;
  }

  // The last depth of a cell against a phase j that has just come near, from the cells on the way to j. The depth that
  // the diffusion gives holds its whole move, which a front that energies drive would take anew at each cell.
  float extrapolated(const Vec* slope, int lane, int phase, int j, int z, int y, int x, float otherwise) const {
    int k = 0;
    float squared = 1e-30f;
    for (int axis = 0; axis < layout_.axes; ++axis) {
      squared += slope[axis][lane] * slope[axis][lane];
      if (std::abs(slope[axis][lane]) > std::abs(slope[k][lane])) k = axis;
    }
    const float perCell = std::abs(slope[k][lane]) / std::sqrt(squared);
    const int way = slope[k][lane] > 0 ? -1 : 1, stride = layout_.shape[2];
    for (int cells = 1; cells <= std::min(3, layout_.reach[2 - k] + 1); ++cells) {
      const int steps = way * cells;
      const int32_t* at =
          rows_.at(z + (k == 2) * steps, y + (k == 1) * steps) + partition_.fold(x + (k == 0) * steps, 2);
      if (*at == j)
        return at[stride] == phase ? cells * perCell - load<float>(at + 3 * stride) : (cells - 0.5f) * perCell;
      if (*at != phase) break;
      if (at[stride] == j) return cells * perCell + load<float>(at + 3 * stride);
      if (at[2 * stride] == j) return cells * perCell + load<float>(at + 4 * stride);
    }
    return otherwise;
  }

  // last + ease · rate · (depth − last) + push, on the `wanted` lanes.
  Vec relax(const Boundary& boundary, Ints wanted, Vec depth, Vec last, Vec perLength, Vec ease) const {
    const Vec pull = absolute(depth - last) < settings_.friction ? Vec{} : depth - last;
    return wanted ? last + ease * boundary.rate * pull + clamped(boundary.push * perLength, settings_.mostPush)
                  : splat(settings_.deep);
  }

  // The holder's new depth against one of its challengers.
  [[gnu::always_inline]] Vec contest(const float* own, const float* rival, Ints j, Ints wanted, Vec ease, Vec pace,
                                     const int32_t* from, int z, int y, int x) const {
    const int stride = layout_.shape[2];
    const Boundary boundary = between(load<Ints>(from), j, wanted, pace);
    Vec perLength{};
    const Vec now = depth(own, rival, boundary.tension, perLength);
    const Ints wasB = j == load<Ints>(from + stride), wasC = j == load<Ints>(from + 2 * stride);
    Vec last = wasB   ? load(from + 3 * stride)
               : wasC ? load(from + 4 * stride)
                      : greater(now, splat(settings_.firstDepth));
    if (uint64_t lanes = bitsOf(~(wasB | wasC) & (boundary.push != 0))) {
      Vec slope[3];
      for (int k = 0; k < layout_.axes; ++k) slope[k] = rise(own, rival, k);
      for (; lanes; lanes &= lanes - 1) {
        const int lane = lowestBit(lanes);
        last[lane] = extrapolated(slope, lane, from[lane], j[lane], z, y, x + lane, last[lane]);
      }
    }
    return heldOff(relax(boundary, wanted, now, last, perLength, ease), j, z, y, x);
  }

  // Writes the new records of the cells from x on.
  void settle(const float* own, const int32_t* from, int32_t* to, int z, int y, int x, int32_t* counts) const {
    const int count = std::min(kLanes, chunk_.high[2] - x);
    const int stride = layout_.shape[2];
    const float *best = own + kFields * line_, *second = best + kFields * line_;
    prefetchPlanes(from, 6 * stride, stride, 6), prefetchPlanes(to, 6 * stride, stride, 6);
    const Vec faintest = load(own) * settings_.faintest;
    const Ints hasB = (load(best) > faintest) & firstLanes(count), hasC = (load(second) > faintest) & hasB;
    const Ints a = load<Ints>(from), none = Ints{} - 1;
    const Vec deep = splat(settings_.deep);
    Vec record[6] = {(Vec)a, (Vec)none, (Vec)none, deep, deep, deep};
    if (bitsOf(hasB)) {
      prefetchPlanes(own, kLanes, line_, 3 * kFields);
      const Ints b = hasB ? load<Ints>(best + kPhase * line_) : none,
                 c = hasC ? load<Ints>(second + kPhase * line_) : none;
      const Vec pace = layout_.isPaced ? load(paces_ + partition_.offset(1, z, y) / 6 + x) : splat(1);
      // The factor on the rate of a boundary: G * χ of all phases that move, less a share of the third one's.
      const Vec all = movingShare(own);
      const auto ease = [&](const float* third) { return all - settings_.junctionDrag * load(third); };
      const Vec ab = contest(own, best, b, hasB, ease(second), pace, from, z, y, x);
      Vec ac = deep, bc = deep;
      if (bitsOf(hasC)) {
        ac = contest(own, second, c, hasC, ease(best), pace, from, z, y, x);
        const Boundary boundary = between(b, c, hasC, pace);
        const Ints wasB = load<Ints>(from + stride), wasC = load<Ints>(from + 2 * stride);
        Vec perLength{};
        const Vec now = depth(best, second, boundary.tension, perLength), was = load(from + 5 * stride);
        const Vec last = (b == wasB) & (c == wasC) ? was : (b == wasC) & (c == wasB) ? -was : now;
        bc = relax(boundary, hasC, now, last, perLength, ease(own));
      }
      // The phase that lies deepest holds the cell, and comes first.
      const Vec inA = lesser(ab, ac), inB = lesser(-ab, bc), inC = lesser(-ac, -bc);
      const Ints toB = hasB & (inB > inA) & (inB >= inC), toC = hasC & (inC > inA) & (inC > inB);
      const Ints holder = toB ? b : toC ? c : a;
      record[0] = (Vec)holder, record[1] = (Vec)(toB ? a : b), record[2] = (Vec)(toC ? a : c);
      record[3] = toB   ? -ab
                  : toC ? -bc
                        : ab,
      record[4] = toB   ? bc
                  : toC ? -ac
                        : ac,
      record[5] = toB   ? ac
                  : toC ? -ab
                        : bc;
      for (uint64_t lanes = bitsOf(toB | toC); lanes; lanes &= lanes - 1) {
        __atomic_fetch_sub(counts + a[lowestBit(lanes)], 1, __ATOMIC_RELAXED);
        __atomic_fetch_add(counts + holder[lowestBit(lanes)], 1, __ATOMIC_RELAXED);
      }
    }
    for (int plane = 0; plane < 6; ++plane) {
      if (count == kLanes)
        store(to + plane * stride, record[plane]);
      else
        std::memcpy(to + plane * stride, record + plane, count * sizeof(float));
    }
  }

  const StepSettings settings_;
  const float* paces_;
  int32_t* boxOfPhase_;
};

inline double advancePhases(Context& context, int32_t* block, int32_t* before, int32_t* here, int32_t* after,
                            int32_t* boxes, float* settings, float* traits, float* pairs, float* paces, int32_t* to,
                            int32_t* counts) {
  const Partition partition(block, before, here, after);
  const Layout& layout = partition.layout;
  const int threads = std::min(context.threads, layout.chunks);
  size_t room = 0, rows = 0;
  for (const Chunk* chunk = partition.chunks; chunk < partition.chunks + layout.chunks; ++chunk) {
    room = std::max(room, ChunkStep::roomFor(*chunk, partition.windowOf(*chunk)) / 16 * 16 + 32);
    rows = std::max(rows, Rows::roomFor(partition.windowOf(*chunk)));
  }
  const int32_t** tables = context.scratch.lines.reserve<const int32_t*>(threads * rows);
  float* memory = context.scratch.windows.reserve<float>(threads * room);
  int32_t* boxOfPhase = context.scratch.boxOfPhase.reserve<int32_t>(threads * size_t(layout.phases));
  context.pool.run(threads, layout.chunks, [&](int chunk, int thread) {
    ChunkStep(partition, partition.chunks[chunk], reinterpret_cast<PhaseBox*>(boxes) + size_t(chunk) * layout.room,
              settings, traits, pairs, paces, boxOfPhase + thread * size_t(layout.phases), tables + thread * rows,
              memory + thread * room)
        .run(context, to, counts);
  });
  return 0;
}
