// What every CPU of the architecture has: SSE2 on x86-64, NEON on arm64.
#include "levels.h"

#define MCFLOW_LANES 4
namespace mcflow::baseline {
#include "../kernels/all.h"
}
