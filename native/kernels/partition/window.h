// Reads a partition around one chunk, through the walls. src/flows/multiphase/profile/slabs.ts explains the layout.
// There are always three axes, and positions may lie beyond the walls.

// The cells with low ≤ position < high.
struct Bounds {
  int32_t low[3], high[3];
  int length(int k) const { return high[k] - low[k]; }
  bool empty() const { return length(0) <= 0 || length(1) <= 0 || length(2) <= 0; }
};

struct Chunk : Bounds {
  int32_t boxes, unused;
};

// The cells that a phase holds near a chunk, and the range of its entries among the pairs.
struct PhaseBox : Bounds {
  int32_t phase, firstPair, endPair, unused;
};

// Of a phase. A frozen one has the weight 0. No boundary of it has a larger rate, nor a larger drift for each energy.
struct Trait {
  float weight, energy, rate, drift;
};

inline Bounds widened(Bounds box, const int32_t* by) {
  for (int k = 0; k < 3; ++k) box.low[k] -= by[k], box.high[k] += by[k];
  return box;
}

inline Bounds common(Bounds a, const Bounds& b) {
  for (int k = 0; k < 3; ++k) a.low[k] = std::max(a.low[k], b.low[k]), a.high[k] = std::min(a.high[k], b.high[k]);
  return a;
}

struct Layout {
  int32_t chunks, room, phases, pairs;
  int32_t shape[3], slabAxis;
  int32_t reach[3], periodic;
  int32_t skirt[3], isPaced;
  int32_t margin[3], axes;
  int32_t slabs[3][2], rest[6];  // where each slab starts, and its thickness
};
static_assert(sizeof(Layout) == 32 * sizeof(int32_t));

class Partition {
 public:
  const Layout& layout;
  Chunk* chunks;
  int32_t one[3];  // a cell along each axis that has more than one

  Partition(int32_t* block, int32_t* before, int32_t* here, int32_t* after)
      : layout(*reinterpret_cast<Layout*>(block)),
        chunks(reinterpret_cast<Chunk*>(block + 32)),
        slabs_{before, here, after} {
    for (int k = 0; k < 3; ++k) one[k] = layout.shape[k] > 1;
  }

  // The cell that stands at a position.
  int fold(int at, int k) const {
    const int cells = layout.shape[k];
    if (at >= 0 && at < cells) return at;
    const int period = layout.periodic ? cells : 2 * cells, within = (at % period + period) % period;
    return within < cells ? within : period - 1 - within;
  }

  // Where a row of a slab starts, in words.
  ptrdiff_t offset(int slab, int z, int y) const {
    const int first = layout.slabs[slab][0];
    return (layout.slabAxis == 0 ? (z - first) * ptrdiff_t{layout.shape[1]} + y : y - first) * 6 * layout.shape[2];
  }

  int32_t* row(int z, int y) const {
    z = fold(z, 0), y = fold(y, 1);
    const auto holds = [&](int slab) {
      return unsigned((layout.slabAxis == 0 ? z : y) - layout.slabs[slab][0]) < unsigned(layout.slabs[slab][1]);
    };
    const int slab = holds(1) ? 1 : holds(0) ? 0 : 2;
    require(holds(slab), "the kernel reaches beyond the next slab");
    return slabs_[slab] + offset(slab, z, y);
  }

  // The cells of the slab that is worked on.
  Bounds slab() const {
    Bounds cells = {{0, 0, 0}, {layout.shape[0], layout.shape[1], layout.shape[2]}};
    cells.low[layout.slabAxis] = layout.slabs[1][0];
    cells.high[layout.slabAxis] = layout.slabs[1][0] + layout.slabs[1][1];
    return cells;
  }

  // All that a step of the chunk depends on.
  Bounds windowOf(const Bounds& chunk) const { return widened(widened(chunk, one), layout.reach); }

 private:
  int32_t* slabs_[3];
};

// Where the rows of a box start, looked up once.
class Rows {
 public:
  static size_t roomFor(const Bounds& box) { return size_t(box.length(0)) * box.length(1); }

  Rows(const Partition& partition, const Bounds& box, const int32_t** table) : box_(box), table_(table) {
    for (int z = box.low[0]; z < box.high[0]; ++z) {
      for (int y = box.low[1]; y < box.high[1]; ++y) *table++ = partition.row(z, y);
    }
  }

