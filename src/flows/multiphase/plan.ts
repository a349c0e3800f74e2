import { calibration } from "../../calibration/flows.js";
import { checkLabels } from "../../core/check.js";
import { describe, FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { type Check, oneOf, positiveInteger } from "../../core/options.js";
import { type Plan, startIn } from "../../core/plan.js";
import type { Label } from "../../core/region.js";
import type { Orientations } from "../../crystals/orientations.js";
import { chooseBackend } from "../../kernels/choose.js";
import type { Workspace } from "../../kernels/contract.js";
import { checkMemory, threadsOf } from "../../kernels/machine.js";
import { latticeOf } from "../../operators/checks.js";
import { checkRunOptions, runChecks } from "../checks.js";
import type { LabelResult, Nucleus } from "../types.js";
import type { LabelFlow } from "./flow.js";
import { Ids } from "./ids.js";
import { materialChecks } from "./material-checks.js";
import { NucleationProcess, nucleationCheck } from "./nucleation.js";
import { PaperPartitionRun } from "./paper/run.js";
import { paperFootprint, paperSchemeOf } from "./paper/scheme.js";
import { type Resumption, resumptionOf, stateChecks } from "./profile/label-state.js";
import { ProfileRun } from "./profile/run.js";
import { profileFootprint, profileSchemeOf } from "./profile/scheme.js";
import { temperatureChecks } from "./temperature.js";

/** Refuses an option, or one value of it, that only the flow of a single shape knows. */
function notForLabels(only?: string, otherwise?: Check): Check {
  return (value, name) => {
    if (otherwise && value !== only) return otherwise(value, name);
    const option = only ? `${name} ${describe(only)}` : name;
    throw new FlowError("INVALID_OPTION", `${option} has no meaning for labels; it is for the flow of one shape`);
  };
}

const processChecks: Record<string, Check> = { ...temperatureChecks, nucleation: nucleationCheck };

export const labelChecks: Record<string, Check> = {
  ...runChecks,
  ...materialChecks,
  ...processChecks,
  ...stateChecks,
  redistancing: notForLabels("closestPoint", oneOf("average", "plus", "minus", "profile")),
  keepVolume: notForLabels("total", oneOf("each")),
  boundary: notForLabels("open", oneOf("neumann", "periodic")),
  anisotropy: notForLabels(),
  sigma: notForLabels(),
  refine: positiveInteger,
  tolerance: notForLabels(),
  forcing: notForLabels(),
  keepInside: notForLabels(),
  keepOutside: notForLabels(),
};

/** Checks a flow of labels on the cells that it is given, and says what it will need. */
export function planPartition(
  labels: Grid,
  options: LabelFlow["options"],
  framed = false,
  merge?: LabelFlow["merge"],
): Plan<LabelResult> {
  checkLabels(labels);
  checkRunOptions(options, labelChecks, framed);
  const lattice = latticeOf(labels, options);
  const isProfile = usesProfile(labels, options);
  const backend = chooseBackend(options.backend);
  const resumption = resumptionOf(labels, options);
  const { time = 0, since = {}, nuclei = new Map() } = resumption ?? ({} as Partial<Resumption>);
  const nucleation =
    options.nucleation && new NucleationProcess(options, lattice, time, since.nucleation, resumption?.lag);
  const fresh = nucleation && { count: nucleation.most, above: [...namedIn(options), resumption?.lastId ?? 0] };
  const ids = new Ids(resumption?.first ?? labels.data, resumption?.ids, fresh);
  const flow = { labels, options, lattice, ids, backend: backend.name, merge };
  const open = (): Workspace => backend.open(threadsOf(options));
  if (isProfile) {
    const orientations = options.orientations && withNuclei(options.orientations, nuclei);
    const scheme = profileSchemeOf(
      { ...flow, options: { ...options, orientations } },
      { heated: time - (since.temperature ?? time), nucleation },
    );
    return {
      bytes: checkMemory(profileFootprint(flow, scheme), backend, options.maxMemory),
      start: (saved) => startIn(open(), (workspace) => new ProfileRun(flow, scheme, workspace, saved, resumption)),
    };
  }
  const scheme = paperSchemeOf(lattice, options);
  return {
    bytes: checkMemory(paperFootprint(flow, scheme), backend, options.maxMemory),
    start: (saved) => startIn(open(), (workspace) => new PaperPartitionRun(flow, scheme, workspace, saved)),
  };
}

/** The ids that the tables name. No nucleus may get one, though the map lack it. */
function namedIn({ energy, frozen = [], orientations, tension, mobility }: LabelFlow["options"]): Label[] {
  const pairs = [tension, mobility].flatMap((table) => (typeof table === "object" ? (table.pairs ?? []) : []));
  return [
    ...(energy?.keys() ?? []),
    ...frozen,
    ...(orientations?.euler.keys() ?? []),
    ...pairs.flatMap((row) => row.slice(0, 2)),
  ];
}

/** The nuclei of earlier calls have the angles that they were born with and their parents' phases, unless the caller has others. */
function withNuclei(orientations: Orientations, nuclei: ReadonlyMap<Label, Nucleus>): Orientations {
  if (nuclei.size === 0) return orientations;
  const [euler, phases] = [new Map(orientations.euler), new Map(orientations.phases)];
  for (const [id, nucleus] of nuclei) {
    const phase = phases.get(id) ?? phases.get(nucleus.parent);
    if (!euler.has(id)) euler.set(id, nucleus.euler);
    if (phase) phases.set(id, phase);
  }
  return { ...orientations, euler, phases };
}

/** The width of the thinnest flat band that a flow of these labels would keep on the cells of a box. */
export function thinnestKept(data: Grid["data"], box: Omit<Grid, "data">, options: LabelFlow["options"]): number {
  const lattice = latticeOf(box, options);
  const isProfile = usesProfile(box, options);
  // Only a given step makes the diffusion depend on the material.
  const flow =
    options.timeStep === undefined
      ? { options: { time: 0 }, ids: new Ids(data.subarray(0, 1)) }
      : { options, ids: new Ids(data) };
  const h = isProfile
    ? profileSchemeOf({ ...flow, lattice }).diffusions[0].h
    : paperSchemeOf(lattice, options).timeStep;
  const [cells, deviations] = isProfile ? calibration.thinnestBand : calibration.thinnestPaperBand;
  return cells * lattice.cell + deviations * Math.sqrt(h);
}

/** The narrow profile serves unless an option or the number of axes calls for the paper's scheme. */
function usesProfile({ shape }: Pick<Grid, "shape">, options: LabelFlow["options"]): boolean {
  const isAsked = options.redistancing === "profile";
  const given = (names: readonly string[]): string | undefined =>
    names.find((name) => (options[name as keyof typeof options] ?? false) !== false);
  const option = given(["kernel", "band", "strip", ...(isAsked ? [] : ["redistancing"])]);
  const isImplied = isAsked && options.kernel === "heat" && !given(["band", "strip"]);
  const hasManyAxes = shape.filter((length) => length > 1).length > 3;
  if ((!option || isImplied) && !hasManyAxes) return true;
  const need = isAsked
    ? 'redistancing "profile"'
    : given(Object.keys({ ...materialChecks, ...processChecks, ...stateChecks }));
  if (!need) return false;
  if (hasManyAxes) throw new FlowError("INVALID_OPTION", `${need} needs a grid of at most 3 axes, got ${shape.length}`);
  throw new FlowError(
    "CONFLICTING_OPTIONS",
    `${option} asks for the paper's scheme, which cannot be given with ${need}`,
  );
}
