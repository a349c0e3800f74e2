// Keeping the triangles apart in the cubes that have several vertices. src/surface/net/triangles.ts has the argument.

inline bool isOpen(const FaceTables& net, int vertex) { return net.anchors[vertex][3] < 0.5f; }

// Lists the triangles of a crowd's faces, about its cube's lowest corner, and returns their number.
inline int listTriangles(const FaceTables& net, const Crowd& crowd, CrowdTriangle* triangles) {
  const Quad origin = spatialPart(floorOfQuad(net.anchors[crowd.from]));
  int count = 0;
  for (int at = 0; at < crowd.count; ++at) {
    const Sheets face(net, crowd.faces[at]);
    const int cut = cutOf(net, face);
    Quad onLine[2] = {};
    if (cut == kAboutLine) pointsOnLine(net, face, onLine);
    for (int sheet = 0; sheet < face.sheets; ++sheet) {
      int home = -1;
      for (int k = 0; k < face.count && !isOpen(net, crowd.from); ++k) {
        if (face.ids[sheet][k] >= crowd.from && face.ids[sheet][k] < crowd.to) home = face.ids[sheet][k];
      }
      for (int simplex = 0; simplex < face.simplices(cut); ++simplex) {
        if (sheet == 1 && face.isShared(cut, simplex)) continue;
        CrowdTriangle& triangle = triangles[count];
        for (int k = 0; k < 3; ++k) {
          const int place = face.corner(cut, simplex, k);
          triangle.ids[k] = place == face.count ? -1 - 2 * at - sheet : face.ids[sheet][place];
          triangle.corners[k] = spatialPart(place == face.count ? onLine[sheet] : net.points[triangle.ids[k]]) - origin;
        }
        // A fan's triangle passes only through the cubes of its two vertices.
        const auto isHere = [&](int k) { return triangle.ids[k] >= crowd.from && triangle.ids[k] < crowd.to; };
        if (cut == kAboutLine && !isHere(1) && !isHere(2)) continue;
        Quad* corners = triangle.corners;
        if (face.count == 2) corners[2] = corners[0] + Quad{0, 0, 1, 0};
        triangle.normal = unit(cross(corners[1] - corners[0], corners[2] - corners[0]));
        triangle.low = lesserOfQuads(lesserOfQuads(corners[0], corners[1]), corners[2]);
        triangle.high = greaterOfQuads(greaterOfQuads(corners[0], corners[1]), corners[2]);
        triangle.face = at, triangle.home = home, ++count;
      }
    }
  }
  return count;
}

// A bit for each face of a crowd that has a triangle which collides with another.
inline int crossingFaces(const FaceTables& net, const Crowd& crowd, int axes) {
  CrowdTriangle triangles[256];
  const int count = listTriangles(net, crowd, triangles);
  int crossing = 0;
  for (int i = 1; i < count; ++i) {
    for (int j = 0; j < i; ++j) {
      const CrowdTriangle &one = triangles[i], &other = triangles[j];
      if (one.home == other.home && one.home >= 0) continue;
      if (axes == 2 ? segmentsCollide(one, other, net.clearance) : collide(one, other, net.clearance)) {
        crossing |= 1 << one.face | 1 << other.face;
      }
    }
  }
  return crossing;
}

// Makes one point of the vertices at a site, and says whether they were several.
inline bool weld(NetVertex* vertices, Quads points, int site) {
  if (vertices[site].front != 0 || vertices[site + 1].site != site) return false;
  Quad sum{};
  int count = 1;
  for (; vertices[site + count].site == site; ++count) sum += points[site + count] - points[site];
  points.set(site, points[site] + sum / static_cast<float>(count));
  vertices[site].front = kWelded;
  return true;
}

// The strikes after which a crowd's neighbours draw back too, and after which all go the whole way.
constexpr int kOwnStrikes = 3, kHalfStrikes = 6;

// Takes a crowd one step toward the net that cannot cross, and says whether any site has changed.
inline bool drawBack(const FaceTables& net, NetVertex* vertices, Crowd& crowd, int32_t* changed, int pass) {
  bool welds = false, moves = false;
  for (int at = 0; at < crowd.count; ++at) {
    const int face = crowd.faces[at];
    for (int k = net.faces[face].start; crowd.crossing >> at & 1 && k < net.faces[face + 1].start; ++k) {
      const int site = net.corners[k];
      if (site >= crowd.from && site < crowd.to && weld(vertices, net.points, site)) changed[site] = pass, welds = true;
    }
  }
  if (welds) return true;
  // At first an open cube takes the shape of its anchors, about the place where it is.
  const bool isOwn = ++crowd.strikes <= kOwnStrikes;
  Quad shift{};
  for (int site = crowd.from; isOwn && site < crowd.to; ++site)
    shift += net.points[vertices[site].site] - net.anchors[site];
  shift = spatialPart(shift) * (0.8f / static_cast<float>(crowd.to - crowd.from));
  for (int at = 0; at < crowd.count; ++at) {
    const int face = crowd.faces[at];
    for (int k = net.faces[face].start; crowd.crossing >> at & 1 && k < net.faces[face + 1].start; ++k) {
      const int site = net.corners[k];
      if (changed[site] == pass) moves = true;
      if (changed[site] == pass || (isOwn && (site < crowd.from || site >= crowd.to))) continue;
      const bool wasSplit = weld(vertices, net.points, site);
      const Quad anchor = net.anchors[site], point = spatialPart(net.points[site]);
      const Quad home = spatialPart(isOpen(net, site) ? anchor : floorOfQuad(anchor) + 0.5f);
      const Quad aim = point == home ? home : home + shift;
      const Quad moved = crowd.strikes > kHalfStrikes ? home : (point + aim) * 0.5f;
      if (crowd.strikes > kHalfStrikes && !wasSplit && bitsOfQuad(point != home) == 0) continue;
      net.points.set(site, moved), changed[site] = pass, moves = true;
    }
  }
  return moves;
}

// One pass over the crowds. `changed` has for each site the last pass that changed it. Returns how many drew back.
inline double separateCrowds(Context& context, int32_t* layoutBlock, int32_t* vertices, int32_t* faces,
                             int32_t* corners, float* anchors, float* points, float* normals, float* frame,
                             int32_t* crowdsBlock, int32_t* changed, double passes) {
  const NetLayout layout = *recordsOf<NetLayout>(layoutBlock);
  const FaceTables net = faceTablesOf(vertices, faces, corners, anchors, points, normals, frame);
  Crowd* crowds = recordsOf<Crowd>(crowdsBlock);
  const int pass = static_cast<int>(passes);
  eachItem(context, layout.crowds, 32, [=](int at) {
    Crowd& crowd = crowds[at];
    crowd.crossing = 0;
    if (!isOpen(net, crowd.from) && net.vertices[crowd.from].front != 0) return;
    bool isStale = pass == 0;
    for (int k = 0; k < crowd.count && !isStale; ++k) {
      const NetFace* face = net.faces + crowd.faces[k];
      for (int corner = face->start; corner < face[1].start; ++corner) isStale |= changed[net.corners[corner]] == pass;
    }
    if (isStale) crowd.crossing = crossingFaces(net, crowd, layout.axes);
  });
  int count = 0;
  for (int at = 0; at < layout.crowds; ++at) {
    if (crowds[at].crossing != 0) count += drawBack(net, recordsOf<NetVertex>(vertices), crowds[at], changed, pass + 1);
  }
  return count;
}
