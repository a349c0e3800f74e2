/** Oxford Instruments' Channel Text File: a header, a line for each phase, and a table with headings. Angles are in degrees. */
import { product } from "../../../core/grid.js";
import { paced, type Work } from "../../../core/work.js";
import type { CrystalPhase } from "../../../crystals/orientations.js";
import { DEGREES } from "../../../crystals/rotations.js";
import { laueClassOf } from "../../../crystals/symmetry.js";
import { fromText } from "../../bytes.js";
import { damaged, type Reader, type Reading, type Writer } from "../../format.js";
import { latticeOf, OXFORD_CLASSES, oxfordExcessOf, standardSettingOf } from "./conventions.js";
import { checkCrystals, decimal, Listing } from "./listing.js";
import { oxfordGrains, oxfordPhase, phaseCountIn, unknownPhase } from "./oxford.js";
import { type Cells, onGrid, readColumns, singlePoints } from "./points.js";
import { decimalIn, openingOf, ScanText } from "./text.js";

const LONGEST_HEADER = 2000;

/** P-31m, which stands for its class's other setting. */
const ACROSS_A = 162;

/** The cells of a line. Those that a spreadsheet has put in quotes may hold the separator. */
function cellsOf(line: string, separator: string): string[] {
  const cell =
    separator === " " ? /"([^"]*)"|([^ ]+)/g : new RegExp(`(?:^|${separator})(?:"([^"]*)"|([^${separator}]*))`, "g");
  return Array.from(line.matchAll(cell), ([, quoted, plain]) => (quoted ?? plain).trim());
}

/** a;b;c, α;β;γ, the name, the Laue group and the space group. */
function phaseIn(line: string, separator: string): CrystalPhase {
  const cells = cellsOf(line, separator);
  const lattice: string[] = [];
  while (lattice.length < 6 && cells.length > 0) lattice.push(...(cells.shift() as string).split(";").filter(Boolean));
  // Where spaces separate, the name goes on up to the first number.
  const words =
    separator === " "
      ? Math.max(
          1,
          cells.findIndex((cell) => /^\d+$/.test(cell)),
        )
      : 1;
  return oxfordPhase(cells.slice(0, words).join(" "), lattice, cells[words], cells[words + 1]);
}

/** Volumes come in radians. Those fill 2π about z and at most π about x, as no map in degrees does. */
function areRadians([phi1, Phi, phi2]: readonly Float32Array[]): boolean {
  const reaches = (angles: Float32Array, limit: number): boolean => angles.some((angle) => Math.abs(angle) > limit);
  const fit = [phi1, Phi, phi2].every((angles, k) => !reaches(angles, (k === 1 ? 1.001 : 2.001) * Math.PI));
  return fit && reaches(phi1, Math.PI) && reaches(Phi, 0.5) && reaches(phi2, 1);
}

function* scanIn(
  bytes: Uint8Array,
  reading: Reading,
): Work<{ cells: Cells; phases: CrystalPhase[]; surface: (number | undefined)[] }> {
  const text = new ScanText(bytes);
  const lines: string[] = [];
  let separator: string | undefined;
  while (!separator) {
    if (text.isDone || lines.push(text.line()) > LONGEST_HEADER) {
      throw damaged("it is truncated or damaged: it has no line of headings, Phase X Y …");
    }
    separator = /^[\s"]*Phase"?([\t;, ])[\s"]*X\b/i.exec(lines[lines.length - 1])?.[1];
  }
  const headings = cellsOf(lines.pop() as string, separator)
    .filter(Boolean)
    .map((heading) => heading.toLowerCase());
  // Scripts that write a header put a space or a tab after a name, whatever parts the columns.
  const rows = lines
    .filter((line) => /\w/.test(line))
    .map((line) => ({ line, cells: cellsOf(line.replace(/(?<=^\s*[a-z]+)\s+/i, separator), separator) }));
  const rowOf = (name: string): number => rows.findIndex(({ cells }) => cells[0]?.toLowerCase() === name);
  const field = (name: string): string | undefined => rows[rowOf(name)]?.cells.slice(1).find(Boolean);
  const count = phaseCountIn(field("phases"));
  const phases = rows
    .slice(rowOf("phases") + 1)
    .slice(0, count)
    .map(({ line }) => phaseIn(line, separator));
  if (phases.length < count) throw damaged(`it is damaged: it describes ${phases.length} of its ${count} phases`);
  const sizes = ["xcells", "ycells", "zcells"].map((name) => decimalIn(field(name)));
  if (!sizes[0] && /^(interactive|operator)/i.test(field("jobmode") ?? ""))
    throw singlePoints(decimalIn(field("nomeas")));

  const names = ["phase", "euler1", "euler2", "euler3", "x", "y", ...(headings.includes("z") ? ["z"] : [])];
  const places = names.map((name) => headings.indexOf(name));
  if (places.includes(-1)) throw damaged(`it is damaged: it has no column ${names[places.indexOf(-1)]}`);
  const widths = { least: Math.max(...places) + 1, width: headings.length };
  const [numbers, ...columns] = yield* readColumns(text, places, widths, reading);
  const [angles, coordinates] = [columns.slice(0, 3), columns.slice(3)];
  const stray = numbers.find((number) => number > count || number % 1 > 0);
  if (stray !== undefined) throw unknownPhase(stray, phases);

  const inRadians = areRadians(angles);
  const cells = yield* onGrid(
    {
      coordinates,
      angles,
      degrees: inRadians ? DEGREES : 1,
      phases: new Uint8Array(new Uint8ClampedArray(numbers).buffer),
    },
    {
      steps: ["xstep", "ystep", "zstep"].map((name) => decimalIn(field(name))),
      points: product(sizes.map((size) => size || 1)),
    },
    text.endsInLineBreak,
    reading,
  );
  if (inRadians) cells.notes.push("its angles are taken for radians, as none is above 2π");
  return { cells, phases, surface: [1, 2, 3].map((k) => decimalIn(field(`acqe${k}`))) };
}

export const ctfReader: Reader = {
  recognises: (head) => /^[\s"]*Channel[\s,;]Text[\s,;]File/i.test(openingOf(head)),

  async read(bytes, reading) {
    const { cells, phases, surface } = await paced(scanIn(bytes, reading));
    return oxfordGrains(cells, phases, { format: "CTF", surface }, reading);
  },
};

function lineOf(phase: CrystalPhase): string {
  const lattice = latticeOf(phase).map((value) => decimal(value));
  const laue = OXFORD_CLASSES.indexOf(standardSettingOf(phase.symmetry)) + 1;
  const group = phase.spaceGroup ?? (laueClassOf(phase.symmetry) === "-31m" ? ACROSS_A : 0);
  return [lattice.slice(0, 3).join(";"), lattice.slice(3).join(";"), phase.name, laue, group].join("\t");
}

export const ctfWriter: Writer = {
  check: (grid) => checkCrystals(grid, "CTF", 3),

  async write(grid) {
    const listing = new Listing(grid, "CTF");
    const { phases, sizes, steps } = listing;
    const axes = [..."XYZ"].slice(0, sizes.length);
    const header = [
      "Channel Text File",
      "Prj\tmcflow",
      "Author\t[Unknown]",
      "JobMode\tGrid",
      ...axes.map((name, axis) => `${name}Cells\t${sizes[axis]}`),
      ...axes.map((name, axis) => `${name}Step\t${decimal(steps[axis])}`),
      ...[1, 2, 3].map((k) => `AcqE${k}\t0`),
      "Euler angles refer to Sample Coordinate system (CS0)!\tMag\t0\tCoverage\t100\tDevice\t0\tKV\t0\tTiltAngle\t70\tTiltAxis\t0",
      `Phases\t${phases.length}`,
      ...phases.map(lineOf),
      `Phase\t${axes.join("\t")}\tBands\tError\tEuler1\tEuler2\tEuler3\tMAD\tBC\tBS`,
    ];
    const lines = listing.lines((crystal) => {
      if (!crystal) return ["0\t", "\t0\t3\t0\t0\t0\t0\t0\t0\r\n"];
      const [phi1, Phi, phi2] = crystal.euler;
      const angles = [phi1, Phi, (phi2 + oxfordExcessOf(phases[crystal.phase - 1])) % 360].map((angle) =>
        angle.toFixed(5),
      );
      return [`${crystal.phase}\t`, `\t8\t0\t${angles.join("\t")}\t0\t255\t255\r\n`];
    }, "\t");
    return [fromText(header.map((line) => `${line}\r\n`).join("")), ...(await paced(lines))];
  },
};
