// The cubes of eight cell centres that a wall passes through, and what kind of sites each has.

// As `Runs` has them.
struct RunTables {
  const int32_t *rows, *starts, *phases;
};

// The last place from `from` to before `to` whose value is at most some other, or else the first.
inline int lastAtMost(const int32_t* values, int value, int from, int to) {
  for (int count = to - from; count > 1; count -= count / 2) from += values[from + count / 2] <= value ? count / 2 : 0;
  return from;
}

// Follows the runs of the four rows of cells around a row of cubes. Counts its cubes, and lists them if given where.
inline int walkCubeRow(const NetLayout& layout, const int32_t* starts, const int32_t* phases, const int32_t* runRows,
                       int row, Cube* cubes) {
  const int width = layout.size[0], height = layout.size[1];
  int32_t runs[4], origins[4], before[4], column[4];
  for (int k = 0; k < 4; ++k) {
    const int y = row % (height + 1) - 1 + (k & 1), z = layout.axes == 3 ? row / (height + 1) - 1 + (k >> 1) : 0;
    runs[k] = y < 0 || y >= height || z < 0 || z >= layout.size[2] ? -1 : runRows[z * height + y];
    origins[k] = runs[k] < 0 ? 0 : starts[runs[k]];
    column[k] = kOutside;
  }
  int count = 0;
  for (int x = 0, next; x <= width; x = next) {
    next = x < width ? width : width + 1;
    for (int k = 0; k < 4; ++k) {
      before[k] = column[k], column[k] = kOutside;
      if (runs[k] < 0 || x == width) continue;
      runs[k] += starts[runs[k] + 1] - origins[k] == x;
      column[k] = phases[runs[k]];
      next = std::min(next, starts[runs[k] + 1] - origins[k]);
    }
    bool isMixed = false, changes = false;
    for (int k = 0; k < 4; ++k) isMixed |= hasFace(column[0], column[k]), changes |= hasFace(before[k], column[k]);
    const int found = isMixed ? next - x : changes;
    for (int step = 0; cubes && step < found; ++step) {
      Cube& cube = cubes[count + step];
      for (int k = 0; k < 4; ++k)
        cube.cells[2 * k] = step > 0 ? column[k] : before[k], cube.cells[2 * k + 1] = column[k];
      cube.x = x + step;
    }
    count += found;
  }
  return count;
}

inline int rowsPerTask(const NetLayout& layout) { return std::max(1, 4096 / (layout.size[0] + 16)); }

inline double countCubes(Context& context, int32_t* layoutBlock, int32_t* runRows, int32_t* starts, int32_t* phases,
                         int32_t* rowsBlock) {
  NetLayout& layout = *recordsOf<NetLayout>(layoutBlock);
  CubeRow* rows = recordsOf<CubeRow>(rowsBlock);
  eachItem(context, layout.rows, rowsPerTask(layout),
           [=](int row) { rows[row + 1].cubes = walkCubeRow(layout, starts, phases, runRows, row, nullptr); });
  int64_t total = 0;
  for (int row = 1; row <= layout.rows; ++row) rows[row].cubes = static_cast<int32_t>(total += rows[row].cubes);
  layout.cubes = rows[layout.rows].cubes;
  return static_cast<double>(total);
}

// The cells that count to each side of a cube, the cubes that count each way along a seam, and the bound for their
// mean. Two directions at 105° have this.
constexpr int kReach = 2, kSeamSteps = 12;
constexpr float kAbreast = 1.5f;

