/** EDAX's text of a scan. After a header of comments, each row has φ₁, Φ, φ₂ in radians, x, y, IQ, CI and the phase. */
import { describe } from "../../../core/errors.js";
import { paced, type Work } from "../../../core/work.js";
import type { CrystalPhase } from "../../../crystals/orientations.js";
import { DEGREES, RADIANS } from "../../../crystals/rotations.js";
import { laueClassNamed, laueClassOf } from "../../../crystals/symmetry.js";
import type { Scan } from "../../../grains/scan.js";
import { fromText } from "../../bytes.js";
import { damaged, type Reader, type Reading, unsupported, type Writer } from "../../format.js";
import { grainsIn } from "./contents.js";
import { EDAX_CLASSES, latticeIn, latticeOf, MOST_PHASES, phaseOf, standardSettingOf } from "./conventions.js";
import { checkCrystals, decimal, Listing } from "./listing.js";
import { onGrid, readColumns } from "./points.js";
import { decimalIn, openingOf, ScanText } from "./text.js";

/** The angles of an unindexed point. */
const FOUR_PI = 12.56637;

const [BODY_CENTRED, FACE_CENTRED] = [229, 225];

/** By their names in lower case. Of several with one name, the first. */
type AngFields = Map<string, string>;

/** The fields of the whole header, and those of each phase. */
function headerOf(text: ScanText): { all: AngFields; blocks: AngFields[] } {
  const [all, blocks]: [AngFields, AngFields[]] = [new Map(), []];
  while (!text.isDone && /^[\s"]*#|^[\s,;]*$/.test(text.peek())) {
    // A spreadsheet puts quotes around some cells, and separators after the last.
    const line = text.line().replaceAll('"', "");
    const [, key, rest] = /^[\s#,;]*(\w*)[\s:,;]*(.*)/s.exec(line) as string[];
    const [name, value] = [key.toLowerCase(), rest.slice(0, 400).replace(/[\s,;]+$/, "")];
    const opensBlock =
      name === "phase"
        ? /^\d+$/.test(value)
        : /^(materialname|symmetry)$/.test(name) && (blocks.at(-1)?.has(name) ?? true);
    if (opensBlock && blocks.push(new Map()) > MOST_PHASES) throw unsupported(`it has over ${MOST_PHASES} phases`);
    for (const fields of [all, blocks.at(-1)])
      if (fields && !fields.has(name) && fields.size < 1000) fields.set(name, value);
  }
  return { all, blocks };
}

function numbersOf(value = ""): (number | undefined)[] {
  return value.split(/[\s;]/.test(value) ? /[\s;]+/ : ",").map(decimalIn);
}

function phaseIn(fields: AngFields): CrystalPhase {
  const code = fields.get("symmetry") ?? "";
  const laue = EDAX_CLASSES.get(Number(code)) ?? laueClassNamed(code);
  if (!laue) throw unsupported(`its Symmetry ${describe(code)} is none of ${[...EDAX_CLASSES.keys()].join(", ")}`);
  // The first reflection of a cubic metal tells its lattice.
  const family = numbersOf(fields.get("hklfamilies"))
    .slice(0, 3)
    .map((index) => Math.abs(index ?? 0));
  const spaceGroup =
    laue === "m-3m" ? { 111: FACE_CENTRED, 110: BODY_CENTRED }[family.sort().reverse().join("")] : undefined;
  const name = fields.get("materialname") || fields.get("formula") || "";
  return phaseOf(name, laue, latticeIn(numbersOf(fields.get("latticeconstants"))), spaceGroup);
}

/** EMSphInx writes EDAX's layout with no names, no reflections and no version, and numbers its phases in its own way. */
function isOfEmsphinx(all: AngFields, blocks: readonly AngFields[]): boolean {
  return !all.has("version") && blocks.every((one) => !one.get("materialname") && one.get("numberfamilies") === "0");
}

/**
 * Which phase, from 1, each number of a column stands for, and 0 if it marks an unindexed point. For EDAX that is 0, but
 * the only phase of a scan is called 0 if no point calls it 1. EMSphInx counts from 0, and marks with 255.
 */
function phaseNumbers(all: AngFields, blocks: readonly AngFields[], column: Float32Array): Map<number, number> {
  if (isOfEmsphinx(all, blocks) && !column.includes(blocks.length))
    return new Map([[-1, 0], [255, 0], ...blocks.map((_, k) => [k, k + 1] as const)]);
  const numbers = new Map([-1, 0].map((unindexed) => [unindexed, 0]));
  for (const [k, block] of blocks.entries()) numbers.set(Number(block.get("phase") ?? k + 1), k + 1);
  if (blocks.length === 1) numbers.set(column.some((number) => number > 0) ? 1 : 0, 1);
  return numbers;
}

function* scanIn(bytes: Uint8Array, reading: Reading): Work<Scan & { notes: string[]; unit: string }> {
  const text = new ScanText(bytes);
  const { all, blocks } = headerOf(text);
  if (blocks.length === 0) throw damaged("it is truncated or damaged: its header names no phase with a Symmetry");
  const phases = blocks.map(phaseIn);
  const columns = yield* readColumns(text, [0, 1, 2, 3, 4, 6, 7, 8, 10], { least: 5, width: 10 }, reading);
  const [angles, coordinates, [confidence, ...candidates]] = [
    columns.slice(0, 3),
    columns.slice(3, 5),
    columns.slice(5),
  ];

  // Some programs put the fit and two signals before the phase, and the oldest files have no column for it.
  const fits = (column: Float32Array, numbers = phaseNumbers(all, blocks, column)) =>
    column.every((value) => numbers.has(value));
  const column = candidates.find((candidate) => fits(candidate));
  if (!column && blocks.length > 1) throw damaged("it is damaged: its points name phases that its header lacks");
  const numbers = column && phaseNumbers(all, blocks, column);

  const notes: string[] = [];
  const isInDegrees = angles.some((values) => values.some((angle) => angle > 1.01 * FOUR_PI && angle <= 360));
  if (isInDegrees) notes.push("its angles are taken for degrees, as they are too large for radians");
  const degrees = isInDegrees ? 1 : DEGREES;
  const ofPoints = new Uint8Array(confidence.length);
  for (let point = 0; point < ofPoints.length; point++) {
    const isIndexed = !(confidence[point] < 0) && degrees * angles[1][point] < 361;
    if (isIndexed) ofPoints[point] = numbers?.get(column?.[point] ?? 0) ?? 1;
  }

  const [xStep, yStep, odd, even = odd, rows] = ["xstep", "ystep", "ncols_odd", "ncols_even", "nrows"].map((name) =>
    decimalIn(all.get(name)),
  );
  const points = odd && even && rows && odd * Math.ceil(rows / 2) + even * Math.floor(rows / 2);
  const cells = yield* onGrid(
    { coordinates, angles, degrees, phases: ofPoints },
    { steps: [xStep, yStep], points },
    text.endsInLineBreak,
    reading,
  );
  const isOfAstar = /\bACOM\b/.test(all.get("file") ?? "");
  if (isOfAstar) notes.push("its lengths are taken for nanometres, as ASTAR wrote it");
  return { ...cells, phases, notes: [...notes, ...cells.notes], unit: isOfAstar ? "nm" : "um" };
}

export const angReader: Reader = {
  recognises: (head) =>
    /^[\s"]*#/.test(openingOf(head)) &&
    /^"?#[\s,;"]{0,99}(TEM_PIXperUM|x-star|MaterialName|LatticeConstants|NCOLS_ODD|Symmetry\s)/im.test(openingOf(head)),

  async read(bytes, reading) {
    const { unit, ...scan } = await paced(scanIn(bytes, reading));
    return grainsIn(scan, { format: "ANG", unit }, reading);
  },
};

function blockOf(phase: CrystalPhase, number: number): string[] {
  const codeOf = (laue: string) => [...EDAX_CLASSES].find(([, known]) => known === laue)?.[0];
  const family = { [FACE_CENTRED]: "1 1 1", [BODY_CENTRED]: "1 1 0" }[phase.spaceGroup ?? 0];
  return [
    `Phase ${number}`,
    `MaterialName  \t${phase.name}`,
    "Formula     \t",
    "Info \t\t",
    `Symmetry              ${codeOf(laueClassOf(phase.symmetry)) ?? codeOf(standardSettingOf(phase.symmetry))}`,
    `LatticeConstants      ${latticeOf(phase)
      .map((value) => decimal(value))
      .join(" ")}`,
    `NumberFamilies        ${family ? 1 : 0}`,
    ...(family ? [`hklFamilies   \t ${family} 1 0.000000 1`] : []),
    ...Array<string>(6).fill(`ElasticConstants \t${"0.000000 ".repeat(6).trim()}`),
    "Categories0 0 0 0 0",
    "",
  ];
}

export const angWriter: Writer = {
  check: (grid) => checkCrystals(grid, "ANG", 2),

  async write(grid) {
    const listing = new Listing(grid, "ANG");
    const { phases, sizes, steps } = listing;
    const header = [
      "TEM_PIXperUM          1.000000",
      ...["x-star", "y-star", "z-star", "WorkingDistance"].map((name) => `${name.padEnd(22)}0.000000`),
      "",
      ...phases.flatMap((phase, k) => blockOf(phase, k + 1)),
      "GRID: SqrGrid",
      `XSTEP: ${decimal(steps[0])}`,
      `YSTEP: ${decimal(steps[1])}`,
      `NCOLS_ODD: ${sizes[0]}`,
      `NCOLS_EVEN: ${sizes[0]}`,
      `NROWS: ${sizes[1]}`,
      ...["OPERATOR", "SAMPLEID", "SCANID"].flatMap((name) => ["", `${name}: \t`]),
      "",
    ];
    const lines = listing.lines((crystal) => {
      if (!crystal) return [`${FOUR_PI} `.repeat(3), " 0.0 -1.000 0 0 180.000\r\n"];
      const angles = crystal.euler.map((angle) => `${(angle * RADIANS).toFixed(7)} `);
      return [angles.join(""), ` 1.0 1.000 ${crystal.phase} 0 0.000\r\n`];
    }, " ");
    return [fromText(header.map((line) => `#${line && " "}${line}\r\n`).join("")), ...(await paced(lines))];
  },
};
