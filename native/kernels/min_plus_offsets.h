// The min-plus convolution with a cone, from the side of the sources. Each is tried only at its admissible offsets:
// those at which no adjacent source beats it. src/operators/offsets explains and writes their table and the windows.

constexpr int kLevels = 256;

struct OffsetTable {
  int windowCells;
  float reach;
  const int32_t *laneShifts, *first, *end;  // the blocks lie from `first` to `end`

  explicit OffsetTable(const int32_t* table) {
    constexpr size_t kHeader = 16 + kCells;
    windowCells = table[0], reach = load<float>(table + 1);
    laneShifts = table + 16, first = table + kHeader, end = table + table[2];
  }
};

// Sources are tried a row at a time: `Width` adjacent ones share one vector, and the union of their offsets.
template <int Axes, int Width>
class SourceRows {
 public:
  SourceRows(const Tiles& tiles, const OffsetTable& table, float* heights, float band)
      : tiles_(tiles), table_(table), heights_(heights), band_(band) {
    for (int k = 0; k < axes(); ++k) face_[k] = tiles.face(k);
  }

  // Tries some sources of a tile, whose first cell is at `origin` in a window.
  [[gnu::noinline]] void relaxFrom(int slot, uint64_t sources, float* origin) const {
    const int rules = 2 * axes() + 1;
    const size_t block = 2 * rules * kLevels + 2 * 64;
    alignas(64) uint32_t rows[kRules][kCells];
    grade(slot, sources, rows);
    const float* values = tileOf(heights_, slot);
    for (int lane = 0; lane < kCells; lane += Width) {
      if (!(sources >> lane & ((1 << Width) - 1))) continue;
      size_t row[kRules];
      for (int rule = 0; rule < rules; ++rule) row[rule] = std::max(rows[rule][lane], rows[rule][lane + Width / 2]);
      const auto admitted = [&](const int32_t* sets) {
        uint64_t bits = ~uint64_t{0};
        for (int rule = 0; rule < rules; ++rule) bits &= load<uint64_t>(sets + row[rule]);
        return bits;
      };
      const Row value = load<Row>(values + lane);
      float* cell = origin + table_.laneShifts[lane];
      const int32_t* summary = table_.first;
      do {
        for (uint64_t words = admitted(summary); words; words &= words - 1) {
          const int32_t* word = summary + block + static_cast<unsigned>(lowestBit(words)) * block;
          for (uint64_t admissible = admitted(word); admissible; admissible &= admissible - 1) {
            const int32_t* offset = word + 2 * rules * kLevels + static_cast<unsigned>(lowestBit(admissible));
            float* target = cell + offset[0];
            const Row candidate = value + load<float>(offset + 64), best = load<Row>(target);
            store(target, candidate < best ? candidate : best);
          }
        }
        summary += 65 * block;
      } while (summary < table_.end);
    }
  }

 private:
  using Row = std::conditional_t<Width == 8, Octet, std::conditional_t<Width == 4, Quad, float>>;
  static constexpr int kRules = 2 * kRoom<Axes> + 1;

  int axes() const { return Axes ? Axes : tiles_.axes; }

  // Where a rule's set lies in a block, for the highest level among the sources of a row.
  static void storeRow(uint32_t* to, int rule, Ints counted, Vec level) {
    level = counted ? level : Vec{};
    if (Width > 1) level = mostOfQuads(level);
    const Ints whole = __builtin_convertvector(greater(lesser(level, splat(kLevels - 1)), Vec{}), Ints);
    store(to, whole + whole + 2 * rule * kLevels);
  }

  // The level of each cell's slope toward each neighbour, and of its way to the band. The slope toward a cell that is
  // no source is ∞, which admits every offset. Loads may overrun into the next tile, for lanes that are not used.
  void grade(int slot, uint64_t sources, uint32_t (*rows)[kCells]) const {
    const float* own = tileOf(heights_, slot);
    for (int rule = 0; rule < 2 * axes(); ++rule) {
      const int k = rule / 2, up = rule % 2, stride = tiles_.stride[k];
      const int other = std::max(1, up ? tiles_.next(slot, k) : tiles_.previous(slot, k));
      const int last = (tiles_.length(up || other < kFirstSlot ? slot : other, k) - 1) * stride;
      const uint64_t edge = up ? face_[k] << last : face_[k];
      const float *within = own + (up ? stride : -stride), *beyond = tileOf(heights_, other) + (up ? -last : last);
      const float scale = 0.5f * (kLevels - 1) / tiles_.spacing[k];
      for (int lane = 0; lane < kCells; lane += kLanes) {
        const Vec neighbour = lanesOf(edge >> lane) ? load(beyond + lane) : load(within + lane);
        storeRow(rows[rule] + lane, rule, lanesOf(sources >> lane),
                 (neighbour - load(own + lane)) * scale + 0.5f * (kLevels - 1));
      }
    }
    const float scale = (kLevels - 1) / table_.reach, band = band_;
    for (int lane = 0; lane < kCells; lane += kLanes) {
      storeRow(rows[2 * axes()] + lane, 2 * axes(), lanesOf(sources >> lane), (band - load(own + lane)) * scale);
    }
  }

  const Tiles& tiles_;
  const OffsetTable& table_;
  float* heights_;
  const float band_;
  uint64_t face_[kMaxAxes];
};

// Visits the lanes of a tile in the longest pieces that lie in one row of a window, as piece(lane, a vector of its
// size).
template <class Piece>
inline void eachPiece(const Tiles& tiles, Piece piece) {
  const int row = tiles.extent[tiles.axes - 1];
  if (row >= kLanes) {
    for (int lane = 0; lane < kCells; lane += kLanes) piece(lane, Vec{});
  } else if (row >= 4) {
    for (int lane = 0; lane < kCells; lane += 4) piece(lane, Quad{});
  } else {
    for (int lane = 0; lane < kCells; ++lane) piece(lane, float{});
  }
}

