import { checkLabels } from "../../core/check.js";
import { describe, FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { type Check, oneOf } from "../../core/options.js";
import { type Plan, startIn } from "../../core/plan.js";
import { chooseBackend } from "../../kernels/choose.js";
import type { Workspace } from "../../kernels/contract.js";
import { checkMemory, threadsOf } from "../../kernels/machine.js";
import { latticeOf } from "../../operators/checks.js";
import { calibration } from "../calibration.js";
import { checkRunOptions, runChecks } from "../checks.js";
import type { LabelResult } from "../types.js";
import type { LabelFlow } from "./flow.js";
import { Ids } from "./ids.js";
import { materialChecks } from "./material-checks.js";
import { PaperPartitionRun } from "./paper/run.js";
import { paperFootprint, paperSchemeOf } from "./paper/scheme.js";
import { resumptionOf, stateChecks } from "./profile/label-state.js";
import { ProfileRun } from "./profile/run.js";
import { profileFootprint, profileSchemeOf } from "./profile/scheme.js";

/** Refuses an option, or one value of it, that only the flow of a single shape knows. */
function notForLabels(only?: string, otherwise?: Check): Check {
  return (value, name) => {
    if (otherwise && value !== only) return otherwise(value, name);
    const option = only ? `${name} ${describe(only)}` : name;
    throw new FlowError("INVALID_OPTION", `${option} has no meaning for labels; it is for the flow of one shape`);
  };
}

export const labelChecks: Record<string, Check> = {
  ...runChecks,
  ...materialChecks,
  ...stateChecks,
  redistancing: notForLabels("closestPoint", oneOf("average", "plus", "minus", "profile")),
  keepVolume: notForLabels("total", oneOf("each")),
  boundary: notForLabels("open", oneOf("neumann", "periodic")),
  anisotropy: notForLabels(),
  sigma: notForLabels(),
  refine: notForLabels(),
  tolerance: notForLabels(),
  forcing: notForLabels(),
  keepInside: notForLabels(),
  keepOutside: notForLabels(),
};

/** Checks a flow of labels, and says what it will need. */
export function planPartition(labels: Grid, options: LabelFlow["options"], framed = false): Plan<LabelResult> {
  checkLabels(labels);
  checkRunOptions(options, labelChecks, framed);
  const lattice = latticeOf(labels, options);
  const isProfile = usesProfile(labels, options);
  const backend = chooseBackend(options.backend);
  const resumption = resumptionOf(labels, options);
  const ids = new Ids(labels.data, resumption?.labels[0]);
  const flow = { labels, options, lattice, ids, backend: backend.name };
  const open = (): Workspace => backend.open(threadsOf(options));
  if (isProfile) {
    const scheme = profileSchemeOf(flow);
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

/** The width of the thinnest flat band that a flow of these labels would keep on the cells of a box. */
export function thinnestKept(data: Grid["data"], box: Omit<Grid, "data">, options: LabelFlow["options"]): number {
  const lattice = latticeOf(box, options);
  if (usesProfile(box, options)) {
    return (
      calibration.thinnestBand * Math.sqrt(profileSchemeOf({ options, lattice, ids: new Ids(data) }).diffusions[0].h)
    );
  }
  const [cells, deviations] = calibration.thinnestPaperBand;
  return cells * lattice.cell + deviations * Math.sqrt(paperSchemeOf(lattice, options).timeStep);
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
  const need = isAsked ? 'redistancing "profile"' : given(Object.keys({ ...materialChecks, ...stateChecks }));
  if (!need) return false;
  if (hasManyAxes) throw new FlowError("INVALID_OPTION", `${need} needs a grid of at most 3 axes, got ${shape.length}`);
  throw new FlowError(
    "CONFLICTING_OPTIONS",
    `${option} asks for the paper's scheme, which cannot be given with ${need}`,
  );
}
