// Keeping the volume of each label at that of its cells. src/surface/net/fairing.ts has the method.

// The sums are made in so many parts whatever the threads, so that they round alike.
constexpr int kVolumeParts = 8;

// The most by which a vertex moves at a time, in cells. It keeps a label with few free vertices from raising a bump.
constexpr float kLongestGrowth = 0.1f;

// A label is short, or over, if it lacks more than this share of its volume.
constexpr double kVolumeTolerance = 0.02;

// Once they are summed, `slope` becomes the label's multiplier, and `faces` the growth that it asks of its junctions.
struct VolumeSums {
  double volume, slope, faces;
};

// The flux of the position through one sheet of a face, over the number of axes.
inline float fluxOf(const FaceTables& net, const int32_t* ids, int count) {
  const Quad first = net.points[ids[0]], second = net.points[ids[1]];
  if (count == 2) return cross(first, second - first)[2] / 2;
  if (count == 4) {
    return dot(prefersFirst(net, ids) ? first : second,
               cross(net.points[ids[2]] - first, net.points[ids[3]] - second)) /
           6;
  }
  Quad edge = second - first, sum = edge, area{};
  for (int k = 2; k < count; ++k) {
    const Quad next = net.points[ids[k]] - first;
    area += cross(edge, next), sum += next, edge = next;
  }
  return dot(first + sum / static_cast<float>(count), area) / 6;
}

// A grain of a few cells has hardly a vertex that is no junction. So each face of a label that is short pushes its
// junctions along its own normal, which is the gradient of the volume.
inline void growJunctions(const FaceTables& net, const FairingSettings& how, int faces, const VolumeSums* sums) {
  const Quad toCells = perSpacing(how);
  for (int at = 0; at < faces; ++at) {
    const float growth = static_cast<float>(sums[net.faces[at].low].faces - sums[net.faces[at].high].faces);
    if (growth == 0) continue;
    const Sheets face(net, at);
    const Quad first = net.points[face.ids[0][0]];
    Quad edge = net.points[face.ids[0][1]] - first, area = face.count == 2 ? cross(edge, Quad{0, 0, 2, 0}) : Quad{};
    for (int k = 2; k < face.count; ++k) {
      const Quad next = net.points[face.ids[0][k]] - first;
      area += cross(edge, next), edge = next;
    }
    const Quad push = area * (growth / static_cast<float>(2 * face.count));
    for (int k = 0; k < face.count; ++k) {
      const int vertex = face.ids[0][k];
      if (net.vertices[vertex].links >= 0 || vertex != face.ids[1][k]) continue;
      const Quad anchor = net.anchors[vertex], offset = (net.points[vertex] + push - anchor) * net.spacing;
      const Room bounds(how, anchor);
      net.points.set(vertex, spatialPart(anchor + between(offset, bounds.low, bounds.high) * toCells));
    }
  }
}

// Adds to the height of each vertex its part of what its labels lack, and returns how many were short or over. It goes
// between `weighWalls` and `moveWalls`.
inline double restoreVolumes(Context& context, int32_t* layoutBlock, float* settings, int32_t* verticesBlock,
                             int32_t* facesBlock, int32_t* corners, float* anchors, float* pointsBlock,
                             float* normalsBlock, float* slidBlock, float* termsBlock, double phaseCount, float* cells,
                             int32_t* sumsBlock) {
  const NetLayout layout = *recordsOf<NetLayout>(layoutBlock);
  const NetVertex* vertices = recordsOf<NetVertex>(verticesBlock);
  const Quads normals{normalsBlock}, slid{slidBlock};
  const FaceTables net{vertices, recordsOf<NetFace>(facesBlock), corners, {anchors}, {pointsBlock},
                       normals,  load<Quad>(settings),           0};
  const Terms terms(termsBlock, layout.vertices);
  float *heights = terms[kHeight].values, *growths = terms[kGrowth].values;
  const size_t phases = static_cast<size_t>(phaseCount);
  VolumeSums* all = recordsOf<VolumeSums>(sumsBlock);
  const auto partOf = [](int count, int part) { return static_cast<int>(int64_t{count} * part / kVolumeParts); };

  eachItem(context, kVolumeParts, layout.faces < 4096 ? kVolumeParts : 1, [=](int part) {
    VolumeSums* sums = all + part * phases;
    std::fill_n(sums, phases, VolumeSums{});
    for (int at = partOf(layout.faces, part), end = partOf(layout.faces, part + 1); at < end; ++at) {
      const Sheets face(net, at);
      const float flux = fluxOf(net, face.ids[0], face.count);
      ++sums[face.face.low].faces, ++sums[face.face.high].faces;
      sums[face.face.low].volume += flux;
      sums[face.face.high].volume -= face.sheets == 1 ? flux : fluxOf(net, face.ids[1], face.count);
    }
    for (int at = partOf(layout.vertices, part), end = partOf(layout.vertices, part + 1); at < end; ++at) {
      const NetVertex vertex = vertices[at];
      if (vertex.links <= 0 || (vertex.front > 0 && vertex.site != at)) continue;
      const float slope = slid[at][3] * normals[at][3] * growths[at];
      sums[vertex.owner].slope += slope, sums[vertex.front].slope += slope;
    }
  });
  const double cell = settings[0] * settings[1] * settings[2];
  int unmet = 0;
  for (size_t phase = 0; phase < phases; ++phase) {
    VolumeSums& sum = all[phase];
    for (size_t part = 1; part < kVolumeParts; ++part) {
      const VolumeSums& more = all[part * phases + phase];
      sum.volume += more.volume, sum.slope += more.slope, sum.faces += more.faces;
    }
    const double lack = phase > 0 ? cells[phase] - sum.volume : 0;
    const bool isUnmet = sum.faces > 0 && std::abs(lack) > kVolumeTolerance * cells[phase];
    sum.slope = sum.slope > 0 ? lack * cell / sum.slope : 0;
    sum.faces = isUnmet ? std::clamp(static_cast<float>(lack / sum.faces), -kLongestGrowth, kLongestGrowth) : 0;
    unmet += isUnmet;
  }
  if (unmet > 0) growJunctions(net, load<FairingSettings>(settings), layout.faces, all);
  eachItem(context, layout.vertices, 4096, [=](int at) {
    const NetVertex vertex = vertices[at];
    if (vertex.links <= 0) return;
    // Between two labels, each asks for the move that would do alone.
    const float wanted =
        static_cast<float>(all[vertex.owner].slope - all[vertex.front].slope) * (vertex.front > 0 ? 0.5f : 1);
    heights[at] += std::clamp(wanted * growths[at], -kLongestGrowth, kLongestGrowth) * normals[at][3];
  });
  return unmet;
}
