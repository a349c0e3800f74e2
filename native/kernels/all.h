// Every kernel at one vector level. A file of ../levels includes this inside its namespace, with MCFLOW_LANES set.
// clang-format off
#include "simd.h"
#include "tiles.h"
#include "convolve.h"
#include "modes.h"
#include "sides.h"
#include "distance_table.h"
#include "source_tree.h"
#include "gather.h"
#include "relax.h"
#include "cone.h"
#include "beams.h"
#include "feet.h"
#include "phases.h"
#include "fairing.h"
// clang-format on

#define MCFLOW_ADDRESS(name) &name,
const Kernels kKernels{MCFLOW_KERNELS(MCFLOW_ADDRESS)};
#undef MCFLOW_ADDRESS
