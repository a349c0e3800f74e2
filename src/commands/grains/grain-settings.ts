/** From the settings of a run of grains, which name labels and tables, to the map and the options of its flow. */
import { boxOf } from "../../core/box.js";
import { describe, FlowError } from "../../core/errors.js";
import type { Boundary, Grid } from "../../core/grid.js";
import { type Label, surveyLabels } from "../../core/region.js";
import { inheritedCrystals } from "../../crystals/crystal-map.js";
import type { Orientations } from "../../crystals/orientations.js";
import type { Nucleation, Temperature, Twins } from "../../flows/types.js";
import { bodyMapOf, paintBodies } from "../../grains/bodies.js";
import { fillFromGrains } from "../../grains/fill.js";
import { about, metadataOf } from "../../io/format.js";
import { type LabelName, legendOf } from "../../io/interpret/legend.js";
import type { LabelSubject } from "../../io/interpret/subject.js";
import { idOf } from "../../labels/table.js";
import type { Background } from "../../segmentation/background.js";
import type { PairTable } from "./grain-tables.js";
import { Lineage } from "./lineage.js";

/** The options of a label flow that describe its material. */
export interface Material {
  tension?: number | PairTable;
  mobility?: number | PairTable;
  energy?: Map<Label, number>;
  orientations?: Orientations;
  twins?: Twins | true;
  frozen?: Label[];
  temperature?: Temperature;
  activationEnergy?: number;
  nucleation?: Nucleation;
}

/** A map as it goes into the flow. */
export interface Specimen {
  subject: LabelSubject;
  material: Material;
  lineage: Lineage;
  background?: Background;
}

/** After `splitIds`, a pair of labels stands for every pair of their bodies. */
const MOST_PAIRS = 2e6;

/** The labels of the maps of one input, which its settings and tables may name. */
export class KnownLabels {
  readonly all: Set<Label>;

  constructor(private readonly grids: readonly Grid[]) {
    this.all = new Set(grids.flatMap((grid) => Array.from(surveyLabels(grid).keys(), idOf)));
  }

  /** The id of a name. It need not be that of any cell. */
  idOf(option: string, name: LabelName): Label {
    if (typeof name !== "string") return idOf(name);
    if (/^[+-]?\d+$/.test(name)) return idOf(BigInt(name));
    const [id] =
      [...legendOf(this.grids[0])].find(([, entry]) => entry.name?.toLowerCase() === name.toLowerCase()) ?? [];
    if (id !== undefined) return id;
    const phases = new Set(
      Array.from(metadataOf(this.grids[0]).orientations?.phases?.values() ?? [], (one) => one.name),
    );
    const others = phases.size > 0 ? `; its phases are ${describe([...phases])}` : "";
    throw new FlowError(
      "INVALID_OPTION",
      `\`${option}\` names ${describe(name)}, which is no label of the map${others}`,
    );
  }

  /** A label that no cell has is most likely a slip. */
  present(option: string, name: LabelName): Label {
    const id = this.idOf(option, name);
    if (this.all.has(id)) return id;
    const found = describe([...this.all].sort((one, other) => (one < other ? -1 : 1)));
    throw new FlowError(
      "INVALID_OPTION",
      `\`${option}\` names the label ${id}, which no cell has; the labels are ${found}`,
    );
  }
}

