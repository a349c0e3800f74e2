#include "levels.h"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace mcflow {

#if defined(__x86_64__)

// The CPU is asked directly, as not every toolchain has the library behind __builtin_cpu_supports.
std::vector<Level> supportedLevels() {
  std::vector<Level> levels{{"baseline", &baseline::kKernels}};
  const auto has = [](unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; };
  unsigned a, b, c, d;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !has(c, bit_OSXSAVE | bit_AVX)) return levels;
  if (!__get_cpuid_count(7, 0, &a, &b, &c, &d)) return levels;

  // Wide registers are of use only if the operating system saves them between threads.
  constexpr unsigned kYmm = 0x06, kZmm = 0xe6;
  unsigned saved;
  asm volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  if (has(saved, kYmm) && has(b, bit_AVX2 | bit_BMI)) levels.push_back({"avx2", &avx2::kKernels});
  if (has(saved, kZmm) && has(b, bit_AVX2 | bit_BMI | bit_AVX512F | bit_AVX512VL | bit_AVX512BW | bit_AVX512DQ)) {
    levels.push_back({"avx512", &avx512::kKernels});
  }
  return levels;
}

#else

std::vector<Level> supportedLevels() { return {{"neon", &baseline::kKernels}}; }

#endif

}  // namespace mcflow
