// Fairing the walls of a surface net. src/surface/net/fairing.ts has the method. Points are in cells, and all else in
// units of the finest spacing.

// The sums of some values over the links of four vertices.
inline Quad sumsOverLinks(const float* values, const int32_t* links) {
  Quad sums{};
  for (int k = 0; k < 6; ++k) {
    sums += Quad{values[links[k]], values[links[6 + k]], values[links[12 + k]], values[links[18 + k]]};
  }
  return sums;
}

inline double relaxWalls(Context& context, int32_t* layoutBlock, float* settings, int32_t* links, float* termsBlock,
                         double iterations) {
  const int count = recordsOf<NetLayout>(layoutBlock)->vertices, quads = (count + 3) / 4;
  const Terms terms(termsBlock, count);
  const Quads heights = terms[kHeight], speeds = terms[kSpeed], bends = terms[kBend], rests = terms[kRestBend];
  const Quads gains = terms[kGain], ownShares = terms[kOwnShare], shares = terms[kShare], pulls = terms[kPull];
  const Quads lowest = terms[kLowest], highest = terms[kHighest];
  const float momentum = load<FairingSettings>(settings).momentum;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    eachItem(context, quads, 1024, [=](int at) {
      bends.set(at, rests[at] + gains[at] * (sumsOverLinks(heights.values, links + 24 * size_t(at)) - 6 * heights[at]));
    });
    eachItem(context, quads, 1024, [=](int at) {
      const Quad force = ownShares[at] * bends[at] - shares[at] * sumsOverLinks(bends.values, links + 24 * size_t(at));
      const Quad height = between(heights[at] + (momentum * speeds[at] + force - pulls[at]), lowest[at], highest[at]);
      speeds.set(at, height - heights[at]), heights.set(at, height);
    });
  }
  return 0;
}

// Puts an offset within its bounds. What they take from it along the normal is made up along the axes that are free.
inline Quad placeWithin(Quad wanted, Quad normal, Quad low, Quad high) {
  const Quad clamped = between(wanted, low, high);
  if (bitsOfQuad(clamped != wanted) == 0) return wanted;
  const float lost = dot(wanted - clamped, normal);
  const Quad way = lost * normal;
  const Quad free = (((way > 0) & (clamped < high)) | ((way < 0) & (clamped > low))) ? normal : Quad{};
  return between(clamped + free * (lost / (dot(free, free) + 0.02f)), low, high);
}

// Two sheets may slide so many times their gap past each other.
constexpr float kSlip = 3;

// Keeps the sheets of two labels no nearer than the least gap, and the more exactly face to face the nearer they are.
inline void keepApart(const FairingSettings& how, const Room& bounds, Quad across, Quad& one, Quad& other) {
  const Quad spacing = load<Quad>(how.spacing), stretched = across * spacing;
  const float gap = dot(other - one, across), spare = gap - how.leastGap * std::sqrt(dot(stretched, stretched));
  const Quad aside = other - one - across * gap;
  const float kept = std::clamp(kSlip * spare / std::sqrt(dot(aside, aside) + 1e-12f), 0.0f, 1.0f);
  const Quad half = (across * std::min(spare, 0.0f) + aside * (1 - kept)) * 0.5f;
  const Quad step = how.leastGap * spacing * unit(stretched);
  const Quad ahead = greaterOfQuads(step, Quad{}), behind = lesserOfQuads(step, Quad{});
  one = placeWithin(one + half, across, bounds.low - behind, bounds.high - ahead);
  other = placeWithin(other - half, across, bounds.low + ahead, bounds.high + behind);
}

// The heights then count from the new points. The two sheets of a contact go their own ways while `widestContact` is 0.
// After that they are one, unless they have come further apart than it: then the labels only graze, and stay apart.
inline double moveWalls(Context& context, int32_t* layoutBlock, float* settings, int32_t* verticesBlock,
                        float* anchorsBlock, float* pointsBlock, float* normalsBlock, float* slidBlock,
                        float* termsBlock) {
  const int count = recordsOf<NetLayout>(layoutBlock)->vertices;
  NetVertex* vertices = recordsOf<NetVertex>(verticesBlock);
  const Quads anchors{anchorsBlock}, points{pointsBlock}, normals{normalsBlock}, slid{slidBlock};
  float* heights = Terms(termsBlock, count)[kHeight].values;
  const FairingSettings how = load<FairingSettings>(settings);
  const Quad spacing = load<Quad>(how.spacing), toCells = perSpacing(how);
  eachItem(context, count, 1024, [=](int site) {
    if (vertices[site].links <= 0 || vertices[site].site != site) return;
    const Quad anchor = anchors[site];
    const Room bounds(how, anchor);
    if (vertices[site + 1].site != site) {
      const Quad normal = spatialPart(normals[site]);
      const Quad offset =
          placeWithin(spatialPart(slid[site]) + heights[site] * normal, normal, bounds.low, bounds.high);
      points.set(site, spatialPart(anchor + offset * toCells)), slid.set(site, withLast(offset, slid[site][3]));
      heights[site] = 0;
      return;
    }
    Quad offsets[8];
    int copies = 0;
    for (int vertex = site; vertices[vertex].site == site; ++vertex) {
      const Quad normal = spatialPart(normals[vertex]), shift = (anchors[vertex] - anchor) * spacing;
      const Quad wanted = spatialPart(slid[vertex]) + shift + heights[vertex] * normal;
      offsets[copies++] = placeWithin(wanted, normal, bounds.low, bounds.high);
    }
    const auto across = [&](int one, int other) {
      return unit(spatialPart(normals[site + one] - normals[site + other]));
    };
    if (vertices[site].front != 0 && how.widestContact > 0) {
      const Quad way = across(0, 1);
      if (dot(offsets[1] - offsets[0], way) > how.widestContact * std::sqrt(dot(way * spacing, way * spacing))) {
        vertices[site].front = vertices[site + 1].front = 0;
      } else {
        offsets[0] = offsets[1] = (offsets[0] + offsets[1]) * 0.5f;
      }
    }
    for (int one = 0; vertices[site].front == 0 && one + 1 < copies; ++one) {
      for (int other = one + 1; other < copies; ++other) {
        keepApart(how, bounds, across(one, other), offsets[one], offsets[other]);
      }
    }
    for (int k = 0, vertex = site; k < copies; ++k, ++vertex) {
      points.set(vertex, spatialPart(anchor + offsets[k] * toCells));
      slid.set(vertex, withLast(offsets[k] - (anchors[vertex] - anchor) * spacing, slid[vertex][3]));
      heights[vertex] = 0;
    }
  });
  return 0;
}
