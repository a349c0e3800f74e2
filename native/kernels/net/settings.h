// What the kernels of fairing share: its settings, the terms of a round, and the bounds of a vertex.

struct FairingSettings {
  float spacing[4], size[4];
  float inset, leastGap, widestContact;
  float step, momentum, slide, sparing, leastStiffness, spring, turningSpring, firmness;
  float attraction, lineStep, lineSpring, lineMomentum;
};

// The terms of a round's equation for the heights of the vertices. Each is a plane with a number for each vertex.
enum Term { kHeight, kSpeed, kBend, kRestBend, kGain, kOwnShare, kShare, kPull, kLowest, kHighest, kGrowth };

struct Terms {
  float* values;
  size_t stride;
  Terms(float* values, int vertices) : values(values), stride(static_cast<size_t>(roundUp(vertices, 4))) {}
  Quads operator[](Term term) const { return {values + term * stride}; }
};

// Where a vertex may go, as lengths from its anchor: in its cube, within its room, and on any wall that its anchor is
// on.
struct Room {
  Quad low, high;
  Room(const FairingSettings& how, Quad anchor) {
    const Quad cube = floorOfQuad(anchor), end = load<Quad>(how.size) + 0.5f, spacing = load<Quad>(how.spacing);
    const QuadInts isFree = (anchor > 0.5f) & (anchor < end);
    const Quad first = greaterOfQuads(greaterOfQuads(cube, Quad{} + 0.5f) + how.inset, anchor - anchor[3]);
    const Quad last = lesserOfQuads(lesserOfQuads(cube + 1, end) - how.inset, anchor + anchor[3]);
    low = isFree ? (first - anchor) * spacing : Quad{}, high = isFree ? (last - anchor) * spacing : Quad{};
  }
};

inline Quad perSpacing(const FairingSettings& how) { return spatialPart(1 / withLast(load<Quad>(how.spacing), 1)); }