// Writes each source's value, and ∞ at other cells, and starts the targets at the band. Returns the sources but for
// those that are clamped and have only such neighbours, which have no admissible offset.
inline Mask prepareSources(Context& context, const Tiles& tiles, float* from, Mask sources, float* heights, float* to,
                           Mask targets, float sign, float depth, float band) {
  const size_t words = 2 * static_cast<size_t>(tiles.count);
  const Mask uneven{context.scratch.masks.reserve<int32_t>(2 * words)}, exposed{uneven.words + words};
  for (int slot = 0; slot < kFirstSlot; ++slot) uneven.set(slot, ~sources[slot]);
  std::fill_n(heights, kFirstSlot * kCells, kInfinity);
  eachSlot(context, tiles, kFirstSlot, [=, &tiles](int slot) {
    const uint64_t ownSources = sources[slot], ownTargets = targets[slot];
    float *values = tileOf(from, slot), *height = tileOf(heights, slot), *result = tileOf(to, slot);
    uint64_t clamped = 0;
    if (!ownSources) std::fill_n(height, kCells, kInfinity);
    for (int lane = 0; ownSources && lane < kCells; lane += kLanes) {
      const Vec value = greater(load(values + lane) * sign, splat(-depth));
      store(height + lane, lanesOf(ownSources >> lane) ? value : splat(kInfinity));
      clamped |= bitsOf(value == -depth) << lane;
    }
    for (int lane = 0; ownTargets && lane < kCells; lane += kLanes) {
      store(result + lane, lanesOf(ownTargets >> lane) ? splat(sign * band) : load(result + lane));
    }
    uneven.set(slot, tiles.valid(slot) & ~(ownSources & clamped));
  });
  inRanges(context, threadsFor(context, tiles.count / 4), kFirstSlot, tiles.count, [&](int first, int last, int) {
    Dilation{tiles, first, last}.cross(uneven, exposed);
    for (int slot = first; slot < last; ++slot) exposed.set(slot, exposed[slot] & sources[slot]);
  });
  return exposed;
}

template <int Axes, int Width>
inline void relaxRuns(Context& context, const Tiles& tiles, const OffsetTable& table, const int32_t* places,
                      float* heights, Mask sources, float* to, Mask targets, float sign, float band) {
  const SourceRows<Axes, Width> rows(tiles, table, heights, band);
  const int threads = threadsFor(context, tiles.count);
  const size_t windowCells = (table.windowCells / kCells + 1) * size_t{kCells};
  float* windows = context.scratch.windows.reserve<float>(threads * windowCells);
  // Windows overlap, so each 64 slots have a lock. The minimum does not depend on their order.
  std::array<std::mutex, 64> locks;
  context.pool.run(threads, places[0], [&](int run, int thread) {
    const int32_t *first = places + places[1 + 3 * run], *own = places + places[2 + 3 * run];
    const int32_t *last = places + places[3 + 3 * run], *source = first;
    while (source < own && !sources[source[0]]) source += 2;
    if (source == own) return;

    float* window = windows + thread * windowCells;
    const int32_t* shifts = table.laneShifts;
    for (const int32_t* place = first; place < last; place += 2) {
      if (!targets[place[0]]) continue;
      eachPiece(tiles,
                [=, origin = window + place[1]](int lane, auto zero) { store(origin + shifts[lane], zero + band); });
    }
    for (; source < own; source += 2) {
      context.poll();
      if (sources[source[0]]) rows.relaxFrom(source[0], sources[source[0]], window + source[1]);
    }
    std::unique_lock<std::mutex> held;
    for (const int32_t* place = first; place < last; place += 2) {
      const uint64_t ownTargets = targets[place[0]];
      if (!ownTargets) continue;
      alignas(64) float tile[kCells];
      eachPiece(tiles, [&, origin = window + place[1]](int lane, auto zero) {
        store(tile + lane, load<decltype(zero)>(origin + shifts[lane]));
      });
      if (std::mutex& guard = locks[place[0] / 64 % locks.size()]; threads > 1 && held.mutex() != &guard) {
        held = {};
        held = std::unique_lock(guard);
      }
      float* result = tileOf(to, place[0]);
      for (int lane = 0; lane < kCells; lane += kLanes) {
        const Vec old = load(result + lane);
        store(result + lane, lanesOf(ownTargets >> lane) ? lesser(old * sign, load(tile + lane)) * sign : old);
      }
    }
  });
}

inline double minPlusByOffsets(Context& context, const Tiles& tiles, int32_t* offsets, int32_t* places, float* from,
                               Mask allSources, float* to, Mask targets, double signOf, double depth, double bandOf) {
  const OffsetTable table(offsets);
  const float sign = static_cast<float>(signOf), band = static_cast<float>(bandOf);
  float* heights = context.scratch.heights.reserve<float>((tiles.count + size_t{1}) * kCells);
  const Mask sources =
      prepareSources(context, tiles, from, allSources, heights, to, targets, sign, static_cast<float>(depth), band);
  const int row = tiles.extent[tiles.axes - 1];
  auto relaxFrom = row >= 4 ? relaxRuns<0, 4> : relaxRuns<0, 1>;
  if (tiles.axes == 2 && row >= 8) relaxFrom = relaxRuns<2, 8>;
  if (tiles.axes == 3 && row >= 4) relaxFrom = relaxRuns<3, 4>;
  relaxFrom(context, tiles, table, places, heights, sources, to, targets, sign, band);
  return 0;
}
