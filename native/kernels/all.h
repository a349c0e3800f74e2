// Every kernel at one vector level. A file of ../levels includes this inside its namespace, with MCFLOW_LANES set.
// clang-format off
#include "simd.h"
#include "tiles.h"
#include "lengths.h"
#include "convolve.h"
#include "modes.h"
#include "sides.h"
#include "distance_table.h"
#include "source_tree.h"
#include "gather.h"
#include "relax.h"
#include "min_plus_tree.h"
#include "min_plus_offsets.h"
#include "closest_points.h"
#include "phases.h"
#include "fairing.h"
#include "entries.h"
// clang-format on
