// The records of a surface net. src/surface/net/net.ts explains the words.

constexpr int kOutside = -1;  // the phase beyond the box; the background is 0
constexpr int kCap = 3;       // in the place of a face's axis

struct NetLayout {
  int32_t size[3], axes;
  int32_t rows, cubes, vertices, faces, corners, junctions, crowds;
  // Of the mesh that is cut from the net.
  int32_t points, simplices;
};

// Where the things of one row of cubes start.
struct CubeRow {
  int32_t cubes, vertices, faces, corners, junctions, crowds;
};

struct Cube {
  int32_t cells[8];       // the phase at corner k, which lies at x = bit 0 of k, y = bit 1 and z = bit 2
  int32_t neighbours[6];  // the cube beyond side 2 × axis + end, where a wall passes that side
  int32_t x;
  int32_t core;   // the label that fills the middle of an open cube, or 0
  int32_t split;  // a bit for each of its sites at which the labels stay apart
  int32_t vertex, face;
  float abreastness;  // of labels that touch beside the background
};

struct NetVertex {
  int32_t site;   // the first vertex of its site
  int32_t owner;  // the label whose normal it has
  int32_t front;  // the label that shares it; 0 if none does, and kWelded if several may
  int16_t links;  // inside a wall, its neighbours; for a junction, −1 − the number of those along lines
  int16_t slot;   // its site's number in the cube
};
constexpr int kWelded = -1;

// A polygon of sites, whose normal points from the phase `low` to `high`. The next face's `start` ends its corners.
struct NetFace {
  int32_t start, axis, low, high;
};

// A cube of several vertices, and the faces that pass through it.
struct Crowd {
  int32_t from, to, strikes, crossing, count, faces[20];
};

template <class Record>
inline Record* recordsOf(int32_t* block) {
  return reinterpret_cast<Record*>(block);
}

// The vertex that a label has at a site, or the site's first.
inline int vertexOfLabel(const NetVertex* vertices, int site, int label) {
  for (int vertex = site + 1; vertices[vertex].site == site; ++vertex) {
    if (vertices[vertex].owner == label) return vertex;
  }
  return site;
}

// The same, where vertices that are welded count as one.
inline int pointOfLabel(const NetVertex* vertices, int site, int label) {
  return vertices[site].front == 0 ? vertexOfLabel(vertices, site, label) : site;
}

// Threads may set one flag at once.
inline void raise(int32_t* flag) { __atomic_store_n(flag, 1, __ATOMIC_RELAXED); }

// Calls visit(item) for each item below `count`. None may depend on another.
template <class Visit>
inline void eachItem(Context& context, int count, int perTask, const Visit& shared) {
  const int tasks = (count + perTask - 1) / perTask;
  context.pool.run(std::clamp(tasks / 2, 1, context.threads), tasks, [&](int task, int) {
    context.poll();
    const Visit visit = shared;  // a copy, so that no store can seem to change it
    for (int item = task * perTask, end = std::min(count, item + perTask); item < end; ++item) visit(item);
  });
}
