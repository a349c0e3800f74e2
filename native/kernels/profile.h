// Between a distance and its profile. src/operators/error-function.ts explains the two formulas, and fits their
// polynomials.

constexpr int kProfileTerms = 8;

inline Vec polynomial(const float* terms, Vec x) {
  Vec sum = splat(terms[kProfileTerms - 1]);
  for (int k = kProfileTerms - 2; k >= 0; --k) sum = sum * x + terms[k];
  return sum;
}

// to = f(from) where |from| < edge, and ±top elsewhere. Most vectors of a band lie wholly beyond the edge.
template <class F>
inline void mapWithin(Context& context, const Tiles& tiles, float* from, float* to, float edge, float top, F f) {
  eachSlot(context, tiles, 0, [&](int slot) {
    for (int lane = 0; lane < kCells; lane += kLanes) {
      const Vec value = load(tileOf(from, slot) + lane), flat = value < 0 ? splat(-top) : splat(top);
      const Ints near = absolute(value) < edge;
      store(tileOf(to, slot) + lane, bitsOf(near) ? (near ? clamped(f(value), top) : flat) : flat);
    }
  });
}

inline double toProfile(Context& context, const Tiles& tiles, float* u, float* to, float* terms, double scale,
                        double edge) {
  mapWithin(context, tiles, u, to, float(edge), 1, [=](Vec value) {
    const Vec x = value * float(scale), y = x * polynomial(terms, x * x);
    return y / root(1 + y * y);
  });
  return 0;
}

inline double fromProfile(Context& context, const Tiles& tiles, float* profile, float* to, float* terms, double scale,
                          double edge, double width) {
  mapWithin(context, tiles, profile, to, float(edge), float(width), [=](Vec value) {
    const Vec w = root(root(root(greater(1 - value * value, Vec{}))));
    return value * float(scale) * polynomial(terms, 1 - w);
  });
  return 0;
}
