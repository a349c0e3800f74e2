/** A flow of labels as callers get it: on finer cells if they ask, and with a warning about what its cells cannot carry. */

import { calibration } from "../calibration/flows.js";
import { checkLabels } from "../core/check.js";
import { describe, FlowError, mustBe, short } from "../core/errors.js";
import { type Grid, product } from "../core/grid.js";
import { mappedRun, type Plan } from "../core/plan.js";
import { dense } from "../core/views.js";
import { checkRunOptions } from "../flows/checks.js";
import type { LabelFlow } from "../flows/multiphase/flow.js";
import { labelChecks, planPartition, thinnestKept } from "../flows/multiphase/plan.js";
import { scheduleOf } from "../flows/multiphase/temperature.js";
import type { LabelResult } from "../flows/types.js";
import { chooseBackend } from "../kernels/choose.js";
import { checkMemory } from "../kernels/machine.js";
import { latticeOf } from "../operators/checks.js";
import { Inspection } from "./inspect.js";
import { Subdivision } from "./subdivide.js";

type Options = LabelFlow["options"];

/** The least that a flow of labels needs. */
const BYTES_PER_CELL = 24;

export function planGrowth(labels: Grid, options: Options, framed = false): Plan<LabelResult> {
  checkLabels(labels);
  checkRunOptions(options, labelChecks, framed);
  const { refine = 1 } = options;
  const subdivision = refine > 1 ? new Subdivision(labels, refine) : undefined;
  const plan = subdivision
    ? planOnFinerCells(labels, subdivision, options, framed)
    : planPartition(labels, options, framed);
  // The first call of a series has said it.
  const isQuiet = options.time === 0 || options.state !== undefined;
  let own: string[] | undefined;
  const finished = ({ warning, ...result }: LabelResult): LabelResult => {
    for (const nucleus of (subdivision && result.nuclei?.values()) ?? [])
      nucleus.centre = nucleus.centre.map((at, axis) => (labels.shape[axis] > 1 ? (at + 0.5) / refine - 0.5 : at));
    const all = [...(own ?? []), ...(warning ? [warning] : [])];
    return all.length > 0 ? { ...result, warning: all.join("; and ") } : result;
  };
  return {
    bytes: plan.bytes,
    start(saved) {
      own ??= isQuiet ? [] : unresolved(labels, subdivision?.box ?? labels, options);
      return mappedRun(plan.start(saved), finished);
    },
  };
}

function planOnFinerCells(
  labels: Grid,
  subdivision: Subdivision,
  options: Options,
  framed: boolean,
): Plan<LabelResult> {
  if (options.state || options.keepState)
    throw new FlowError("CONFLICTING_OPTIONS", "`refine` cannot be given with `state` or `keepState`");
  // The flow would refuse a job that is too large only after the finer map has taken its share.
  const host = BYTES_PER_CELL * product(subdivision.box.shape);
  checkMemory({ host, workspace: 0, block: 0 }, chooseBackend(options.backend), options.maxMemory);
  const finer = (value: number | Grid): number | Grid => {
    if (typeof value === "number") return value;
    if (String(value.shape) === String(labels.shape)) return subdivision.fine(dense(value, "temperature").data);
    throw mustBe("INVALID_OPTION", "temperature.shape", `that of the labels, ${describe(labels.shape)}`, value.shape);
  };
  const temperature =
    options.temperature && scheduleOf(options.temperature).map(([time, value]) => [time, finer(value)] as const);
  return planPartition(subdivision.fine(), { ...options, temperature }, framed, (parts, leads) =>
    subdivision.merged(parts, leads),
  );
}

/** On the particles, nuclei, sheets and grains that have too few cells of the box on which the flow runs. */
function unresolved(labels: Grid, box: Omit<Grid, "data">, options: Options): string[] {
  const { refine = 1, boundary, frozen, energy, nucleation, timeStep } = options;
  const inspection = new Inspection(labels, { boundary, frozen });
  // A given step would diffuse as far on finer cells.
  const [thinnest, usual] = [timeStep, undefined].map((step) =>
    thinnestKept(labels.data, box, {
      ...options,
      temperature: undefined,
      activationEnergy: undefined,
      timeStep: options.temperature ? undefined : step,
    }),
  );
  const remedyFor = (width: number): string => {
    const finer = Math.ceil((refine * usual) / width);
    const remedies = [
      thinnest > usual && "leave out `timeStep`",
      (finer > refine || thinnest <= usual) && `use \`refine: ${Math.max(finer, refine + 1)}\``,
    ];
    return remedies.filter(Boolean).join(" and ");
  };
  const leastRadius = calibration.leastNucleus * latticeOf(box, options).cell * (thinnest / usual);
  const given = energy && inspection.smallestNucleus(energy);
  const [name, radius] =
    nucleation?.radius !== undefined && !(given && given.radius < nucleation.radius)
      ? ["the nuclei have", nucleation.radius]
      : [`the nucleus ${given?.label} has`, given?.radius ?? Infinity];
  const onNuclei = `${name} a radius of ${short(radius)}, and under ${short(leastRadius)} growth is too slow`;
  return [
    // Twin boundaries are all but at rest, and wear nothing away.
    inspection.thinParts(thinnest, remedyFor, Boolean(options.twins)),
    inspection.particlesNote(refine),
    radius < leastRadius && `${onNuclei}; ${remedyFor((radius * thinnest) / leastRadius)}`,
  ].filter((warning) => typeof warning === "string");
}
