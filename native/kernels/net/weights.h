// The terms of a round of fairing, for four vertices at a time. src/surface/net/fairing.ts has the method.

// Volume is lost where the surface turns, so flat parts take only a fifth as much of the move that gives it back.
inline Quad shareOfGrowth(Quad turning) { return (turning + 0.004f) / (turning + 0.02f); }

// The x, y and z of four vectors.
struct Vectors {
  Quad axes[4];

  Quad& operator[](int axis) { return axes[axis]; }
  Quad dot(const Vectors& other) const {
    return axes[0] * other.axes[0] + axes[1] * other.axes[1] + axes[2] * other.axes[2];
  }

  static Vectors of(Quad a, Quad b, Quad c, Quad d) {
    Vectors vectors{{a, b, c, d}};
    return transposeQuads(vectors.axes), vectors;
  }

  void storeAt(Quads to, int first) {
    transposeQuads(axes);
    for (int k = 0; k < 4; ++k) to.set(first + k, axes[k]);
  }
};

inline QuadInts linksOfFour(const NetVertex* four) {
  return QuadInts{four[0].links, four[1].links, four[2].links, four[3].links};
}

// `normals` gets the normal and the depth of a cell along it; `slid` the offset from the anchor after sliding, and the
// area; `samples` the mean square of the edges, the turning, the strain of the spring, and 1. It takes four vertices at
// a time, and what it finds for those outside the walls is either 0 or not used.
inline double weighWalls(Context& context, int32_t* layoutBlock, float* settings, int32_t* verticesBlock,
                         int32_t* links, float* anchorsBlock, float* pointsBlock, float* normalsBlock, float* slidBlock,
                         float* samplesBlock, float* termsBlock) {
  const NetLayout layout = *recordsOf<NetLayout>(layoutBlock);
  const NetVertex* vertices = recordsOf<NetVertex>(verticesBlock);
  const Quads anchors{anchorsBlock}, points{pointsBlock}, normals{normalsBlock}, slid{slidBlock}, samples{samplesBlock};
  const Terms terms(termsBlock, layout.vertices);
  const FairingSettings how = load<FairingSettings>(settings);
  const Quad spacing = load<Quad>(how.spacing);

  eachItem(context, (layout.vertices + 3) / 4, 256, [=](int four) {
    const int first = 4 * four;
    const int32_t* rings = links + 6 * size_t(first);
    const QuadInts degree = linksOfFour(vertices + first), isWall = degree > 0;
    const auto across = [](const auto& quad) { return Vectors::of(quad(0), quad(1), quad(2), quad(3)); };
    const auto edgeTo = [=](int k, int link) { return (points[rings[6 * k + link]] - points[first + k]) * spacing; };
    Vectors edges[6], sum{}, normal{}, last = across([=](int k) { return edgeTo(k, std::max(degree[k] - 1, 0)); });
    Quad square = Quad{} + 1e-3f, rises{};
    for (int link = 0; link < 6; ++link) {
      Vectors& next = edges[link] = across([=](int k) { return edgeTo(k, link); });
      for (int axis = 0; axis < 3; ++axis) {
        const int u = (axis + 1) % 3, v = (axis + 2) % 3;
        normal[axis] += last[u] * next[v] - last[v] * next[u], sum[axis] += next[axis];
      }
      square += next.dot(next), last = next;
    }
    // In 2D the normal is the chord, turned.
    if (layout.axes == 2) normal = {{2 * (edges[0][1] - edges[1][1]), 2 * (edges[1][0] - edges[0][0])}};
    const Quad size = rootOfQuad(normal.dot(normal) + 1e-20f), perSize = 1 / size;
    const Quad perLink = isWall ? 1 / __builtin_convertvector(degree, Quad) : Quad{};
    Vectors offset = across([=](int k) { return (points[first + k] - anchors[first + k]) * spacing; }), scaled;
    for (int axis = 0; axis < 3; ++axis) normal[axis] *= perSize, scaled[axis] = normal[axis] * how.spacing[axis];
    for (const Vectors& edge : edges) rises += edge.dot(normal) * edge.dot(normal);
    const Quad curvature = sum.dot(normal) * perLink, depth = rootOfQuad(scaled.dot(scaled) + 1e-3f);
    const Quad relative = offset.dot(normal) / depth, squared = relative * relative;
    const Quad strain = relative * (1 / rootOfQuad(depth) + how.firmness * depth * squared * squared);
    Vectors low, high, sample{{square * perLink + 0.1f, 2 * rises / square, strain, Quad{} + 1}};
    for (int k = 0; k < 4; ++k) {
      const Room bounds(how, anchors[first + k]);
      low[k] = bounds.low, high[k] = bounds.high, sample[k] = isWall ? sample[k] : Quad{};
    }
    transposeQuads(low.axes), transposeQuads(high.axes);
    Quad lowest{}, highest{};
    for (int axis = 0; axis < 3; ++axis) {
      const Quad along = normal[axis], moved = offset[axis] += (sum[axis] * perLink - curvature * along) * how.slide;
      lowest += (between(moved - depth * along, low[axis], high[axis]) - moved) * along;
      highest += (between(moved + depth * along, low[axis], high[axis]) - moved) * along;
    }
    normal[3] = depth, offset[3] = size * 0.25f;
    sample.storeAt(samples, first), normal.storeAt(normals, first), offset.storeAt(slid, first);
    terms[kRestBend].set(four, curvature), terms[kGain].set(four, perLink);
    terms[kLowest].set(four, isWall ? lowest : Quad{}), terms[kHighest].set(four, isWall ? highest : Quad{});
  });
  eachItem(context, (layout.vertices + 3) / 4, 512, [=](int four) {
    const int first = 4 * four;
    Vectors own, sum;
    for (int k = 0; k < 4; ++k) {
      const int32_t* ring = links + 6 * size_t(first + k);
      own[k] = samples[first + k];
      sum[k] = (samples[ring[0]] + samples[ring[1]]) + (samples[ring[2]] + samples[ring[3]]) +
               (samples[ring[4]] + samples[ring[5]]);
    }
    transposeQuads(own.axes), transposeQuads(sum.axes);
    const Quad unused = 6 - __builtin_convertvector(linksOfFour(vertices + first), Quad);
    for (int k = 0; k < 4; ++k) sum[k] -= unused * own[k];
    const QuadInts diffuses = (own[3] > 0) & (sum[3] > 0);
    const Quad perSample = own[3] / (sum[3] + 1), turning = (sum[1] + own[1]) * perSample;
    const Quad stiffness =
        diffuses ? how.leastStiffness + (1 - how.leastStiffness) / (1 + how.sparing * turning) : Quad{};
    const Quad share = diffuses ? own[0] / sum[0] : Quad{};
    terms[kHeight].set(four, Quad{});
    terms[kRestBend].set(four, terms[kRestBend][four] * stiffness);
    terms[kGain].set(four, terms[kGain][four] * stiffness);
    terms[kShare].set(four, how.step * share);
    terms[kOwnShare].set(four, how.step * (1 + unused * share));
    terms[kPull].set(four, (how.spring + how.turningSpring * turning) * (sum[2] + own[2]) * perSample);
    terms[kGrowth].set(four, shareOfGrowth(turning));
  });
  return 0;
}
