// The faces of a net, as polygons of sites.

struct NetTables {
  NetLayout layout;
  const int32_t* cases;
  Cube* cubes;
  NetVertex* vertices;
};

inline int siteAt(const NetTables& net, const Cube& cube, int slot) {
  int vertex = cube.vertex;
  if (cube.core != 0) {
    while (net.vertices[vertex].slot != slot) ++vertex;
  }
  return vertex;
}

inline int siteBy(const NetTables& net, const Cube& cube, int side, int edge) {
  return siteAt(net, cube, slotAt(cube, net.layout.axes, side, edge));
}

// The site that lies beyond one side of a site's own cube of phases.
inline int siteBeyond(const NetTables& net, const Cube& cube, int slot, int side) {
  const int base = slot >> 1;
  if (cube.core == 0 || side == base || net.layout.axes == 2) {
    const Cube& other = net.cubes[cube.neighbours[side]];
    if (net.layout.axes == 2) return siteBy(net, other, 4, kSideCorners[side ^ 1]);
    return siteAt(net, other, 2 * (side ^ 1) + (slot & 1));
  }
  const int edge = kSideCorners[base] & kSideCorners[side];
  return slotAt(cube, 3, base, edge) == slot ? siteBy(net, cube, side, edge) : siteAt(net, cube, slot ^ 1);
}

// The sites of the face across the line that leaves a cube's lowest corner, anticlockwise about that axis.
inline int polygonOfLine(const NetTables& net, const Cube& cube, int axis, int32_t* sites) {
  if (net.layout.axes == 2) {
    const int side = 2 - 2 * axis;
    sites[1 - axis] = siteBy(net, cube, 4, kSideCorners[side]);
    sites[axis] = siteBeyond(net, cube, 0, side);
    return 2;
  }
  const int u = 2 * ((axis + 1) % 3), v = 2 * ((axis + 2) % 3), exits[4] = {u, v, u + 1, v + 1};
  const Cube* around = &cube;
  int count = 0;
  for (int k = 0; k < 4; ++k) {
    const int entry = exits[(k + 3) & 3] ^ 1, exit = exits[k], edge = kSideCorners[entry] & kSideCorners[exit];
    if (around->core != 0) sites[count++] = siteBy(net, *around, entry, edge);
    sites[count++] = siteBy(net, *around, exit, edge);
    around = net.cubes + around->neighbours[exit];
  }
  return count;
}

// The sites of the cap between an open cube's core and a corner, anticlockwise as seen from that corner.
inline int polygonOfCap(const NetTables& net, const Cube& cube, int corner, int32_t* sites) {
  const int step = __builtin_popcount(corner) & 1 ? 1 : 2;
  int count = 0;
  for (int k = 0, axis = 0; k < 3; ++k, axis = (axis + step) % 3) {
    for (int turns = 1; turns <= 2; ++turns) {
      const int edge = 1 << corner | 1 << (corner ^ 1 << (axis + turns * step) % 3);
      // What lies past this polygon may be another thread's.
      const int site = siteBy(net, cube, 2 * axis + (corner >> axis & 1), edge);
      if (turns == 1 || site != sites[count - 1]) sites[count++] = site;
    }
  }
  return count;
}

// The number of corners that `addFaces` will write. It counts the open cubes around a line as `polygonOfLine` does.
inline int countCorners(const NetTables& net, const Cube& cube) {
  int count = 0;
  for (int axis = 0; axis < net.layout.axes; ++axis) {
    if (!hasFace(cube.cells[0], cube.cells[1 << axis])) continue;
    count += 2 * (net.layout.axes - 1);
    if (net.layout.axes == 2) continue;
    const int u = 2 * ((axis + 1) % 3), v = 2 * ((axis + 2) % 3);
    const Cube &one = net.cubes[cube.neighbours[u]], &other = net.cubes[cube.neighbours[v]];
    count += (cube.core != 0) + (one.core != 0) + (other.core != 0) + (net.cubes[one.neighbours[v]].core != 0);
  }
  const int capped = cappedCorners(cube, net.layout.axes);
  for (int side = 0; capped != 0 && side < 6; ++side) {
    const int cut = cutCorners(cube.cells, side), onSide = capped & kSideCorners[side];
    count += __builtin_popcount(onSide) + (cut == 0 ? 0 : __builtin_popcount(onSide & ~cut));
  }
  return count;
}

inline void addFaces(const NetTables& net, const Cube& cube, NetFace* faces, int32_t* corners, int32_t& start) {
  NetFace* face = faces + cube.face;
  for (int axis = 0; axis < net.layout.axes; ++axis) {
    if (!hasFace(cube.cells[0], cube.cells[1 << axis])) continue;
    *face++ = {start, axis, std::max(cube.cells[0], 0), std::max(cube.cells[1 << axis], 0)};
    start += polygonOfLine(net, cube, axis, corners + start);
  }
  for (int rest = cappedCorners(cube, net.layout.axes); rest != 0; rest &= rest - 1) {
    *face++ = {start, kCap, cube.core, std::max(cube.cells[lowestBit(rest)], 0)};
    start += polygonOfCap(net, cube, lowestBit(rest), corners + start);
  }
}

inline void listCrowd(const NetTables& net, const Cube& cube, int end, Crowd& crowd) {
  crowd.from = cube.vertex, crowd.to = end;
  int caps = cube.face;
  for (int corner = 0; corner < 1 << net.layout.axes; ++corner) {
    for (int axis = 0; axis < net.layout.axes; ++axis) {
      if (corner >> axis & 1 || !hasFace(cube.cells[corner], cube.cells[corner | 1 << axis])) continue;
      const Cube* owner = &cube;
      for (int k = 0; k < 3; ++k) owner = corner >> k & 1 ? net.cubes + owner->neighbours[2 * k + 1] : owner;
      int face = owner->face;
      for (int k = 0; k < axis; ++k) face += hasFace(owner->cells[0], owner->cells[1 << k]);
      crowd.faces[crowd.count++] = face, caps += corner == 0;
    }
  }
  for (int rest = cappedCorners(cube, net.layout.axes); rest != 0; rest &= rest - 1)
    crowd.faces[crowd.count++] = caps++;
}