  const int32_t* at(int z, int y) const {
    return table_[ptrdiff_t{z - box_.low[0]} * box_.length(1) + y - box_.low[1]];
  }

 private:
  const Bounds box_;
  const int32_t** table_;
};

inline int boundChunk(const Partition& partition, Chunk& chunk, PhaseBox* boxes, int32_t* boxOfPhase, int32_t* line) {
  const Bounds window = partition.windowOf(chunk);
  const int first = window.low[2], width = window.length(2), room = partition.layout.room;
  int count = 0;
  const auto enter = [&](int phase, int z, int y, int from, int to) {
    require(unsigned(phase) < unsigned(partition.layout.phases), "a cell has no phase");
    if (boxOfPhase[phase] == 0) {
      if (count >= room) return static_cast<void>(count = room + 1);
      boxes[count] = {{{z, y, from}, {z, y, to}}, phase, 0, 0, 0};
      boxOfPhase[phase] = ++count;
    }
    PhaseBox& box = boxes[boxOfPhase[phase] - 1];
    box.low[1] = std::min(box.low[1], y), box.low[2] = std::min(box.low[2], from);
    box.high[0] = z + 1, box.high[1] = std::max(box.high[1], y + 1), box.high[2] = std::max(box.high[2], to);
  };
  const int inner = std::max(0, first), outer = std::min(window.high[2], partition.layout.shape[2]);
  for (int z = window.low[0]; z < window.high[0]; ++z) {
    for (int y = window.low[1]; y < window.high[1]; ++y) {
      const int32_t* holders = partition.row(z, y);
      for (int x = first; x < inner; ++x) line[x - first] = holders[partition.fold(x, 2)];
      for (int x = inner; x < outer; x += kLanes) store(line + x - first, load<Ints>(holders + x));
      for (int x = outer; x < window.high[2]; ++x) line[x - first] = holders[partition.fold(x, 2)];
      line[width] = -1;
      for (int x = 0, start = 0; x < width; x += kLanes) {
        uint64_t ends = bitsOf((load<Ints>(line + x) != load<Ints>(line + x + 1)) & firstLanes(width - x));
        for (; ends; ends &= ends - 1) {
          const int end = x + lowestBit(ends) + 1;
          enter(line[start], z, y, first + start, first + end);
          start = end;
        }
      }
    }
  }
  for (int box = 0; box < std::min(count, room); ++box) boxOfPhase[boxes[box].phase] = 0;
  return chunk.boxes = count;
}

inline double boundPhases(Context& context, int32_t* block, int32_t* before, int32_t* here, int32_t* after,
                          int32_t* boxes) {
  const Partition partition(block, before, here, after);
  const Layout& layout = partition.layout;
  const int threads = std::min(context.threads, layout.chunks);
  const size_t width = roundUp(partition.windowOf(partition.slab()).length(2) + 2 * kLanes, 16);
  int32_t* boxOfPhase = context.scratch.boxOfPhase.reserve<int32_t>(threads * size_t(layout.phases));
  int32_t* lines = context.scratch.lines.reserve<int32_t>(threads * width);
  context.pool.run(threads, layout.chunks, [&](int chunk, int thread) {
    context.poll();
    boundChunk(partition, partition.chunks[chunk], reinterpret_cast<PhaseBox*>(boxes) + size_t(chunk) * layout.room,
               boxOfPhase + thread * size_t(layout.phases), lines + thread * width);
  });
  int most = 0;
  for (int chunk = 0; chunk < layout.chunks; ++chunk) most = std::max(most, partition.chunks[chunk].boxes);
  return most;
}

inline double copyChunks(Context& context, int32_t* block, int32_t* from, int32_t* to) {
  const Partition partition(block, to, to, to);
  const Layout& layout = partition.layout;
  context.pool.run(std::min(context.threads, layout.chunks), layout.chunks, [&](int index, int) {
    const Chunk& chunk = partition.chunks[index];
    for (int z = chunk.low[0]; z < chunk.high[0]; ++z) {
      for (int y = chunk.low[1]; y < chunk.high[1]; ++y) {
        ptrdiff_t at = partition.offset(1, z, y) + chunk.low[2];
        for (int plane = 0; plane < 6; ++plane, at += layout.shape[2]) std::copy_n(from + at, chunk.length(2), to + at);
      }
    }
  });
  return 0;
}
