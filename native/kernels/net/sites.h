// The vertices of a net's sites, and the links between them.

// The sites of an open cube lie so far from its centre, and may move so far from there, in cells.
constexpr float kOpening = 0.2f, kOpenRoom = 0.4f;
// The two sites of a cut side lean so much of that toward their corners. At ½, the diagonals of two caps could meet.
constexpr float kLean = 0.35f;

// x, y, z and the room to move.
inline Quad anchorOf(const NetLayout& layout, const Cube& cube, int row, int slot) {
  const int y = row % (layout.size[1] + 1), z = row / (layout.size[1] + 1);
  Quad anchor = __builtin_convertvector(QuadInts{cube.x, y, z, 0}, Quad) + 0.5f;
  if (cube.core == 0) return anchor;
  const int side = slot >> 1, cut = cutCorners(cube.cells, side);
  const int corner = cut == 0 ? 0 : lowestBit(slot & 1 ? cut & (cut - 1) : cut);
  for (int axis = 0; axis < layout.axes; ++axis) {
    const float lean = cut == 0 ? 0 : corner >> axis & 1 ? kLean : -kLean;
    const float moved = anchor[axis] + kOpening * (axis != side >> 1 ? lean : side & 1 ? 1 : -1);
    anchor[axis] = std::clamp(moved, 0.5f, static_cast<float>(layout.size[axis]) + 0.5f);
  }
  return withLast(anchor, kOpenRoom);
}

// Adds what a cube holds to the counts, and makes its vertices if there is room for them.
inline void addSites(const NetTables& net, const int32_t* hasGaps, Cube& cube, int row, CubeRow& counts, Quads anchors,
                     int32_t* junctions) {
  const int axes = net.layout.axes;
  cube.vertex = counts.vertices, cube.face = counts.faces;
  for (int slot = firstSlot(cube, axes); slot < endSlot(cube, axes); ++slot) {
    int32_t spare[8];
    const int32_t* cells = cellsOfSite(cube, axes, slot, spare);
    int32_t labels[8];
    const int count = labelsAt(cells, labels);
    const int outside = cornersOf(cells, kOutside), regions = count + (cornersOf(cells, 0) != 0);
    if (regions + (outside != 0) < 2) continue;
    const bool isApart = cube.split >> slot & 1, isJunction = outside != 0 || (regions > 2 && !isApart);
    const bool isShared = count == 2 && !isApart && !isJunction;
    if (isShared && labels[0] < labels[1]) std::swap(labels[0], labels[1]);
    const int copies = isApart || (isShared && hasGaps[labels[0]] && hasGaps[labels[1]]) ? count : 1;
    for (int k = 0, site = counts.vertices; k < copies; ++k) {
      const int vertex = counts.vertices++;
      const bool moves = isJunction && regions > 1;
      counts.junctions += moves;
      if (!net.vertices) continue;
      const int front = isShared ? labels[1 - k] : count > 1 && !isApart ? kWelded : 0;
      const int links = isJunction ? -moves : ringLength(net.cases[cornersOf(cells, labels[k])]);
      net.vertices[vertex] = {site, labels[k], front, static_cast<int16_t>(links), static_cast<int16_t>(slot)};
      anchors.set(vertex, anchorOf(net.layout, cube, row, slot));
      if (moves) junctions[counts.junctions - 1] = vertex;
    }
  }
  for (int axis = 0; axis < axes; ++axis) counts.faces += hasFace(cube.cells[0], cube.cells[1 << axis]);
  counts.faces += __builtin_popcount(cappedCorners(cube, axes));
  counts.crowds += cube.core != 0 || counts.vertices > cube.vertex + 1;
}

// A junction's neighbours: those along lines where three regions meet, and then those in the walls between two.
inline void linkJunction(const NetTables& net, const Cube& cube, int vertex, const int32_t* cells, int32_t* links) {
  NetVertex& own = net.vertices[vertex];
  const int outside = cornersOf(cells, kOutside);
  int lines = 0, last = 6;
  for (int side = 0; side < 2 * net.layout.axes; ++side) {
    const int inside = kSideCorners[side] & ~outside, mine = inside & cornersOf(cells, own.owner);
    int label = own.owner, regions = (mine != 0) + (mine != inside);
    if (own.front != 0) {
      label = regions = 0;
      for (int rest = inside; rest != 0; rest &= ~cornersOf(cells, cells[lowestBit(rest)])) {
        label = std::max(label, cells[lowestBit(rest)]), ++regions;
      }
    }
    if (regions < 2) continue;
    const int site = siteBeyond(net, cube, own.slot, side), other = vertexOfLabel(net.vertices, site, label);
    const bool isLine = regions > 2 || inside != kSideCorners[side];
    if (isLine && __atomic_load_n(&net.vertices[other].links, __ATOMIC_RELAXED) < 0) {
      links[lines++] = other;
    } else {
      links[--last] = other;
    }
  }
  __atomic_store_n(&own.links, static_cast<int16_t>(-1 - lines), __ATOMIC_RELAXED);
}

