// The kernels are compiled once for each set of vector instructions, and one is chosen at run time. Each file of this
// folder includes every other header before it widens the target, so that no shared inline function, which the linker
// may keep for all levels, holds an instruction that the CPU lacks.
#pragma once

#include <vector>

#include "../kernels/signatures.h"
#include "../shuffle.h"

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace mcflow {

namespace baseline {
extern const Kernels kKernels;
}
namespace avx2 {
extern const Kernels kKernels;
}
namespace avx512 {
extern const Kernels kKernels;
}

struct Level {
  const char* name;
  const Kernels* kernels;
};

// The levels that this CPU and its operating system support, narrowest first.
std::vector<Level> supportedLevels();

}  // namespace mcflow
