// The speed of one core: multiplications and additions of floats, unfused as in the kernels, and the bytes that a copy
// reads and writes when it is too large for any cache.
#include <chrono>
#include <cstdio>
#include <cstring>
#include <vector>

#if defined(__AVX512F__)
constexpr int kLanes = 16;
#elif defined(__AVX__)
constexpr int kLanes = 8;
#else
constexpr int kLanes = 4;
#endif
typedef float Vec __attribute__((vector_size(4 * kLanes)));

template <class Work>
double secondsOf(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

int main() {
  // Enough independent chains to fill every unit. The constants are volatile, so that nothing is folded.
  constexpr int kChains = 7, kTurns = 100'000'000, kCopies = 8;
  volatile float one = 1, nought = 0;
  const Vec factor = one - Vec{}, term = nought - Vec{};
  float total = 0;
  const double computing = secondsOf([&] {
    Vec products[kChains], sums[kChains];
    for (int k = 0; k < kChains; ++k) products[k] = sums[k] = factor * float(k + 1);
    for (int turn = 0; turn < kTurns; ++turn) {
#pragma GCC unroll 7
      for (int k = 0; k < kChains; ++k) products[k] *= factor, sums[k] += term;
    }
    for (int k = 0; k < kChains; ++k) {
      for (int lane = 0; lane < kLanes; ++lane) total += products[k][lane] + sums[k][lane];
    }
  });
  std::vector<char> from(256 << 20, 1), to(from.size(), 2);
  const double copying = secondsOf([&] {
    for (int copy = 0; copy < kCopies; ++copy, from.swap(to)) std::memcpy(to.data(), from.data(), from.size());
  });
  std::printf("{\"operations\": %g, \"bytes\": %g, \"check\": %g}\n", 2.0 * kChains * kLanes * kTurns / computing,
              2.0 * kCopies * from.size() / copying, total + to[from.size() / 2]);
}
