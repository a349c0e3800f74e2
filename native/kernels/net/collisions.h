// Whether two triangles of a crowd come too near each other.

// Two triangles with a common edge must open by 2°.
constexpr float kLeastOpening = 0.9994f;

struct CrowdTriangle {
  Quad corners[3], normal, low, high;
  int32_t ids[3];
  int face;  // its place in the crowd
  int home;  // the one vertex that its sheet has in the cube, or −1
};

// Whether a segment comes within a clearance of a triangle: it is clipped to the prism that is so much larger.
inline bool comesNear(Quad from, Quad to, const CrowdTriangle& triangle, float clearance) {
  float enter = 0, leave = 1;
  for (int k = 0; k < 5; ++k) {
    const Quad corner = triangle.corners[k < 2 ? 0 : k - 2];
    const Quad out = k == 0   ? triangle.normal
                     : k == 1 ? -triangle.normal
                              : unit(cross(triangle.corners[(k - 1) % 3] - corner, triangle.normal));
    const float start = dot(from - corner, out) - clearance, end = dot(to - corner, out) - clearance;
    if (start > 0 && end > 0) return false;
    if (start > 0) enter = std::max(enter, start / (start - end));
    if (end > 0) leave = std::min(leave, start / (start - end));
  }
  return enter <= leave;
}

// A bit for each corner of one triangle that the other has too.
inline int commonCorners(const CrowdTriangle& one, const CrowdTriangle& other) {
  int common = 0;
  for (int k = 0; k < 3; ++k) {
    common |= ((one.ids[k] == other.ids[0]) | (one.ids[k] == other.ids[1]) | (one.ids[k] == other.ids[2])) << k;
  }
  return common;
}

// Whether one triangle has an edge, without a common corner, that comes near the other.
inline bool pierces(const CrowdTriangle& one, int common, const CrowdTriangle& other, float clearance) {
  for (int k = 0; k < 3; ++k) {
    const int next = (k + 1) % 3;
    if (!(common & (1 << k | 1 << next)) && comesNear(one.corners[k], one.corners[next], other, clearance)) return true;
  }
  return false;
}

inline bool collide(const CrowdTriangle& one, const CrowdTriangle& other, float clearance) {
  if (bitsOfQuad((one.low > other.high + clearance) | (other.low > one.high + clearance)) != 0) return false;
  const int common = commonCorners(one, other), theirs = commonCorners(other, one);
  if ((common & (common - 1)) == 0)
    return pierces(one, common, other, clearance) || pierces(other, theirs, one, clearance);
  if (common == 7) return true;
  const int apex = lowestBit(~common);
  const Quad start = one.corners[(apex + 1) % 3], edge = one.corners[(apex + 2) % 3] - start;
  const Quad a = unit(cross(edge, one.corners[apex] - start)),
             b = unit(cross(edge, other.corners[lowestBit(~theirs)] - start));
  return dot(a, b) > kLeastOpening;
}

// In 2D a segment stands as the triangle over it, whose third corner is lifted out of the plane.
inline bool segmentsCollide(const CrowdTriangle& one, const CrowdTriangle& other, float clearance) {
  const int common = commonCorners(one, other) & 3, theirs = commonCorners(other, one) & 3;
  if (common == 3) return true;
  return comesNear(one.corners[common & 1], one.corners[common != 2], other, clearance) ||
         comesNear(other.corners[theirs & 1], other.corners[theirs != 2], one, clearance);
}