/** Fills and splits a map, in that order, and gives it that part of the material which concerns its labels. */
export async function specimenOf(
  original: LabelSubject,
  whole: Material,
  settings: {
    crystals?: Orientations;
    missing: Label[];
    splitIds?: boolean;
    background?: Background;
    boundary?: Boundary;
  },
  onNote?: (note: string) => void,
): Promise<Specimen> {
  const { crystals, missing, background, boundary } = settings;
  const specimen = (subject: LabelSubject, children: Children, lineage: Lineage): Specimen => ({
    subject: {
      ...subject,
      grid: lineage.withCrystals(subject.grid),
      // The file has no value of its own for a nucleus.
      restore: (labels) => lineage.withCrystals(whole.nucleation ? labels : subject.restore(labels)),
    },
    material: inherited(whole, children),
    lineage,
    background,
  });
  let subject = original;
  if (missing.length > 0) {
    const grid = await about("`fill`", () => fillFromGrains(original.grid, { missing, boundary }, whole.frozen ?? []));
    let changed = 0;
    for (let cell = 0; cell < grid.data.length; cell++) if (grid.data[cell] !== original.grid.data[cell]) changed++;
    onNote?.(`filled ${changed} cells from the nearest grains`);
    subject = { ...original, grid };
  }
  if (!settings.splitIds) {
    const isGiven = Object.values(whole).some((value) => typeof value === "object");
    const own = isGiven ? new KnownLabels([subject.grid]).all : [];
    return specimen(subject, new Map(Array.from(own, (label) => [label, [label]])), new Lineage(crystals));
  }
  const { grid, children } = split(subject.grid, [...(whole.frozen ?? []), background ?? []].flat(), boundary);
  onNote?.(`split ${children.size} ids into ${[...children.values()].flat().length}`);
  const lineage = new Lineage(crystals, new Map(parentsOf(children)));
  return specimen({ ...subject, grid, restore: (labels) => labels }, children, lineage);
}

/** The new labels that each old one has become. */
type Children = ReadonlyMap<Label, readonly Label[]>;

function parentsOf(children: Children): [child: Label, parent: Label][] {
  return [...children].flatMap(([parent, own]) => own.map((child): [Label, Label] => [child, parent]));
}

/** Numbers the bodies from 1, but for those of the labels that are no grains, which keep their ids. */
function split(labels: Grid, kept: readonly Label[], boundary?: Boundary) {
  const map = bodyMapOf(labels.data, boxOf(labels, boundary));
  const unfit = kept.find((label) => typeof label === "bigint" || (label | 0) !== label);
  if (unfit !== undefined) {
    throw new FlowError(
      "CONFLICTING_OPTIONS",
      `\`splitIds\` writes ids of 32 bits, and cannot keep the label ${unfit}`,
    );
  }
  const [isKept, children] = [new Set(kept), new Map<Label, Label[]>()];
  let last = 0;
  const ids = map.bodies.phases.map((phase) => {
    const label = map.labels[phase];
    if (!children.has(label)) children.set(label, isKept.has(label) ? [label] : []);
    if (isKept.has(label)) return Number(label);
    do last++;
    while (isKept.has(last));
    children.get(label)?.push(last);
    return last;
  });
  const grid = paintBodies(labels, map, (body) => ids[body]);
  // A scan says nothing of its ids, and its writers need to know how it was read.
  return { grid: metadataOf(labels).scan ? { ...grid, metadata: labels.metadata } : grid, children };
}

/** The material in terms of new labels, each of which has what the tables say of its parent. */
function inherited(material: Material, children: Children): Material {
  const { tension, mobility, energy, orientations, frozen } = material;
  const of = (label: Label): readonly Label[] => children.get(label) ?? [];
  const byLabel = <T>(values: Map<Label, T>): Map<Label, T> =>
    new Map([...values].flatMap(([label, value]) => of(label).map((child) => [child, value])));
  const byPair = (table: Material["tension"]): Material["tension"] => {
    if (typeof table !== "object") return table;
    const count = table.pairs.reduce((sum, [a, b]) => sum + of(a).length * of(b).length, 0);
    if (count > Math.max(MOST_PAIRS, table.pairs.length)) {
      throw new FlowError(
        "LIMIT_EXCEEDED",
        `with \`splitIds\` a table stands for ${count} pairs; the limit is ${MOST_PAIRS}`,
      );
    }
    const pairs = table.pairs.flatMap(([a, b, value]) =>
      of(a).flatMap((one) => of(b).map((other): PairTable["pairs"][number] => [one, other, value])),
    );
    return { default: table.default, pairs };
  };
  const entries = Object.entries({
    ...material,
    tension: byPair(tension),
    mobility: byPair(mobility),
    energy: energy && byLabel(energy),
    orientations: orientations && inheritedCrystals(orientations, parentsOf(children)),
    frozen: frozen?.flatMap(of),
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}
