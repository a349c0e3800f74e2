// The mesh of the faces that bound some regions of a net.

constexpr int kFacesInBatch = 1024;

// Calls visit(sheet, simplex, behind, front) for the simplices that bound a region. `regions` numbers the phases.
template <class Visit>
inline void eachSimplex(const Sheets& face, int cut, const int32_t* regions, Visit visit) {
  const int low = regions[face.face.low], high = regions[face.face.high];
  for (int simplex = 0; simplex < face.simplices(cut); ++simplex) {
    if (face.isShared(cut, simplex)) {
      if (low != high) visit(0, simplex, low, high);
    } else {
      if (low >= 0) visit(0, simplex, low, -1);
      if (high >= 0) visit(1, simplex, -1, high);
    }
  }
}

// The sheets of a face that have a point on its line, as bits.
inline int fannedSheets(const Sheets& face, int cut, const int32_t* regions) {
  if (cut != kAboutLine) return 0;
  const bool low = regions[face.face.low] >= 0, high = regions[face.face.high] >= 0;
  return face.sheets == 1 ? low || high : low + 2 * high;
}

// `numbers` gets for each vertex the number of those before it that the mesh has. `batches` gets the first simplex and
// the first point on a line for each batch of faces.
inline double cutFaces(Context& context, int32_t* layoutBlock, int32_t* vertices, int32_t* faces, int32_t* corners,
                       float* anchors, float* points, float* normals, float* frame, int32_t* regions, int32_t* cuts,
                       int32_t* numbers, int32_t* batches) {
  NetLayout& layout = *recordsOf<NetLayout>(layoutBlock);
  const FaceTables net = faceTablesOf(vertices, faces, corners, anchors, points, normals, frame);
  const int count = layout.faces, batchCount = (count + kFacesInBatch - 1) / kFacesInBatch;
  eachItem(context, batchCount, 1, [=](int batch) {
    int simplices = 0, fans = 0;
    for (int at = batch * kFacesInBatch; at < std::min(count, (batch + 1) * kFacesInBatch); ++at) {
      const Sheets face(net, at);
      const int cut = cuts[at] = cutOf(net, face);
      eachSimplex(face, cut, regions, [&](int, int, int, int) { ++simplices; });
      fans += __builtin_popcount(fannedSheets(face, cut, regions));
      for (int sheet = 0; sheet < 2; ++sheet) {
        if (regions[sheet == 0 ? face.face.low : face.face.high] < 0) continue;
        for (int k = 0; k < face.count; ++k) raise(numbers + face.ids[sheet][k] + 1);
      }
    }
    batches[2 * batch + 2] = simplices, batches[2 * batch + 3] = fans;
  });
  for (int vertex = 0; vertex < layout.vertices; ++vertex) numbers[vertex + 1] += numbers[vertex];
  batches[1] = numbers[layout.vertices];
  for (int at = 0; at < 2 * batchCount; ++at) batches[at + 2] += batches[at];
  layout.simplices = batches[2 * batchCount], layout.points = batches[2 * batchCount + 1];
  return 0;
}

// `world` has, as doubles, the point of the cell (0, 0, 0) and the steps along x, y and z.
inline void storeInWorld(const double* world, Quad point, float* to) {
  for (int k = 0; k < 3; ++k) {
    to[k] = static_cast<float>(world[k] + world[3 + k] * point[0] + world[6 + k] * point[1] + world[9 + k] * point[2]);
  }
}

inline double listSimplices(Context& context, int32_t* layoutBlock, int32_t* vertices, int32_t* faces, int32_t* corners,
                            float* anchors, float* points, float* normals, float* frame, int32_t* regions,
                            int32_t* cuts, int32_t* numbers, int32_t* batches, double mirrors, float* placed,
                            int32_t* simplices, int32_t* sides) {
  const NetLayout layout = *recordsOf<NetLayout>(layoutBlock);
  const FaceTables net = faceTablesOf(vertices, faces, corners, anchors, points, normals, frame);
  const auto world = load<std::array<double, 12>>(frame + 4);
  eachItem(context, layout.vertices, 4096, [=](int vertex) {
    if (numbers[vertex] < numbers[vertex + 1])
      storeInWorld(world.data(), net.points[vertex], placed + 3 * size_t(numbers[vertex]));
  });
  eachItem(context, (layout.faces + kFacesInBatch - 1) / kFacesInBatch, 1, [=](int batch) {
    size_t next = batches[2 * batch];
    int fan = batches[2 * batch + 1];
    for (int at = batch * kFacesInBatch; at < std::min(layout.faces, (batch + 1) * kFacesInBatch); ++at) {
      const Sheets face(net, at);
      const int cut = cuts[at], fanned = fannedSheets(face, cut, regions);
      int32_t onLine[2] = {};
      if (fanned != 0) {
        Quad found[2] = {};
        pointsOnLine(net, face, found);
        for (int sheet = 0; sheet < 2; ++sheet) {
          if (fanned >> sheet & 1) storeInWorld(world.data(), found[sheet], placed + 3 * size_t(onLine[sheet] = fan++));
        }
      }
      eachSimplex(face, cut, regions, [&](int sheet, int simplex, int low, int high) {
        const bool isReversed = (low < high) != (mirrors != 0);
        for (int k = 0; k < layout.axes; ++k) {
          const int place = face.corner(cut, simplex, isReversed ? layout.axes - 1 - k : k);
          simplices[layout.axes * next + k] = place == face.count ? onLine[sheet] : numbers[face.ids[sheet][place]];
        }
        sides[2 * next] = std::max(low, high), sides[2 * next + 1] = std::min(low, high);
        ++next;
      });
    }
  });
  return 0;
}
