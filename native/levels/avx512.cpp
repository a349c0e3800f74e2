#include "levels.h"

#if defined(__x86_64__)

#if defined(__clang__)
#pragma clang attribute push(__attribute__((target("bmi,avx512f,avx512vl,avx512bw,avx512dq"))), apply_to = function)
#else
#pragma GCC target("bmi,avx512f,avx512vl,avx512bw,avx512dq")
#endif

#define MCFLOW_LANES 16
namespace mcflow::avx512 {
#include "../kernels/all.h"
}

#if defined(__clang__)
#pragma clang attribute pop
#endif

#endif
