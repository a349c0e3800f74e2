// How a face of a net is cut into triangles that cannot cross. src/surface/net/triangles.ts has the argument.

// A polygon is cut into a fan from its first corner or its second, or about a point on its line.
enum Cut { kFromFirst, kFromSecond, kAboutLine };

// The point on the line keeps so many cells away from its ends, and from that of the label opposite.
constexpr float kLineInset = 0.05f;

struct FaceTables {
  const NetVertex* vertices;
  const NetFace* faces;
  const int32_t* corners;
  Quads anchors, points, normals;
  Quad spacing;
  float clearance;
};

// A face as the label below it has it, and the one above. Where they are the same, or one is no label, there is one
// sheet.
struct Sheets {
  NetFace face;
  int count, sheets;
  int32_t ids[2][8] = {};

  Sheets(const FaceTables& net, int index) : face(net.faces[index]), count(net.faces[index + 1].start - face.start) {
    bool differ = false;
    for (int k = 0; k < count; ++k) {
      const int site = net.corners[face.start + k];
      ids[0][k] = pointOfLabel(net.vertices, site, face.low > 0 ? face.low : face.high);
      ids[1][k] = face.high > 0 ? pointOfLabel(net.vertices, site, face.high) : ids[0][k];
      differ |= ids[0][k] != ids[1][k];
    }
    sheets = 1 + differ;
  }

  // The centre of the cell below the face.
  Quad origin(const FaceTables& net) const { return spatialPart(floorOfQuad(net.anchors[ids[0][0]])); }
  int simplices(int cut) const { return cut == kAboutLine ? count : std::max(1, count - 2); }

  // The place in `ids` of a simplex's corner. `count` stands for the point on the line.
  int corner(int cut, int simplex, int k) const {
    if (k == 0) return cut == kAboutLine ? count : cut;
    const int place = simplex + k + (cut == kAboutLine ? -1 : cut);
    return place == count ? 0 : place;
  }

  bool isShared(int cut, int simplex) const {
    if (sheets == 1 || cut == kAboutLine) return sheets == 1;
    for (int k = 0; k < std::min(count, 3); ++k) {
      if (ids[0][corner(cut, simplex, k)] != ids[1][corner(cut, simplex, k)]) return false;
    }
    return true;
  }
};

// A bit for each corner of a quadrilateral whose triangle with its two neighbours parts the ends of the line.
inline int partingCorners(const FaceTables& net, const int32_t* ids, Quad origin, int axis) {
  float corners[16], axes[16];
  for (int k = 0; k < 4; ++k) store(corners + 4 * k, net.points[ids[k]] - origin);
  transpose(corners, 4, axes, 4);
  const auto ahead = [](Quad a) { return __builtin_shufflevector(a, a, 1, 2, 3, 0) - a; };
  const auto behind = [](Quad a) { return __builtin_shufflevector(a, a, 3, 0, 1, 2) - a; };
  const Quad w = load<Quad>(axes + 4 * axis), u = load<Quad>(axes + 4 * ((axis + 1) % 3));
  const Quad v = load<Quad>(axes + 4 * ((axis + 2) % 3));
  const Quad both = ahead(u) * behind(v) - ahead(v) * behind(u);
  const Quad below =
      both * w + (ahead(v) * behind(w) - ahead(w) * behind(v)) * u + (ahead(w) * behind(u) - ahead(u) * behind(w)) * v;
  return bitsOfQuad((below > 4 * net.clearance) & (both - below > 4 * net.clearance));
}

// A diagonal's sag counts so much beside its length.
constexpr float kSagWeight = 20;

// Whether a quadrilateral is better cut from its first corner. A chord sags from the surface by Δn · Δx / 8, so on a
// ridge the better diagonal runs along it. Where the surface is flat, it is the shorter one. Junctions and caps have no
// normal, and may have three corners in a row, so there the diagonal splits the wider pair of angles, as Delaunay's
// does.
inline bool prefersFirst(const FaceTables& net, const int32_t* ids) {
  const auto chord = [&](int from, int to) { return (net.points[ids[to]] - net.points[ids[from]]) * net.spacing; };
  Quad normals[4];
  bool isInWall = true;
  for (int k = 0; k < 4; ++k) {
    isInWall &= net.vertices[ids[k]].links > 0;
    normals[k] = net.vertices[ids[k]].owner == net.vertices[ids[0]].owner ? net.normals[ids[k]] : -net.normals[ids[k]];
  }
  if (!isInWall) return dot(unit(chord(0, 1)) - unit(chord(2, 3)), unit(chord(1, 2)) - unit(chord(3, 0))) <= 0;
  const Quad one = chord(0, 2), other = chord(1, 3);
  const float first = dot(one, one), second = dot(other, other);
  const float sag = std::abs(dot(normals[2] - normals[0], one)) - std::abs(dot(normals[3] - normals[1], other));
  return kSagWeight * sag * std::sqrt(first + second) + first <= second;
}

// Of the cuts that keep a quadrilateral within its envelope, the better one.
inline int cutOf(const FaceTables& net, const Sheets& face) {
  if (face.count == 2 || face.face.axis == kCap) return kFromFirst;
  if (face.count > 4) return kAboutLine;
  int parting = 15;
  for (int sheet = 0; sheet < face.sheets; ++sheet) {
    parting &= partingCorners(net, face.ids[sheet], face.origin(net), face.face.axis);
  }
  const bool first = (parting & 10) == 10, second = (parting & 5) == 5;
  if (first && second) return prefersFirst(net, face.ids[0]) ? kFromFirst : kFromSecond;
  return first ? kFromFirst : second ? kFromSecond : kAboutLine;
}

// For each sheet, where its mean plane meets the line.
inline void pointsOnLine(const FaceTables& net, const Sheets& face, Quad* found) {
  const Quad origin = face.origin(net);
  const int axis = face.face.axis, u = (axis + 1) % 3, v = (axis + 2) % 3;
  float heights[2] = {};
  for (int sheet = 0; sheet < face.sheets; ++sheet) {
    const Quad first = net.points[face.ids[sheet][0]];
    Quad sum{}, area{}, edge{};
    for (int k = 1; k < face.count; ++k) {
      const Quad next = net.points[face.ids[sheet][k]] - first;
      area += cross(edge, next), sum += next, edge = next;
    }
    const Quad middle = first - origin + sum / static_cast<float>(face.count);
    const float height = middle[axis] + (area[u] * middle[u] + area[v] * middle[v]) / std::max(area[axis], 1e-3f);
    heights[sheet] = std::clamp(height, kLineInset, 1 - kLineInset);
  }
  if (face.sheets == 2 && heights[1] - heights[0] < kLineInset) {
    heights[0] = std::clamp((heights[0] + heights[1] - kLineInset) / 2, kLineInset, 1 - 2 * kLineInset);
    heights[1] = heights[0] + kLineInset;
  }
  for (int sheet = 0; sheet < face.sheets; ++sheet) found[sheet] = origin, found[sheet][axis] += heights[sheet];
}

// `frame` has the spacing, the clearance, and then the origin and the three steps of the map from cells to the world.
inline FaceTables faceTablesOf(int32_t* vertices, int32_t* faces, int32_t* corners, float* anchors, float* points,
                               float* normals, float* frame) {
  return {recordsOf<NetVertex>(vertices),
          recordsOf<NetFace>(faces),
          corners,
          {anchors},
          {points},
          {normals},
          spatialPart(load<Quad>(frame)),
          frame[3]};
}
