// One implicit step by DCT, on each backend, against FFTW called from C. Plans and tables are made beforehand.
import { backends } from "mcflow";
import { Lattice } from "../../dist/band/lattice.js";
import { Tiles } from "../../dist/band/tiles.js";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { SpectralKernel } from "../../dist/operators/diffusion/spectral.js";
import { sharedFftw } from "../lib/fftw.js";
import { peer } from "./lib/peers.js";
import { boxName, heading, noteMissing, show, showTime } from "./lib/report.js";
import { interleave, ratios, stopwatch } from "./lib/timing.js";

const TIME_STEP = 5;

/** As the peer does, it diffuses 1 plus the slowest mode along the last axis. */
function diffusing(backend, { axes, size }, steps) {
  const run = () => {
    const workspace = chooseBackend(backend).open(1);
    try {
      const lattice = new Lattice(Array(axes).fill(size), Array(axes).fill(1), false);
      const tiles = new Tiles(lattice, workspace);
      tiles.commit();
      const kernel = new SpectralKernel(tiles, "implicit");
      kernel.apply(TIME_STEP);
      const row = Float32Array.from({ length: size }, (_, x) => 1 + Math.cos((Math.PI * (x + 0.5)) / size));
      for (let cell = 0; cell < lattice.cells; cell += size) kernel.values.view.set(row, cell);
      const { seconds } = stopwatch(() => {
        for (let step = 0; step < steps; step++) kernel.apply(TIME_STEP);
      });
      return { seconds: seconds / steps, corner: kernel.values.view[0] };
    } finally {
      workspace.dispose();
    }
  };
  return { name: `mcflow, ${backend}`, run };
}

function exactCorner({ size }, steps) {
  return 1 + Math.cos(Math.PI / (2 * size)) / (1 + TIME_STEP * (2 - 2 * Math.cos(Math.PI / size))) ** steps;
}

export function benchDct({ rounds, brief }) {
  const boxes = [128, 1024, 509]
    .map((size) => ({ axes: 2, size }))
    .concat([64, 128].map((size) => ({ axes: 3, size })));
  process.env.MCFLOW_FFTW_LIBRARY ||= sharedFftw() ?? "";
  for (const { name, available, reason } of backends()) if (!available) noteMissing(`the ${name} backend: ${reason}`);
  const names = backends().flatMap(({ name, available }) => (available ? [name] : []));
  for (const box of brief ? [boxes[0], boxes[3]] : boxes) {
    heading(`a DCT step on ${boxName(box)}`);
    const steps = Math.ceil((brief ? 5e5 : 1e7) / box.size ** box.axes);
    const fftw = peer("FFTW from C", [box.axes, box.size, TIME_STEP, steps]);
    const [theirs, ...ours] = interleave([fftw, ...names.map((name) => diffusing(name, box, steps))], rounds);
    for (const outcome of [theirs, ...ours].filter(Boolean)) {
      const error = Math.abs(outcome.corner - exactCorner(box, steps));
      showTime(outcome, `error ${error.toExponential(1)} after ${steps} steps`);
    }
    for (const outcome of theirs ? ours : []) show(`times faster: ${outcome.name}`, ratios(theirs, outcome));
  }
}