// How far the labels of a cube lie side by side, rather than face to face. The first moment of a label's cells around
// the cube points into it, and this is the square of the sum of those directions: 2 for the halves of a cut ball, and 0
// for two balls that touch.
inline float abreastness(const NetLayout& layout, const RunTables& runs, int row, const Cube& cube) {
  const int width = layout.size[0], height = layout.size[1], y = row % (height + 1), z = row / (height + 1);
  int32_t labels[8];
  const int count = labelsAt(cube.cells, labels), layers = layout.axes == 3 ? 2 * kReach : 1;
  QuadInts moments[8] = {};
  for (int k = 0; k < layers; ++k) {
    for (int j = -kReach; j < kReach; ++j) {
      const int slice = std::clamp(z + k - kReach, 0, layout.size[2] - 1);
      const int32_t* ends = runs.rows + slice * height + std::clamp(y + j, 0, height - 1);
      const int origin = runs.starts[ends[0]];
      int run = lastAtMost(runs.starts, origin + cube.x - kReach, ends[0], ends[1]);
      QuadInts phases{};
      for (int i = 0; i < 2 * kReach; ++i) {
        run += runs.starts[run + 1] == origin + std::clamp(cube.x + i - kReach, 0, width - 1);
        phases[i] = runs.phases[run];
      }
      for (int place = 0; place < count; ++place) {
        const int own = bitsOfQuad(phases == labels[place]), cells = __builtin_popcount(own);
        const int along = 3 * ((own >> 3) - (own & 1)) + (own >> 2 & 1) - (own >> 1 & 1);
        moments[place] += QuadInts{along, (2 * j + 1) * cells, (2 * k + 1 - layers) * cells, 0};
      }
    }
  }
  Quad sum{};
  for (int k = 0; k < count; ++k) sum += unit(__builtin_convertvector(moments[k], Quad));
  return dot(sum, sum);
}

// Whether the labels lie abreast along the seam through a cube. One cube alone would decide by the lattice's steps.
inline bool isAbreast(const Cube* cubes, const Cube& cube, int axes) {
  float sum = cube.abreastness, count = 1;
  for (int first = 0; axes == 3 && first < 6; ++first) {
    if (!hasSeam(cube.cells, kSideCorners[first])) continue;
    const Cube* along = &cube;
    for (int step = 0, side = first; step < kSeamSteps && side < 6; ++step) {
      along = cubes + along->neighbours[side];
      sum += along->abreastness, ++count;
      const int entry = side ^ 1;
      for (side = 0; side < 6 && (side == entry || !hasSeam(along->cells, kSideCorners[side]));) ++side;
    }
  }
  return sum > kAbreast * count;
}

inline double listCubes(Context& context, int32_t* layoutBlock, int32_t* runRows, int32_t* starts, int32_t* phases,
                        int32_t* rowsBlock, int32_t* cases, int32_t* cubesBlock, int32_t* hasGaps) {
  const NetLayout layout = *recordsOf<NetLayout>(layoutBlock);
  const CubeRow* rows = recordsOf<CubeRow>(rowsBlock);
  Cube* cubes = recordsOf<Cube>(cubesBlock);
  eachItem(context, layout.rows, rowsPerTask(layout), [=](int row) {
    if (rows[row].cubes < rows[row + 1].cubes)
      walkCubeRow(layout, starts, phases, runRows, row, cubes + rows[row].cubes);
  });
  eachItem(context, layout.rows, rowsPerTask(layout), [=](int row) {
    const int from = rows[row].cubes, to = rows[row + 1].cubes;
    for (int side = 2; side < 2 * layout.axes; ++side) {
      const int other = row + (side & 1 ? 1 : -1) * (side < 4 ? 1 : layout.size[1] + 1);
      if (other < 0 || other >= layout.rows) continue;
      for (int at = from, near = rows[other].cubes; at < to && near < rows[other + 1].cubes;) {
        const int ahead = cubes[near].x - cubes[at].x;
        cubes[at].neighbours[side] = near;
        at += ahead >= 0, near += ahead <= 0;
      }
    }
    for (int at = from; at < to; ++at) {
      Cube& cube = cubes[at];
      cube.neighbours[0] = at - 1, cube.neighbours[1] = at + 1;
      cube.core = coreOf(cube.cells, cases);
      if (hasSeam(cube.cells, 0xff) && hasContact(cube.cells))
        cube.abreastness = abreastness(layout, {runRows, starts, phases}, row, cube);
    }
  });
  eachItem(context, layout.cubes, 4096, [=](int at) {
    Cube& cube = cubes[at];
    if (!hasSeam(cube.cells, 0xff)) return;
    const bool mayJoin = cube.abreastness > 0 && isAbreast(cubes, cube, layout.axes);
    for (int slot = firstSlot(cube, layout.axes); slot < endSlot(cube, layout.axes); ++slot) {
      int32_t spare[8];
      const int32_t* cells = cellsOfSite(cube, layout.axes, slot, spare);
      if (!hasSeam(cells, 0xff) || (mayJoin && hasContact(cells))) continue;
      cube.split |= 1 << slot;
      for (int k = 0; k < 8; ++k) raise(hasGaps + std::max(cells[k], 0));
    }
  });
  return 0;
}
