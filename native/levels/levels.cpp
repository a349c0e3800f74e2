#include "levels.h"

namespace mcflow {

std::vector<Level> supportedLevels() {
#if defined(__aarch64__)
  std::vector<Level> levels{{"neon", &baseline::kKernels}};
#else
  std::vector<Level> levels{{"baseline", &baseline::kKernels}};
#endif
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) levels.push_back({"avx2", &avx2::kKernels});
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512dq")) {
    levels.push_back({"avx512", &avx512::kKernels});
  }
#endif
  return levels;
}

}  // namespace mcflow
