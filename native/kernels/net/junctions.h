// Fairing the vertices where walls meet each other or the box. src/surface/net/fairing.ts has the method.

constexpr int kOnLine = -3;  // the `links` of a junction with two neighbours along a line

// For a junction on a line, `normals` holds its tangent and its slide, and `slid` its curvature and the mean square of
// its edges. `motions` has the speed of each junction, and its next point.
inline double fairJunctions(Context& context, int32_t* layoutBlock, float* settings, int32_t* verticesBlock,
                            int32_t* links, int32_t* junctions, float* anchorsBlock, float* pointsBlock,
                            float* normalsBlock, float* slidBlock, float* termsBlock, float* motionsBlock,
                            double iterations) {
  const int count = recordsOf<NetLayout>(layoutBlock)->junctions;
  const NetVertex* vertices = recordsOf<NetVertex>(verticesBlock);
  const Quads anchors{anchorsBlock}, points{pointsBlock}, frames{normalsBlock}, curvatures{slidBlock};
  const Quads motions{motionsBlock};
  const float* bends = Terms(termsBlock, recordsOf<NetLayout>(layoutBlock)->vertices)[kBend].values;
  const FairingSettings how = load<FairingSettings>(settings);
  const Quad spacing = load<Quad>(how.spacing), toCells = perSpacing(how);

  const auto measure = [=](int junction) {
    const int vertex = junctions[junction];
    if (vertices[vertex].links != kOnLine) return;
    const int32_t* ends = links + 6 * size_t(vertex);
    const Quad a = (points[vertex] - points[ends[0]]) * spacing, b = (points[ends[1]] - points[vertex]) * spacing;
    const float perChord = 1 / std::sqrt(dot(a + b, a + b) + 1e-12f), aa = dot(a, a), bb = dot(b, b);
    frames.set(vertex, withLast((a + b) * perChord, 0.25f * how.slide * (bb - aa) * perChord));
    // With t = (a + b) / |a + b| and Δx = (b − a) / 2, t × Δx is a × b / |a + b|.
    curvatures.set(vertex, withLast(cross(a, b) * perChord, (aa + bb) / 2 + 0.1f));
  };
  const auto advance = [=](int junction) {
    const int vertex = junctions[junction], lines = -1 - vertices[vertex].links;
    const int32_t* near = links + 6 * size_t(vertex);
    const Quad here = points[vertex], anchor = anchors[vertex], offset = (here - anchor) * spacing;
    Quad pull{}, around{};
    float pulls = 0;
    for (int k = 0; k < 6; ++k) {
      const int other = near[k], kind = vertices[other].links;
      if (k < lines ? kind != kOnLine : kind <= 0) continue;
      if (k < 2 && lines == 2) {
        // The neighbour may count along the line the other way.
        const float sign = links[6 * size_t(other) + 1 - k] == vertex ? 1 : -1;
        around += curvatures[other] * Quad{sign, sign, sign, 1};
      } else {
        const Quad edge = (points[other] - here) * spacing, frame = spatialPart(frames[other]);
        const float height = dot(edge, frame);
        pull += k < lines ? edge - frame * height : frame * (height + bends[other]), ++pulls;
      }
    }
    const Quad frame = lines == 2 ? frames[vertex] : Quad{}, tangent = spatialPart(frame);
    Quad force = pull * (how.attraction / std::max(pulls, 2.0f)) - how.lineSpring * offset * toCells;
    if (around[3] > 0) {
      const Quad own = curvatures[vertex];
      force += how.lineStep * cross(spatialPart(own - around * (own[3] / around[3])), tangent);
    }
    // A line gathers speed only across itself.
    Quad speed = how.lineMomentum * motions[2 * junction] + force;
    speed -= dot(speed, tangent) * tangent;
    const Room bounds(how, anchor);
    const Quad wanted = offset + speed + frame[3] * tangent, placed = between(wanted, bounds.low, bounds.high);
    Quad point = spatialPart(anchor + placed * toCells);
    // The rim of a cap reaches no further out than the wall that leads up to it.
    const int inner = near[5];
    if (lines == 2 && vertices[vertex].front == 0 && vertices[inner].links > 0) {
      const Quad foot = bounds.low < bounds.high ? points[inner] : point;
      const float beyond = dot((point - foot) * spacing, frames[inner]);
      if (vertices[inner].owner == vertices[vertex].owner ? beyond > 0 : beyond < 0) point = foot, speed = Quad{};
    }
    motions.set(2 * junction, wanted == placed ? speed : Quad{});
    motions.set(2 * junction + 1, point);
  };
  for (int iteration = 0; iteration < iterations; ++iteration) {
    eachItem(context, count, 512, measure);
    eachItem(context, count, 512, advance);
    eachItem(context, count, 2048, [=](int junction) { points.set(junctions[junction], motions[2 * junction + 1]); });
  }
  return 0;
}
