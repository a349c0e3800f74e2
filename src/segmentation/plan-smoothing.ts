import { type Flaws, flawsOf } from "../cleaning/flaws.js";
import type { CleaningSummary } from "../cleaning/options.js";
import type { Box } from "../core/box.js";
import { FlowError } from "../core/errors.js";
import { type Grid, product } from "../core/grid.js";
import { checkOptions, expecting, nonNegative, numberThat, oneOf } from "../core/options.js";
import { type Plan, planOfWork } from "../core/plan.js";
import type { Label } from "../core/region.js";
import { part, type Work } from "../core/work.js";
import { chooseBackend } from "../kernels/choose.js";
import type { Workspace } from "../kernels/contract.js";
import { checkMemory, threadsOf } from "../kernels/machine.js";
import { BACKGROUND, labelsOf } from "../labels/phases.js";
import type { Smoothing } from "../smoothing/settings.js";
import { smoothed } from "../smoothing/whole.js";
import { backgroundCheck } from "./background.js";
import { comparePhases } from "./compare.js";
import { inputChecks, labelList, machineChecks, reachIn, Segmentation } from "./input.js";
import { closedNet, footprintOf } from "./pipeline.js";
import type { Tracer } from "./plan-surfaces.js";
import { resampled, resampledBox } from "./resample.js";
import type { Change, SmoothOptions } from "./types.js";

const isLength = (value: unknown): boolean => typeof value === "number" && value > 0 && value < Infinity;

export const smoothChecks = {
  radius: nonNegative,
  keepVolume: oneOf("total", "each", false),
  maxShift: numberThat("a number, 0 or more", (value) => value >= 0),
  only: labelList,
  lock: labelList,
  background: backgroundCheck,
  resample: expecting("a positive length, or one for each axis", (value) => [value].flat().every(isLength)),
  ...inputChecks,
  ...machineChecks,
};

export function checkSmoothOptions(options: unknown): void {
  checkOptions(options, smoothChecks, ["radius"]);
}

export interface Smoother<T> {
  /** Of the input's type; with `report`, that of probabilities is bytes. It has a shape and a spacing, and an orientation if that is new. */
  segmentation: Grid;
  cleaning: CleaningSummary;
  specksRemoved: number;
  pitsRemoved: number;
  /** With `report`: how many cells changed and how each label did, before any resampling, and the cells before that. */
  report?: { changed: number; changes: Map<Label, Change>; flaws: Flaws; unsampled?: Grid["data"] };
  /** With `trace`: the surface of each label. */
  traced?: Map<Label, T>;
}

export function planSmoothing<T>(
  grid: Grid,
  options: SmoothOptions,
  { report, trace }: { report?: boolean; trace?: Tracer<T> } = {},
): Plan<Smoother<T>> {
  checkSmoothOptions(options);
  const input = new Segmentation(grid, options);
  const how = smoothingOf(input, input.runs.phases.includes(BACKGROUND), options);
  const target = options.resample === undefined ? undefined : resampledBox(grid, options.resample);
  const backend = chooseBackend(options.backend);
  const need = footprintOf(input, how, Boolean(target ?? trace));
  const cells = product((target ?? grid).shape);
  const copies = grid.data.byteLength + cells * (grid.data.BYTES_PER_ELEMENT + (target ? 4 : 0));
  const bytes = checkMemory({ ...need, host: need.host + copies + input.bytes }, backend, options.maxMemory);

  function* work(workspace: Workspace): Work<Smoother<T>> {
    const { labels } = input;
    const { map: before, summary: cleaning } = yield* part(0, 0.1, input.cleaned(workspace, how.locked));
    const end = (target ?? trace) ? 0.6 : 0.95;
    const after = yield* part(0.1, end, smoothed(before, how, workspace, Boolean(target ?? trace)));
    const net =
      (target ?? trace) &&
      (yield* part(end, 0.85, closedNet(after.map, !before.probabilities, input.world, workspace)));
    const phases = [...labels.keys()].filter((phase) => phase !== BACKGROUND);
    const cut = net && target ? yield* part(0.85, 0.9, resampled(after.map, net, target)) : input.unpadded(after.map);
    const traced = net && trace && (yield* part(0.9, 0.95, trace(net, phases)));
    workspace.dispose();
    const byLabel = <V>(map: Map<number, V>): Map<Label, V> =>
      new Map(Array.from(map, ([phase, value]) => [labels[phase], value]));
    const changes = report && (yield* part(0.95, 1, comparePhases(before.runs, after.map.runs, labels.length)));
    const like = input.isSoft && report ? new Uint8Array() : grid.data;
    const data = labelsOf(cut, like);
    return {
      segmentation: { data, ...(target ?? { shape: grid.shape }) },
      cleaning,
      specksRemoved: after.specksRemoved,
      pitsRemoved: after.pitsRemoved,
      ...(changes && {
        report: {
          changed: after.changed,
          changes: byLabel(changes),
          flaws: flawsOf(before),
          unsampled: target && labelsOf(input.unpadded(after.map), like),
        },
      }),
      ...(traced && { traced: byLabel(traced) }),
    };
  }
  return planOfWork(bytes, options.radius ** 2 / 2, () => backend.open(threadsOf(options)), work);
}

export function smoothingOf(
  input: Pick<Segmentation, "box" | "table" | "padding">,
  hasBackground: boolean,
  options: SmoothOptions,
): Smoothing {
  const { keepVolume, only, lock = [] } = options;
  const { labels } = input.table;
  if (keepVolume === "total" && labels.length - Number(!hasBackground) > 2) {
    throw new FlowError("CONFLICTING_OPTIONS", 'keepVolume "total" has no meaning for labels; use "each" or false');
  }
  const locked = new Uint8Array(labels.length).fill(only ? 1 : 0, BACKGROUND + 1);
  for (const phase of input.table.phasesNamed("only", only ?? [])) locked[phase] = 0;
  for (const phase of input.table.phasesNamed("lock", lock)) locked[phase] = 1;
  return { ...rulesOf(input.box, options), locked, within: input.padding?.inner };
}

export function rulesOf(box: Box, { radius, keepVolume, maxShift }: SmoothOptions): Omit<Smoothing, "locked"> {
  return {
    radius: reachIn(box, radius),
    maxShift: maxShift ?? (keepVolume === false ? Infinity : radius),
    keeps: keepVolume === false ? "nothing" : keepVolume === "each" ? "bodies" : "phases",
  };
}