// Each vertex has six links. Those that it does not need lead back to itself.
inline void linkVertex(const NetTables& net, const Cube& cube, int vertex, int32_t* links) {
  const NetVertex own = net.vertices[vertex];
  int32_t spare[8];
  const int32_t* cells = cellsOfSite(cube, net.layout.axes, own.slot, spare);
  std::fill_n(links, 6, vertex);
  if (own.links < 0) return linkJunction(net, cube, vertex, cells, links);
  const int ring = net.cases[cornersOf(cells, own.owner)];
  for (int k = 0; k < own.links; ++k) {
    links[k] = vertexOfLabel(net.vertices, siteBeyond(net, cube, own.slot, ringSide(ring, k)), own.owner);
  }
}

inline double countSites(Context& context, int32_t* layoutBlock, int32_t* rowsBlock, int32_t* cases,
                         int32_t* cubesBlock, int32_t* hasGaps) {
  NetLayout& layout = *recordsOf<NetLayout>(layoutBlock);
  CubeRow* rows = recordsOf<CubeRow>(rowsBlock);
  const NetTables net{layout, cases, recordsOf<Cube>(cubesBlock), nullptr};
  eachItem(context, layout.rows, rowsPerTask(layout), [=](int row) {
    for (int at = rows[row].cubes; at < rows[row + 1].cubes; ++at) {
      addSites(net, hasGaps, net.cubes[at], row, rows[row + 1], {}, nullptr);
      rows[row + 1].corners += countCorners(net, net.cubes[at]);
    }
  });
  int64_t corners = 0;
  for (int row = 0; row < layout.rows && (corners += rows[row + 1].corners) < 1 << 30; ++row) {
    CubeRow &before = rows[row], &next = rows[row + 1];
    next.vertices += before.vertices, next.faces += before.faces, next.corners += before.corners;
    next.junctions += before.junctions, next.crowds += before.crowds;
  }
  const CubeRow& all = rows[layout.rows];
  layout.vertices = all.vertices, layout.faces = all.faces, layout.corners = all.corners;
  layout.junctions = all.junctions, layout.crowds = all.crowds;
  return static_cast<double>(corners);
}

inline double listSites(Context& context, int32_t* layoutBlock, int32_t* rowsBlock, int32_t* cases, int32_t* cubesBlock,
                        int32_t* hasGaps, int32_t* verticesBlock, float* anchors, int32_t* links, int32_t* junctions,
                        int32_t* facesBlock, int32_t* corners, int32_t* crowdsBlock) {
  const NetLayout layout = *recordsOf<NetLayout>(layoutBlock);
  const CubeRow* rows = recordsOf<CubeRow>(rowsBlock);
  const NetTables net{layout, cases, recordsOf<Cube>(cubesBlock), recordsOf<NetVertex>(verticesBlock)};
  NetFace* faces = recordsOf<NetFace>(facesBlock);
  Crowd* crowds = recordsOf<Crowd>(crowdsBlock);
  net.vertices[layout.vertices].site = layout.vertices, faces[layout.faces].start = layout.corners;
  eachItem(context, layout.rows, rowsPerTask(layout), [=](int row) {
    CubeRow counts = rows[row];
    for (int at = counts.cubes; at < rows[row + 1].cubes; ++at) {
      addSites(net, hasGaps, net.cubes[at], row, counts, {anchors}, junctions);
    }
  });
  eachItem(context, layout.rows, rowsPerTask(layout), [=](int row) {
    CubeRow counts = rows[row];
    for (int at = counts.cubes; at < rows[row + 1].cubes; ++at) {
      const Cube& cube = net.cubes[at];
      const int end = at + 1 < layout.cubes ? net.cubes[at + 1].vertex : layout.vertices;
      for (int vertex = cube.vertex; vertex < end; ++vertex) linkVertex(net, cube, vertex, links + 6 * size_t(vertex));
      addFaces(net, cube, faces, corners, counts.corners);
      if (cube.core != 0 || end > cube.vertex + 1) listCrowd(net, cube, end, crowds[counts.crowds++]);
    }
  });
  return 0;
}
