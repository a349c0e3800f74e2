#include "levels.h"

#if defined(__x86_64__)

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("avx2,bmi"))), apply_to = function)
#else
#pragma GCC target("avx2,bmi")
#endif

#define MCFLOW_LANES 8
namespace mcflow::avx2 {
#include "../kernels/all.h"
}

#if defined(__clang__)
#pragma clang attribute pop
#endif

#endif
