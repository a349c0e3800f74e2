// The numbers that src/operators/weighted-curvature.ts writes, and the gradient ξ of the tension
// (src/operators/wulff.ts).

struct LawHeader {
  float tension, mobility, forcing;  // where no grid is given
  float round;                       // ξ = round × n + a mean of the vertices
  float sharpness, hourglass, kink;
  float diffusivity;  // the largest μ g of any cell, for which the stages are stable
};

// Vectors are z, y, x, and without `Three` have no z.
template <bool Three>
struct Law : LawHeader {
  static constexpr int kFirst = Three ? 0 : 1;
  float per[3];  // one over the spacing

  Law(const Tiles& tiles, const float* numbers, int vertices)
      : LawHeader(load<LawHeader>(numbers)), vertices_(numbers + 8), count_(vertices) {
    for (int k = 0; k < 3; ++k) per[k] = 1 / tiles.spacing[std::max(0, k + tiles.axes - 3)];
  }

  // Sets the normal n of a gradient, and ξ(n). Both are 0 where the field is flat.
  __attribute__((always_inline)) void turn(const Vec* rise, Vec* normal, Vec* xi) const {
    Vec squared = rise[1] * rise[1] + rise[2] * rise[2];
    if (Three) squared += rise[0] * rise[0];
    const Vec inverse = 1 / (root(squared) + 1e-4f);
    for (int k = kFirst; k < 3; ++k) normal[k] = rise[k] * inverse, xi[k] = round * normal[k];
    if (count_ == 0) return;

    // A vertex weighs (1 − sharpness × its depth below the highest)⁸, which is nearly an exponential.
    Vec highest = splat(-kInfinity), sum{}, mean[3] = {};
    for (int v = 0; v < count_; ++v) highest = greater(highest, heightOf(v, normal));
    for (int v = 0; v < count_; ++v) {
      Vec weight = greater(1 - (highest - heightOf(v, normal)) * sharpness, splat(1e-2f));
      weight *= weight, weight *= weight, weight *= weight;
      sum += weight;
      for (int k = kFirst; k < 3; ++k) mean[k] += weight * vertices_[3 * v + k];
    }
    const Vec share = 1 / sum;
    for (int k = kFirst; k < 3; ++k) xi[k] += mean[k] * share;
  }

 private:
  Vec heightOf(int v, const Vec* normal) const {
    const Vec height = vertices_[3 * v + 1] * normal[1] + vertices_[3 * v + 2] * normal[2];
    return Three ? height + vertices_[3 * v] * normal[0] : height;
  }

  const float* vertices_;
  int count_;
};

// Calls run(law, first, last) on ranges of slots.
template <class Run>
inline void withLaw(Context& context, const Tiles& tiles, const float* numbers, double vertices, Run run) {
  require(tiles.axes <= 3, "the weighted curvature has at most three axes");
  inRanges(context, threadsFor(context, tiles.count), kFirstSlot, tiles.count, [&](int first, int last, int) {
    if (tiles.axes == 3) return run(Law<true>(tiles, numbers, int(vertices)), first, last);
    run(Law<false>(tiles, numbers, int(vertices)), first, last);
  });
}
