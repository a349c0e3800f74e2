// Vectors of MCFLOW_LANES floats. Arithmetic is the compiler's; the few operations that it lacks are spelt out here.

constexpr int kLanes = MCFLOW_LANES;
constexpr float kInfinity = std::numeric_limits<float>::infinity();

typedef float Vec __attribute__((vector_size(4 * kLanes)));
typedef int32_t Ints __attribute__((vector_size(4 * kLanes)));  // also the result of a comparison: −1 or 0
typedef float Quad __attribute__((vector_size(16)));
typedef float Octet __attribute__((vector_size(32)));

template <class V = Vec>
inline V load(const void* from) {
  V value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

template <class V>
inline void store(void* to, V value) {
  std::memcpy(to, &value, sizeof value);
}

// Asks the cache for the words that lie `ahead` of `at`, in each of some planes. They may lie beyond their block.
// The rows of a box are too short and too far apart for the processor to foresee them.
inline void prefetchPlanes(const void* at, ptrdiff_t ahead, ptrdiff_t stride, int planes) {
  for (int plane = 0; plane < planes; ++plane) {
    __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(at) + 4 * (ahead + plane * stride)));
  }
}

inline Vec splat(float value) { return value - Vec{}; }
inline Vec absolute(Vec a) { return (Vec)((Ints)a & 0x7fffffff); }

#if defined(__aarch64__)
inline Vec lesser(Vec a, Vec b) { return vminq_f32(a, b); }
inline Vec greater(Vec a, Vec b) { return vmaxq_f32(a, b); }
inline Vec root(Vec a) { return vsqrtq_f32(a); }
inline uint64_t bitsOf(Ints test) { return vaddvq_s32(test & Ints{1, 2, 4, 8}); }
#elif MCFLOW_LANES == 16
// The masked forms, because GCC 12 takes the undefined operand of the plain ones for an uninitialised variable.
inline Vec lesser(Vec a, Vec b) { return _mm512_maskz_min_ps(0xffff, a, b); }
inline Vec greater(Vec a, Vec b) { return _mm512_maskz_max_ps(0xffff, a, b); }
inline Vec root(Vec a) { return _mm512_maskz_sqrt_ps(0xffff, a); }
inline uint64_t bitsOf(Ints test) { return _mm512_test_epi32_mask((__m512i)test, (__m512i)test); }
#elif MCFLOW_LANES == 8
inline Vec lesser(Vec a, Vec b) { return _mm256_min_ps(a, b); }
inline Vec greater(Vec a, Vec b) { return _mm256_max_ps(a, b); }
inline Vec root(Vec a) { return _mm256_sqrt_ps(a); }
inline uint64_t bitsOf(Ints test) { return _mm256_movemask_ps((Vec)test); }
#else
inline Vec lesser(Vec a, Vec b) { return _mm_min_ps(a, b); }
inline Vec greater(Vec a, Vec b) { return _mm_max_ps(a, b); }
inline Vec root(Vec a) { return _mm_sqrt_ps(a); }
inline uint64_t bitsOf(Ints test) { return _mm_movemask_ps((Vec)test); }
#endif

inline Vec clamped(Vec a, float bound) { return lesser(greater(a, splat(-bound)), splat(bound)); }

// The inverse of bitsOf, on the low bits.
inline Ints lanesOf(uint64_t bits) {
  static constexpr int32_t kBit[16] = {1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
  return (load<Ints>(kBit) & static_cast<int32_t>(bits)) == load<Ints>(kBit);
}

inline int lowestBit(uint64_t bits) { return __builtin_ctzll(bits); }

// Folds the lanes of a vector into one, by halves.
template <class Fold>
inline float across(Vec a, Fold fold) {
#if MCFLOW_LANES == 16
  a = fold(a, __builtin_shufflevector(a, a, 8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7));
  a = fold(a, __builtin_shufflevector(a, a, 4, 5, 6, 7, 0, 1, 2, 3, 8, 9, 10, 11, 12, 13, 14, 15));
  a = fold(a, __builtin_shufflevector(a, a, 2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13));
  return fold(a, __builtin_shufflevector(a, a, 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14))[0];
#elif MCFLOW_LANES == 8
  a = fold(a, __builtin_shufflevector(a, a, 4, 5, 6, 7, 0, 1, 2, 3));
  a = fold(a, __builtin_shufflevector(a, a, 2, 3, 0, 1, 6, 7, 4, 5));
  return fold(a, __builtin_shufflevector(a, a, 1, 0, 3, 2, 5, 4, 7, 6))[0];
#else
  a = fold(a, __builtin_shufflevector(a, a, 2, 3, 0, 1));
  return fold(a, __builtin_shufflevector(a, a, 1, 0, 3, 2))[0];
#endif
}

// Each lane takes the greatest of its group of four.
inline Vec mostOfQuads(Vec a) {
#if MCFLOW_LANES == 16
  a = greater(a, __builtin_shufflevector(a, a, 2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13));
  return greater(a, __builtin_shufflevector(a, a, 1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14));
#elif MCFLOW_LANES == 8
  a = greater(a, __builtin_shufflevector(a, a, 2, 3, 0, 1, 6, 7, 4, 5));
  return greater(a, __builtin_shufflevector(a, a, 1, 0, 3, 2, 5, 4, 7, 6));
#else
  a = greater(a, __builtin_shufflevector(a, a, 2, 3, 0, 1));
  return greater(a, __builtin_shufflevector(a, a, 1, 0, 3, 2));
#endif
}

inline Vec added(Vec a, Vec b) { return a + b; }
inline float least(Vec a) { return across(a, lesser); }
inline float most(Vec a) { return across(a, greater); }
inline float total(Vec a) { return across(a, added); }

// Transposes four rows of four floats.
inline void transpose(const float* from, int fromStride, float* to, int toStride) {
  const Quad a = load<Quad>(from), b = load<Quad>(from + fromStride);
  const Quad c = load<Quad>(from + 2 * fromStride), d = load<Quad>(from + 3 * fromStride);
  const Quad abLow = __builtin_shufflevector(a, b, 0, 4, 1, 5), abHigh = __builtin_shufflevector(a, b, 2, 6, 3, 7);
  const Quad cdLow = __builtin_shufflevector(c, d, 0, 4, 1, 5), cdHigh = __builtin_shufflevector(c, d, 2, 6, 3, 7);
  store(to, __builtin_shufflevector(abLow, cdLow, 0, 1, 4, 5));
  store(to + toStride, __builtin_shufflevector(abLow, cdLow, 2, 3, 6, 7));
  store(to + 2 * toStride, __builtin_shufflevector(abHigh, cdHigh, 0, 1, 4, 5));
  store(to + 3 * toStride, __builtin_shufflevector(abHigh, cdHigh, 2, 3, 6, 7));
}

// The first `count` lanes.
inline Ints firstLanes(int count) {
  static constexpr int32_t kIndex[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return load<Ints>(kIndex) < count;
}

inline int roundUp(int count, int multiple) { return (count + multiple - 1) / multiple * multiple; }
