// Sets of a cube's corners, as bits, and the sites that they call for.

// The corners on each side of a cube.
constexpr int kSideCorners[6] = {0x55, 0xaa, 0x33, 0xcc, 0x0f, 0xf0};

// An entry of the table of src/surface/net/cases.ts, which has one for each set of corners.
inline int ringSide(int entry, int k) { return (entry >> (3 * k)) & 7; }
inline int ringLength(int entry) { return (entry >> 18) & 7; }
inline int tangleOf(int entry) { return entry >> 21; }

inline int cornersOf(const int32_t* cells, int phase) {
  return bitsOfQuad(load<QuadInts>(cells) == phase) | bitsOfQuad(load<QuadInts>(cells + 4) == phase) << 4;
}

inline int labelledCorners(const int32_t* cells) {
  return bitsOfQuad(load<QuadInts>(cells) > 0) | bitsOfQuad(load<QuadInts>(cells + 4) > 0) << 4;
}

inline bool hasFace(int one, int other) { return one != other && std::max(one, other) > 0; }

// The corners that share an edge with some others.
inline int cornersBeside(int set) {
  return (set & 0x55) << 1 | (set & 0xaa) >> 1 | (set & 0x33) << 2 | (set & 0xcc) >> 2 | (set & 15) << 4 | set >> 4;
}

// Where a label has just a diagonal of a side, it is joined across it, and cuts off the other two corners. These are
// returned. Of two such labels the higher has that right.
inline int cutCorners(const int32_t* cells, int side) {
  const int axis = side >> 1, a = (side & 1) << axis;
  const int b = a | 1 << (axis + 1) % 3, c = a | 1 << (axis + 2) % 3, d = b | c;
  if (cells[a] == cells[b] || cells[a] == cells[c] || cells[d] == cells[b] || cells[d] == cells[c]) return 0;
  const int one = cells[a] == cells[d] ? cells[a] : 0, other = cells[b] == cells[c] ? cells[b] : 0;
  return std::max(one, other) <= 0 ? 0 : one > other ? 1 << b | 1 << c : 1 << a | 1 << d;
}

// A closed cube has the one site 0. An open one has the site 2 × side on each side, and the next too on a side that
// is cut. In 2D only side 4 counts. This is the site on a side that lies by the edge between two corners.
inline int slotAt(const Cube& cube, int axes, int side, int edge) {
  if (cube.core == 0) return 0;
  if (axes == 2) side = 4, edge = (edge | edge >> 4) & 15;
  const int cut = cutCorners(cube.cells, side);
  return 2 * side + ((cut & (cut - 1) & edge) != 0);
}

// The phases around a site, as the corners of a cube of its own. In an open cube that is the frustum between a side
// and the core. Where the side is cut, each of its two sites sees one of the corners that were cut off.
inline const int32_t* cellsOfSite(const Cube& cube, int axes, int slot, int32_t* cells) {
  if (cube.core == 0) return cube.cells;
  const int side = slot >> 1, cut = cutCorners(cube.cells, side);
  const int hidden = slot & 1 ? cut & -cut : cut & (cut - 1), joined = lowestBit(kSideCorners[side] & ~cut);
  for (int k = 0; k < 8; ++k) {
    const int corner = axes == 2 ? k & 3 : k;
    const bool isShown = kSideCorners[side] >> corner & 1 && (cut != 0 || !(slot & 1));
    cells[k] = isShown ? cube.cells[hidden >> corner & 1 ? joined : corner] : cube.core;
  }
  return cells;
}

inline int firstSlot(const Cube& cube, int axes) { return cube.core != 0 && axes == 2 ? 8 : 0; }
inline int endSlot(const Cube& cube, int axes) { return cube.core == 0 ? 1 : axes == 2 ? 10 : 12; }

// Lists the labels of a cube, and returns their number.
inline int labelsAt(const int32_t* cells, int32_t* labels) {
  int count = 0;
  for (int rest = labelledCorners(cells); rest != 0; rest &= ~cornersOf(cells, labels[count++])) {
    labels[count] = cells[lowestBit(rest)];
  }
  return count;
}

// Whether some corners have the background and several labels.
inline bool hasSeam(const int32_t* cells, int corners) {
  const int labelled = labelledCorners(cells) & corners;
  if (labelled == 0 || (cornersOf(cells, 0) & corners) == 0) return false;
  return (labelled & ~cornersOf(cells, cells[lowestBit(labelled)])) != 0;
}

// Whether two labels share a face.
inline bool hasContact(const int32_t* cells) {
  const int labelled = labelledCorners(cells);
  for (int rest = labelled, own; rest != 0; rest &= ~own) {
    own = cornersOf(cells, cells[lowestBit(rest)]);
    if (cornersBeside(own) & labelled & ~own) return true;
  }
  return false;
}

// The label that is most in need of the core: the most tangled, and of those the lowest, which loses on the sides.
inline int coreOf(const int32_t* cells, const int32_t* cases) {
  int core = 0, worst = 0;
  for (int rest = labelledCorners(cells), own; rest != 0; rest &= ~own) {
    const int label = cells[lowestBit(rest)];
    own = cornersOf(cells, label);
    const int tangle = tangleOf(cases[own]);
    if (tangle > worst || (tangle == worst && label < core)) core = label, worst = tangle;
  }
  return core;
}

// The corners of an open cube that have a cap.
inline int cappedCorners(const Cube& cube, int axes) {
  return cube.core == 0 || axes == 2 ? 0 : 0xff & ~cornersOf(cube.cells, cube.core);
}
