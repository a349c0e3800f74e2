/**
 * Every kernel: what it computes, and what it takes. `npm run bindings` writes from this table the interface in
 * kernels.ts, and the entry points with their length checks in native/ and assembly/.
 */
import { bandKernels } from "./tables/band.js";
import { denseKernels } from "./tables/dense.js";
import { netKernels } from "./tables/net.js";
import type { Table } from "./tables/parameters.js";
import { partitionKernels } from "./tables/partition.js";

export const table: Table = {
  ...bandKernels,
  ...partitionKernels,
  ...denseKernels,
  ...netKernels,
};
