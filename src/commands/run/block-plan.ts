/** What all blocks of a flow must agree on: the meaning of the values, the options, the steps and the halo. */

import type { Subject } from "../../blocks/census.js";
import type { BlockJob } from "../../blocks/job.js";
import { Budget, type Cost } from "../../blocks/memory.js";
import { type Rounds, roundsOfLabels, roundsOfShape } from "../../blocks/rounds.js";
import type { Coding, RoundOrder, Tables } from "../../blocks/run-stages.js";
import type { Source } from "../../blocks/site.js";
import { FlowError } from "../../core/errors.js";
import type { Label } from "../../core/region.js";
import { Ids } from "../../flows/multiphase/ids.js";
import { Material } from "../../flows/multiphase/material.js";
import type { FlowOptions, LabelOptions } from "../../flows/types.js";
import { hasMedium } from "../../flows/weighted/options.js";
import { about } from "../../io/format.js";
import { sampleTypeOf } from "../../io/formats/zarr/read.js";
import { lightnessOf } from "../../io/interpret/lightness.js";
import { allocate, widthOf } from "../../io/samples.js";
import { storedAs } from "../../labels/table.js";
import { latticeOf } from "../../operators/checks.js";
import { isGrid, schemes } from "../../run/job.js";
import { unsplit } from "../blocks.js";
import { type Files, readOneGrid } from "../files.js";
import { readSpecimens } from "../grains/specimens.js";
import { filesAmong, withLengthsIn } from "../options/option.js";
import { flowOptions, type PartedSettings } from "./options.js";

const OF_PAPER = ["kernel", "band", "strip", "redistancing"] as const;

/** The part of a halo that is spent on longer rounds: this share of a block's side, within these numbers of cells. */
const SPREAD = { share: 0.125, least: 8, most: 64 };
/** The side of a block that the rounds are made for, where memory would allow more. */
const USUAL_SIDE: Readonly<Record<number, number>> = { 2: 4096, 3: 160 };
/** The scheme does not depend on the size of a box, once that is so large. */
const AMPLE = 256;

export interface BlockPlan {
  coding: Coding;
  /** The side that a value of the input is on, as a `BlockState` names it. */
  sideOf(value: Label): number;
  rounds: Rounds;
  /** In cells. */
  halo: number[];
  cost: Cost;
  orders: Pick<RoundOrder, "options" | "obstacles" | "tables">;
  background?: Label | null;
  warning?: string;
}

/** `values` are those that the volume holds, if they are whole numbers. */
export async function blockPlanOf(
  job: BlockJob,
  source: Source,
  subject: Subject,
  values: readonly Label[],
  { reading, grains, flow }: PartedSettings,
  files: Files,
): Promise<BlockPlan> {
  const given = withLengthsIn(job.described, flow, flowOptions);
  const lattice = latticeOf({ shape: job.shape.map((length) => Math.min(length, AMPLE)), spacing: job.spacing }, {});
  const spreadAt = ({ cell }: Cost): number => {
    const side = Math.min(new Budget(job).sideAt(cell), USUAL_SIDE[job.shape.length]);
    return Math.max(SPREAD.least, Math.min(SPREAD.most, SPREAD.share * side));
  };
  const type = sampleTypeOf(job.header);
  const inCells = ({ halo }: Rounds): number[] => job.spacing.map((step) => Math.ceil(halo / step));
  const saved = (tables: Tables): Promise<string> => job.site.scratch.saveValue(tables);

  if (subject.kind === "labels") {
    schemes.labels.checkOptions({ ...given, kernel: undefined }, false);
    const other = OF_PAPER.find((name) => given[name] !== undefined && given[name] !== "profile");
    if (other) throw unsplit(`\`${other}\` asks for the paper's scheme for labels, which`);
    const all = allocate(type, values.length);
    for (const [k, value] of values.entries()) all[k] = storedAs(value, all);
    all.sort();
    const grid = { data: all, shape: [all.length], metadata: job.described.metadata };
    const context = { files, input: job.site.input, maxBytes: reading.maxBytes, onNote: job.controls.onNote };
    const [{ material, background = 0 }] = await readSpecimens(
      [{ ...subject, kind: "labels", grid, restore: (labels) => labels }],
      grains,
      context,
    );
    const options = { ...given, ...material } as LabelOptions;
    schemes.labels.checkOptions(options, false);
    const ids = new Ids(all);
    // The records in the backend and as they are packed, one plane beside them, the input, and a bound or the
    // records that are held back.
    const cost = { cell: 44 + widthOf(type) + (given.maxShift === undefined ? 24 : 16), face: 0 };
    const rounds = roundsOfLabels(lattice, options, ids, spreadAt(cost));
    return {
      coding: { kind: "labels", type },
      sideOf: (label) => ids.phaseOf(label),
      rounds,
      halo: inCells(rounds),
      cost,
      orders: {
        options: given,
        obstacles: [],
        tables: await saved({ options: material as Tables["options"], all }),
      },
      background,
      warning: new Material(ids, options).warning,
    };
  }

  if (hasMedium(given as FlowOptions)) throw unsplit("a `tension` or a `mobility` of one shape");
  const inMemory = Object.keys(given).find((name) => isGrid(given[name as keyof typeof given]));
  if (inMemory) throw unsplit(`a grid as \`${inMemory}\``);
  const plain = { ...given };
  const [tabled, obstacles]: [Tables["options"], RoundOrder["obstacles"]] = [{}, []];
  for (const [option, path] of filesAmong(given, flowOptions, "input")) {
    delete plain[option as keyof typeof plain];
    if (option === "forcing") throw unsplit("`forcing` from a file");
    if (option === "kernel") {
      const stored = await about("`kernel`", () => readOneGrid(files, path, { maxBytes: reading.maxBytes }));
      tabled.kernel = { data: lightnessOf(stored).data, shape: stored.shape };
    } else if (job.site.stores.isStore(path))
      obstacles.push([option, await about(`\`${option}\``, () => job.overlay(path, source))]);
    else
      throw new FlowError("CONFLICTING_OPTIONS", `in blocks, \`${option}\` must be a Zarr store, and ${path} is none`);
  }
  const isBound = obstacles.length > 0 || given.maxShift !== undefined;
  const cost = { cell: 2 * widthOf(type) + 16 + (isBound ? 24 : 0) + (given.kernel === "implicit" ? 8 : 0), face: 200 };
  const { band, ...rounds } = roundsOfShape(lattice, { ...plain, ...tabled } as FlowOptions, spreadAt(cost));
  const sign = reading.inside === "light" ? -1 : 1;
  const coding: Coding =
    subject.kind === "mask"
      ? { kind: "mask", type, band, inside: String(subject.inside), outside: String(subject.outside) }
      : { kind: "field", type: type === "float64" ? type : "float32", band, sign };
  return {
    coding,
    sideOf: (value) => ((coding.kind === "mask" ? String(value) === coding.inside : sign * Number(value) < 0) ? -1 : 1),
    rounds,
    halo: inCells(rounds),
    cost,
    orders: { options: plain, obstacles, tables: await saved({ options: tabled, all: new Uint8Array() }) },
  };
}
