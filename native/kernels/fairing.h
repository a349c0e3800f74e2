namespace guide {
// Fairing the walls of a surface net. src/surface/fairing.ts has the method and the layout. A vertex is one quad at
// every vector level, since its neighbours lie anywhere.

typedef int64_t QuadHalves __attribute__((vector_size(16)));
typedef int32_t QuadInts __attribute__((vector_size(16)));

inline Quad lesserOfQuads(Quad a, Quad b) { return a < b ? a : b; }
inline Quad greaterOfQuads(Quad a, Quad b) { return a > b ? a : b; }
inline Quad spatialPart(Quad a) { return (Quad)((QuadInts)a & QuadInts{-1, -1, -1, 0}); }

// In every lane.
inline Quad dot(Quad a, Quad b) {
  const Quad products = a * b, halves = products + __builtin_shufflevector(products, products, 2, 3, 0, 1);
  return halves + __builtin_shufflevector(halves, halves, 1, 0, 3, 2);
}

inline Quad turn(Quad a) { return __builtin_shufflevector(a, a, 1, 2, 0, 3); }

// A quad for each vertex.
struct Quads {
  float* values;
  Quad operator[](int vertex) const { return load<Quad>(values + 4 * static_cast<size_t>(vertex)); }
  void set(int vertex, Quad value) const { store(values + 4 * static_cast<size_t>(vertex), value); }
  float& last(int vertex) const { return values[4 * static_cast<size_t>(vertex) + 3]; }
};

constexpr int kBatch = 256;

struct Rings {
  int count;
  const int32_t *starts, *neighbours;

  Rings(int32_t* starts, int32_t* rings, double vertices)
      : count(static_cast<int>(vertices)), starts(starts), neighbours(rings) {}

  // Calls visit(first, last) on batches of vertices. The visitor is copied, so that no store can seem to change it.
  template <class Visit>
  void inBatches(Context& context, const Visit& shared) const {
    inRanges(context, threadsFor(context, count / 32), 0, (count + kBatch - 1) / kBatch, [&](int first, int last, int) {
      const Visit visit = shared;
      for (int batch = first; batch < last; ++batch) visit(kBatch * batch, std::min(count, kBatch * (batch + 1)));
    });
  }

  // Calls visit(vertex, from, to) for each vertex that has a ring.
  template <class Visit>
  void each(Context& context, Visit visit) const {
    inBatches(context, [visit, starts = starts](int first, int last) {
      for (int vertex = first; vertex < last; ++vertex) {
        if (starts[vertex] < starts[vertex + 1]) visit(vertex, starts[vertex], starts[vertex + 1]);
      }
    });
  }
};

inline double weighGuide(Context& context, int32_t* startsBlock, int32_t* ringsBlock, float* settings,
                         float* anchorsBlock, float* pointsBlock, float* normalsBlock, float* spareBlock,
                         float* termsBlock, double count) {
  const Rings rings(startsBlock, ringsBlock, count);
  const Quads anchors{anchorsBlock}, points{pointsBlock};
  const Quads normals{normalsBlock}, samples{spareBlock}, terms{termsBlock};
  const Quad spacing = load<Quad>(settings);
  const float sparing = settings[17], spring = settings[18], turningSpring = settings[19];
  const float core = settings[20], firmness = settings[21];

  rings.each(context, [=](int vertex, int from, int to) {
    const Quad here = points[vertex];
    // The edges' cross products, turned back by one axis, and their second moments xx, yy, zz and xy, yz, zx.
    Quad area{}, squares{}, products{}, edge = points[rings.neighbours[to - 1]] - here;
    for (int at = from; at < to; ++at) {
      const Quad next = points[rings.neighbours[at]] - here;
      area += edge * turn(next) - turn(edge) * next;
      squares += next * next, products += next * turn(next), edge = next;
    }
    // In 2D the normal is the chord, turned.
    area = to - from == 2 ? __builtin_shufflevector(edge - (points[rings.neighbours[from]] - here), here, 1, 0, 3, 3) *
                                Quad{1, -1, 0, 0}
                          : turn(area);
    const Quad normal = area / std::sqrt(dot(area, area)[0] + 1e-20f);
    const Quad rises = dot(normal, squares * normal + (products + products) * turn(normal));
    const float square = dot(squares, Quad{1, 1, 1, 1})[0] + 1e-3f;
    const float offset = dot(here - anchors[vertex] * spacing, normal)[0];
    const float depth = std::sqrt(dot(normal * spacing, normal * spacing)[0] + 1e-3f);
    const float mean = square / static_cast<float>(to - from) + 0.1f;
    const float beyond = offset - std::min(std::max(offset, -core * depth), core * depth);
    const float strain = offset / (depth * std::sqrt(depth)) + firmness * beyond;
    samples.set(vertex, Quad{mean, 2 * rises[0] / square, strain, 1});
    normals.set(vertex, Quad{normal[0], normal[1], normal[2], normals.last(vertex)});
  });
  rings.each(context, [=](int vertex, int from, int to) {
    Quad sum{};
    for (int at = from; at < to; ++at) sum += samples[rings.neighbours[at]];
    const Quad own = samples[vertex], mean = (sum + own) / (sum[3] + 1);
    const float turning = mean[1];
    const float stiffness = sum[3] > 0 ? 1 / (1 + sparing * turning) : 0;
    const float share = sum[3] > 0 ? own[0] / sum[0] : 0;
    const float pull = (spring + turningSpring * turning) * mean[2];
    terms.set(vertex, Quad{stiffness, share, pull, 1 / static_cast<float>(to - from)});
  });
  return 0;
}

inline double fairGuide(Context& context, int32_t* startsBlock, int32_t* ringsBlock, float* settings,
                        float* anchorsBlock, float* pointsBlock, float* normalsBlock, float* spareBlock,
                        float* termsBlock, double count) {
  const Rings rings(startsBlock, ringsBlock, count);
  const Quads anchors{anchorsBlock}, points{pointsBlock};
  const Quads normals{normalsBlock}, slid{spareBlock}, terms{termsBlock};
  const Quad spacing = load<Quad>(settings);
  const Quad lowest = load<Quad>(settings + 4), highest = load<Quad>(settings + 8);
  const float inset = settings[12], slack = settings[13];
  const float step = settings[14], momentum = settings[15], slide = settings[16];

  rings.each(context, [=](int vertex, int from, int to) {
    const Quad here = points[vertex], normal = spatialPart(normals[vertex]), term = terms[vertex];
    Quad sum{};
    for (int at = from; at < to; ++at) sum += points[rings.neighbours[at]] - here;
    const Quad laplacian = sum * term[3], curvature = dot(laplacian, normal);
    const Quad moved = here + (laplacian - curvature * normal) * slide;
    slid.set(vertex, Quad{moved[0], moved[1], moved[2], curvature[0] * term[0]});
  });
  const auto boxOf = [=](int vertex) {
    const Quad anchor = anchors[vertex];
    const Quad cube = __builtin_convertvector(__builtin_convertvector(anchor, QuadInts), Quad);
    return std::pair{greaterOfQuads(greaterOfQuads(anchor - anchor[3], cube + inset) * spacing - slack, lowest),
                     lesserOfQuads(lesserOfQuads(anchor + anchor[3], cube + (1 - inset)) * spacing + slack, highest)};
  };
  rings.inBatches(context, [=](int first, int last) {
    // Few vertices leave their boxes. They are listed without a branch, and put back afterwards.
    int escaped[kBatch], escapes = 0;
    for (int vertex = first; vertex < last; ++vertex) {
      const int from = rings.starts[vertex], to = rings.starts[vertex + 1];
      if (from == to) continue;
      const Quad own = slid[vertex], normal = normals[vertex], term = terms[vertex];
      float around = 0;
      for (int at = from; at < to; ++at) around += slid.last(rings.neighbours[at]);
      const float speed = momentum * normal[3] + step * (own[3] - term[1] * around) - term[2];
      const Quad wanted = spatialPart(own + normal * speed);
      points.set(vertex, wanted);
      normals.last(vertex) = speed;
      const auto [low, high] = boxOf(vertex);
      const auto beyond = (QuadHalves)((wanted < low) | (wanted > high));
      escaped[escapes] = vertex, escapes += (beyond[0] | beyond[1]) != 0;
    }
    for (int k = 0; k < escapes; ++k) {
      const int vertex = escaped[k];
      const auto [low, high] = boxOf(vertex);
      const Quad wanted = points[vertex], normal = spatialPart(normals[vertex]);
      const Quad clamped = lesserOfQuads(greaterOfQuads(wanted, low), high);
      // What the box took from the move along the normal is made up along the axes that are still free.
      const Quad lost = dot(wanted - clamped, normal), way = lost * normal;
      const Quad free = (((way > 0) & (clamped < high)) | ((way < 0) & (clamped > low))) ? normal : Quad{};
      const Quad placed = lesserOfQuads(greaterOfQuads(clamped + lost * free / (dot(free, free) + 0.02f), low), high);
      points.set(vertex, placed);
      normals.last(vertex) -= dot(wanted - placed, normal)[0];
    }
  });
  return 0;
}
}  // namespace guide
using guide::fairGuide, guide::weighGuide;
