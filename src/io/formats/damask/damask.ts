/** What DAMASK's grid solver loads: a .vti whose cells number the materials from 0, and the materials in YAML. */
import { type Grid, spacingOf } from "../../../core/grid.js";
import { type Label, surveyLabels } from "../../../core/region.js";
import { paced } from "../../../core/work.js";
import { CrystalMap } from "../../../crystals/crystal-map.js";
import { type CrystalPhase, withOwnNames } from "../../../crystals/orientations.js";
import { laueClassOf } from "../../../crystals/symmetry.js";
import { concat, fromText } from "../../bytes.js";
import { checkedGrid } from "../../encode.js";
import { checkAxisCount, metadataOf } from "../../format.js";
import { affineOf, identity, millimetresIn, unitOf } from "../../geometry.js";
import { checkCrystals } from "../scans/listing.js";
import { crystalArrays, LABEL_ARRAY } from "../vtk/crystal-arrays.js";
import { encodeImage } from "../vtk/vti.js";

export function checkDamask(grid: Grid): void {
  checkAxisCount(grid, "DAMASK's grid");
  checkCrystals(grid, "DAMASK's material", 3);
}

export interface DamaskFiles {
  /** The bytes of the .vti. */
  grid: Uint8Array;
  /** The bytes of the .yaml. */
  material: Uint8Array;
  /** What the solver needs, and the map does not say. */
  notes: string[];
}

/** DAMASK's pair of files, for labels that have `metadata.orientations`. The material k is the label of rank k. */
export async function encodeDamask(labels: Grid): Promise<DamaskFiles> {
  const grid = checkedGrid(labels);
  checkDamask(grid);
  const ids = [...surveyLabels(grid).keys()].sort((one, other) => (one < other ? -1 : 1));
  const { text, notes } = materialsOf(ids, new CrystalMap(metadataOf(grid).orientations ?? { euler: new Map() }));
  if (!millimetresIn(unitOf(grid)))
    notes.push("the map names no unit of length, so DAMASK takes its spacing for metres");
  return { grid: concat(await gridOf(grid, ids)), material: fromText(text), notes };
}

/** The solver works in metres, knows no turned box, and wants a plane to be one cell thick. */
async function gridOf(grid: Grid, labels: readonly Label[]): Promise<Uint8Array[]> {
  const ranks = new Map(labels.map((label, rank) => [label, rank]));
  const material = new Int32Array(grid.data.length);
  for (let cell = 0; cell < material.length; cell++) {
    material[cell] = grid.data[cell] === grid.data[cell - 1] ? material[cell - 1] : (ranks.get(grid.data[cell]) ?? 0);
  }
  const metres = (millimetresIn(unitOf(grid)) ?? 1000) / 1000;
  const inMetres = (length: number): number => Number((length * metres).toPrecision(15));
  const steps = [...spacingOf(grid).toReversed(), Math.min(...spacingOf(grid))].slice(0, 3);
  const { origin } = affineOf(grid, "LPS");
  const lattice = {
    points: [...grid.shape.toReversed(), 1].slice(0, 3).map((size) => size + 1),
    origin: steps.map((step, axis) =>
      grid.orientation && axis < grid.shape.length ? inMetres(origin[axis] - step / 2) : 0,
    ),
    spacing: steps.map(inMetres),
    directions: identity(3),
  };
  const arrays = [
    { name: LABEL_ARRAY, data: grid.data },
    { name: "material", data: material },
    ...(await paced(crystalArrays(grid))),
  ];
  return encodeImage(lattice, true, arrays, millimetresIn(unitOf(grid)) ? "m" : undefined);
}

/** Pearson's symbol, for the lattices that DAMASK knows. A cubic one is told by its space group, or else by its name. */
function latticeOf({ name, symmetry, spaceGroup }: CrystalPhase): string | undefined {
  const laue = laueClassOf(symmetry);
  if (laue === "6/mmm") return "hP";
  if (laue === "4/mmm") return [139, 140, 141, 142].includes(spaceGroup ?? 0) ? "tI" : undefined;
  if (laue !== "m-3m") return undefined;
  if (spaceGroup) return spaceGroup >= 229 ? "cI" : spaceGroup >= 225 ? "cF" : undefined;
  return /\b(fcc|austenite)\b/i.test(name) ? "cF" : /\b(bcc|ferrite)\b/i.test(name) ? "cI" : undefined;
}

/** A string of JSON is one of YAML, once the characters that YAML forbids are escaped too. */
function quoted(text: string): string {
  const escaped = (letter: string): string => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text.replace(/\p{Cs}/gu, "\ufffd")).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    escaped,
  );
}

/** YAML 1.1 takes 1e-7 for a word, and 1.0e-7 for a number. */
function float(value: number): string {
  return value.toFixed(15);
}

function materialsOf(labels: readonly Label[], crystals: CrystalMap): { text: string; notes: string[] } {
  // A label that is no grain, such as a pore, is a phase of its own.
  const members = labels.map((label) => {
    const { phase = { name: `Label ${label}`, symmetry: "none" }, quaternion = [1, 0, 0, 0] } =
      crystals.of(label) ?? {};
    return { label, phase, quaternion };
  });
  const phases = [...new Set(members.map(({ phase }) => phase))];
  const names = new Map(withOwnNames(phases).map(({ name }, k) => [phases[k], quoted(name)]));
  const lines = [
    "# Each phase still needs its mechanical model.",
    "homogenization:",
    "  SX: {N_constituents: 1, mechanical: {type: pass}}",
    "phase:",
    ...phases.map((phase) => {
      const [lattice, [a, , c] = []] = [latticeOf(phase), phase.lattice];
      const entries = [
        lattice && `lattice: ${lattice}`,
        /hP|tI/.test(lattice ?? "") && a > 0 && c !== a && `c/a: ${(c / a).toFixed(6)}`,
      ];
      return `  ${names.get(phase)}: {${entries.filter(Boolean).join(", ")}}`;
    }),
    "material:",
    ...members.map(({ label, phase, quaternion }) => {
      const parts = quaternion.map((part) => float(quaternion[0] < 0 ? -part : part));
      const constituent = `{phase: ${names.get(phase)}, v: 1.0, O: [${parts.join(", ")}]}`;
      return `  - {homogenization: SX, constituents: [${constituent}]} # label ${label}`;
    }),
  ];
  const unknown = phases.filter((phase) => !latticeOf(phase)).map((phase) => names.get(phase));
  const notes =
    unknown.length > 0 ? [`the material has no lattice for ${unknown.slice(0, 8).join(", ")}; add it there`] : [];
  return { text: `${lines.join("\n")}\n`, notes };
}
