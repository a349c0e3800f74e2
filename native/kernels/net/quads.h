// A point or a direction is one quad at every vector level, since a vertex's neighbours lie anywhere.

typedef int32_t QuadInts __attribute__((vector_size(16)));

struct Quads {
  float* values;
  Quad operator[](int item) const { return load<Quad>(values + 4 * static_cast<size_t>(item)); }
  void set(int item, Quad value) const { store(values + 4 * static_cast<size_t>(item), value); }
};

inline int bitsOfQuad(QuadInts test) {
#if defined(__aarch64__)
  return vaddvq_s32(test & QuadInts{1, 2, 4, 8});
#else
  return _mm_movemask_ps((Quad)test);
#endif
}

inline Quad lesserOfQuads(Quad a, Quad b) { return a < b ? a : b; }
inline Quad greaterOfQuads(Quad a, Quad b) { return a > b ? a : b; }
inline Quad between(Quad a, Quad low, Quad high) { return lesserOfQuads(greaterOfQuads(a, low), high); }
inline Quad spatialPart(Quad a) { return (Quad)((QuadInts)a & QuadInts{-1, -1, -1, 0}); }
inline Quad withLast(Quad a, float last) { return a[3] = last, a; }
inline Quad floorOfQuad(Quad a) { return __builtin_convertvector(__builtin_convertvector(a, QuadInts), Quad); }
inline Quad turn(Quad a) { return __builtin_shufflevector(a, a, 1, 2, 0, 3); }
inline Quad cross(Quad a, Quad b) { return turn(a * turn(b) - turn(a) * b); }

inline float sumOfQuad(Quad a) {
  const Quad halves = a + __builtin_shufflevector(a, a, 2, 3, 0, 1);
  return halves[0] + halves[1];
}

inline float dot(Quad a, Quad b) { return sumOfQuad(a * b); }
inline Quad unit(Quad a) { return a * (1 / std::sqrt(dot(a, a) + 1e-20f)); }

// Turns four quads into their x, their y, their z and their last numbers, or back.
inline void transposeQuads(Quad* quads) {
  transpose(reinterpret_cast<float*>(quads), 4, reinterpret_cast<float*>(quads), 4);
}

inline Quad rootOfQuad(Quad a) {
#if defined(__aarch64__)
  return vsqrtq_f32(a);
#else
  return _mm_sqrt_ps(a);
#endif
}
