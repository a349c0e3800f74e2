// The share of a run that each kernel takes, and how far it is from the speed of the core's arithmetic and of its memory.
import { evolveLabelsSync, evolveSync, measure, mesh, signedDistance, toMask } from "mcflow";
import { CELLS } from "../../dist/band/lattice.js";
import { product } from "../../dist/core/grid.js";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { describe, fieldOf } from "./lib/balls.js";
import { describe as describeGrains, labelsOf, TIME_STEP } from "./lib/partitions.js";
import { peer } from "./lib/peers.js";
import { figure, heading, line, percent } from "./lib/report.js";
import { stopwatch } from "./lib/timing.js";

/** A kernel that takes less of its run is not shown. */
const LEAST_SHARE = 0.02;

const onTiles = ([tiles]) => CELLS * tiles.view[1];
const onBox = ([{ view }]) => product(view.subarray(8, 8 + view[0]));
/** A slab is as thick as word 23 of its layout says, along the axis that word 7 names. */
const onSlab = ([{ view }]) => view[23] * view[6] * (view[7] === 0 ? view[5] : 1);

/** For each kernel: the cells of a call, the bytes that it has to read and write for each, and its operations where they are fixed. */
const WORK = {
  convolve: [onTiles, 8, ([, , , , reach]) => 2 * (2 * reach + 1)],
  toProfile: [onTiles, 8],
  fromProfile: [onTiles, 8],
  combine: [onTiles, 20],
  minPlusByOffsets: [onTiles, 8],
  minPlusByTree: [onTiles, 12],
  findClosestPoints: [onTiles, 4],
  measureToQuadrics: [onTiles, 16],
  boundPhases: [onSlab, 4],
  advancePhases: [onSlab, 48],
  distanceToEdge: [onBox, 5],
  distanceToLevel: [onBox, 8],
  measureShape: [onBox, 4],
  marchCubes: [onBox, 4],
};

/** Repeats a call for some seconds, and adds up what its kernels do. */
function tally(call, seconds) {
  const backend = chooseBackend();
  const { open } = backend;
  const totals = Object.fromEntries(Object.keys(WORK).map((name) => [name, { time: 0, cells: 0, operations: 0 }]));
  backend.open = (...options) => {
    const workspace = open(...options);
    for (const [name, [cellsOf, , operationsOf]] of Object.entries(WORK)) {
      const kernel = workspace.kernels[name];
      workspace.kernels[name] = (...args) => {
        const { seconds, result } = stopwatch(() => kernel(...args));
        totals[name].time += seconds;
        totals[name].cells += cellsOf(args);
        totals[name].operations += cellsOf(args) * (operationsOf?.(args) ?? 0);
        return result;
      };
    }
    return workspace;
  };
  let whole = 0;
  while (whole < seconds) whole += stopwatch(call).seconds;
  backend.open = open;
  return { whole, totals };
}

function* runs(brief) {
  const ball = brief ? { axes: 3, size: 48, radius: 16 } : { axes: 3, size: 128, radius: 48 };
  const field = fieldOf(ball);
  const flow = (options) => () => evolveSync(field, { threads: 1, ...options });
  yield [`${describe(ball)}, explicit`, flow({ time: 4 })];
  yield [`${describe(ball)}, tolerance 0.005`, flow({ time: brief ? 10 : 100, tolerance: 0.005 })];
  for (const sample of [
    { axes: 2, grains: brief ? 40 : 1000, across: 20 },
    { axes: 3, grains: brief ? 4 : 100, across: 16 },
  ]) {
    const labels = labelsOf(sample);
    yield [describeGrains(sample), () => evolveLabelsSync(labels, { time: 10 * TIME_STEP, threads: 1 })];
  }
  const mask = toMask(field);
  yield ["signedDistance of the sphere's mask", () => signedDistance(mask, { threads: 1 })];
  yield ["signedDistance to a level", () => signedDistance(field, { level: 0, threads: 1 })];
  yield ["measure", () => measure(field)];
  yield ["mesh", () => mesh(field)];
}

export function benchKernels({ brief }) {
  const peak = peer("peak", [])?.run();
  if (!peak) return;
  heading("one core");
  line("operations on floats, a nanosecond", figure(peak.operations / 1e9));
  line("bytes of memory, a nanosecond", figure(peak.bytes / 1e9));
  for (const [name, call] of runs(brief)) {
    heading(name);
    const seconds = brief ? 0.1 : 3;
    tally(call, seconds);
    const { whole, totals } = tally(call, seconds);
    for (const [kernel, { time, cells, operations }] of Object.entries(totals)) {
      if (time < LEAST_SHARE * whole) continue;
      const memory = `${percent((WORK[kernel][1] * cells) / time / peak.bytes)} of the memory's speed`;
      const arithmetic = operations
        ? `${percent(operations / time / peak.operations)} of the arithmetic's`
        : `time for ${figure((peak.operations * time) / cells)} operations`;
      line(kernel, `${percent(time / whole)}, ${figure((1e9 * time) / cells)} ns a cell`, `${memory}; ${arithmetic}`);
    }
  }
}
