import { Band } from "../band/band.js";
import { Dilation } from "../band/dilation.js";
import { clamp } from "../band/fields.js";
import type { Lattice } from "../band/lattice.js";
import { Survey } from "../band/survey.js";
import { checkField } from "../core/check.js";
import { type Field, type FieldInput, withData } from "../core/grid.js";
import { checkOptions } from "../core/options.js";
import { chooseBackend } from "../kernels/choose.js";
import { checkMemory, threadsOf } from "../kernels/machine.js";
import { checkRedistancing, diffuseChecks, latticeOf, operatorChecks, redistanceChecks } from "./checks.js";
import { ClosestPoint } from "./closest-point.js";
import { chooseKernel } from "./diffusion/kernel.js";
import { LocalKernel } from "./diffusion/local.js";
import { SpectralKernel } from "./diffusion/spectral.js";
import { footprintOf, type Needs } from "./footprint.js";
import { loadLevelSet } from "./level-set.js";
import { Redistancer } from "./redistancing.js";
import type { DiffuseOptions, OperatorOptions, RedistanceOptions } from "./types.js";

/** Checks a redistancing, and finds the band that it works in. */
function bandOf(field: FieldInput, options: RedistanceOptions) {
  checkField(field);
  checkOptions(options, { ...redistanceChecks, ...operatorChecks });
  const lattice = latticeOf(field, options);
  checkRedistancing(lattice, options);
  const { redistancing = "average" } = options;
  const survey = new Survey(lattice, field.data);
  const { band: given = Infinity } = options;
  // No distance is longer than this, but a field with no boundary is the whole band away from one.
  const longest = lattice.diagonal + largestOf(field.data);
  const width = Math.min(given < 1e3 * longest ? given : longest, 1e30);
  // A source can matter from twice the band away.
  const reach = redistancing === "closestPoint" ? width : 2 * width;
  const slots = survey.around(lattice, new Dilation(lattice), reach).length;
  const needs = { slots, channels: 1, backendCopies: 0, hostCopies: 1, band: width };
  return { lattice, survey, width, reach, needs };
}

export function redistancingBytes(field: FieldInput, options: RedistanceOptions): number {
  const { lattice, needs } = bandOf(field, options);
  const { workspace, host } = footprintOf(lattice, needs);
  return workspace + host;
}

/** One redistancing, sd[u]. Without a band, a field that has no boundary becomes ± the diagonal of its box or more. */
export function redistance(field: FieldInput, options: RedistanceOptions = {}): Field {
  const { lattice, survey, width, reach, needs } = bandOf(field, options);
  const { redistancing = "average", strip = Infinity } = options;
  return withBand(field, lattice, options, needs, (band) => {
    if (redistancing === "closestPoint") {
      const { u, character } = loadLevelSet(band, field.data, survey, width);
      const closestPoint = new ClosestPoint(band.tiles);
      return band.store(
        character.distance
          ? closestPoint.redistance(u, width)
          : closestPoint.reinitialise(u, width, character.lipschitz),
      );
    }
    const u = clamp(band.load(field.data, width, survey, reach), width);
    return band.store(new Redistancer(band.tiles).apply(u, { variant: redistancing, band: u.width, strip }));
  });
}

/** One diffusion, K * u. */
export function diffuse(field: FieldInput, options: DiffuseOptions): Field {
  checkField(field);
  checkOptions(options, { ...diffuseChecks, ...operatorChecks }, ["kernel"]);
  const lattice = latticeOf(field, options);
  const kernel = chooseKernel(lattice, options.kernel, options.timeStep);
  const needs = kernel.stencil ? { slots: lattice.tiles, backendCopies: 0 } : { slots: 0, backendCopies: 1 };

  return withBand(field, lattice, options, { ...needs, channels: 0, hostCopies: 1 }, (band) => {
    if (kernel.stencil) {
      const u = band.load(field.data, 0);
      return band.store(new LocalKernel(band.tiles, kernel.stencil(kernel.timeStep)).apply(u));
    }
    const spectral = new SpectralKernel(band.tiles, kernel.name);
    spectral.values.view.set(field.data);
    spectral.apply(kernel.timeStep);
    return spectral.values.view.slice(0, lattice.cells);
  });
}

function withBand(
  field: FieldInput,
  lattice: Lattice,
  options: OperatorOptions,
  needs: Needs,
  compute: (band: Band) => Float32Array,
): Field {
  const backend = chooseBackend(options.backend);
  checkMemory(footprintOf(lattice, needs), backend);
  const workspace = backend.open(threadsOf(options));
  try {
    return withData(field, compute(new Band(lattice, workspace)));
  } finally {
    workspace.dispose();
  }
}

function largestOf(data: Float32Array | Float64Array): number {
  let largest = 0;
  for (let cell = 0; cell < data.length; cell++) largest = Math.max(largest, Math.abs(data[cell]));
  return largest;
}
