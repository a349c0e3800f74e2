/** Neper's raster tessellation: sections that begin with one to three stars. Neper calls a grain a cell. */
import { describe } from "../../../core/errors.js";
import { type NumberArray, product } from "../../../core/grid.js";
import { paced, type Work } from "../../../core/work.js";
import type { Euler } from "../../../crystals/rotations.js";
import { SYMMETRIES, type Symmetry, usualNameOf } from "../../../crystals/symmetry.js";
import { centralCells } from "../../../grains/central-cells.js";
import { SCAN_BYTES_PER_CELL } from "../../../grains/scan.js";
import { latin1Of } from "../../bytes.js";
import { numberIn, Scanner } from "../../coding/scanner.js";
import { type Contents, damaged, type Reader, type Reading, unsupported } from "../../format.js";
import { geometryOfSteps, identity, moved } from "../../geometry.js";
import { announcedBytes, type SampleType, withinLimit } from "../../samples.js";
import { asksForGrains, grainsIn } from "../scans/contents.js";
import { type Descriptor, descriptorOf } from "./descriptors.js";

interface TesrOrientations {
  descriptor: Descriptor;
  values: NumberArray;
}

interface Tessellation {
  version: number;
  /** Format 2.0 says once how all arrays are stored, and later ones say it for each. */
  coding?: string;
  sizes: number[];
  spacing: number[];
  origin?: number[];
  grains: number;
  ids?: Int32Array;
  symmetry: string;
  data?: NumberArray;
  ofGrains?: TesrOrientations;
  ofCells?: TesrOrientations;
  isDefined?: NumberArray;
}

/** An array that is written out or binary, and follows or lies in another file. Plain "binary" is of the type `usual`. */
async function arrayIn(
  scanner: Scanner,
  coding: string | undefined,
  count: number,
  usual: SampleType,
  reading: Reading,
) {
  const format = coding ?? (scanner.peek() === "*file" ? "binary" : scanner.word());
  const [, isBinary, bits, isBig] = /^(?:ascii|(binary)(8|16|32)?(_big)?)$/.exec(format) ?? [];
  if (!isBinary && format !== "ascii")
    throw unsupported(`its data is in the format ${describe(format)}, which is not known`);
  withinLimit(count * (usual === "float64" ? 8 : 1), reading);
  const isDetached = scanner.peek() === "*file";
  if (isDetached) scanner.word();
  const rest = isDetached || isBinary ? scanner.line().trim() : "";
  const source = isDetached ? new Scanner(await reading.sibling(rest || scanner.word())) : scanner;
  if (!isBinary) return source.text(usual, count) as NumberArray;
  const type = !bits || usual === "float64" ? usual : bits === "32" ? "int32" : bits === "16" ? "uint16" : "uint8";
  return source.binary(type, count, !isBig) as NumberArray;
}

async function parse(scanner: Scanner, reading: Reading): Promise<Tessellation> {
  const found: Tessellation = { version: 2, sizes: [], spacing: [], grains: 0, symmetry: "triclinic" };
  const numbers = (count: number): number[] => [...(scanner.text("float64", count) as Float64Array)];
  const whole = (): number => Number(scanner.text("uint32", 1)[0]);
  for (let word = scanner.word(); word !== "***end"; word = scanner.word()) {
    const cells = product(found.sizes);
    if (word === "") throw damaged("it is truncated: it has no ***end");
    if (word === "**format") {
      found.version = Number.parseFloat(scanner.word());
      if (!scanner.peek().startsWith("*")) found.coding = scanner.word();
    } else if (word === "**general") {
      const axes = whole();
      if (axes < 1 || axes > 3) throw damaged(`it has ${axes} axes`);
      [found.sizes, found.spacing] = [numbers(axes), numbers(axes)];
      announcedBytes(found.sizes.toReversed(), 4, reading);
    } else if (word === "*origin") found.origin = numbers(found.sizes.length);
    else if (word === "**cell") found.grains = scanner.peek().startsWith("*") ? 0 : whole();
    else if (word === "*id") found.ids = scanner.text("int32", found.grains) as Int32Array;
    else if (word === "*crysym") found.symmetry = scanner.word();
    else if (word === "*ori") {
      const descriptor = descriptorOf(scanner.word(), found.version);
      found.ofGrains = {
        descriptor,
        values: scanner.text("float64", descriptor.length * found.grains) as Float64Array,
      };
    } else if (word === "**data") found.data = await arrayIn(scanner, found.coding, cells, "int32", reading);
    else if (word === "**oridata") {
      const descriptor = descriptorOf(scanner.word(), found.version);
      found.ofCells = {
        descriptor,
        values: await arrayIn(scanner, found.coding, descriptor.length * cells, "float64", reading),
      };
    } else if (word === "**oridef") found.isDefined = await arrayIn(scanner, undefined, cells, "uint8", reading);
    else if (!word.startsWith("*")) {
      const cause =
        numberIn(word) === undefined ? `${describe(word)} where a section belongs` : "more values than its sizes say";
      throw damaged(`it is damaged: it has ${cause}`);
    } else while (!scanner.isDone && !scanner.peek().startsWith("*")) scanner.word();
  }
  return found;
}

/** By each grain's number in the data. */
function orientationsOf(
  { grains, ofGrains, ofCells, isDefined, sizes }: Tessellation,
  data: NumberArray,
): [number, Euler][] {
  const source = ofGrains ?? ofCells;
  if (!source) return [];
  const { descriptor, values } = source;
  const rows = ofGrains
    ? Array.from({ length: grains }, (_, row) => [row + 1, row])
    : [...centralCells(data, sizes.toReversed(), (cell) => isDefined?.[cell] !== 0)];
  return rows.map(([grain, row]) => [
    grain,
    descriptor.eulerOf([...values.subarray(row * descriptor.length, (row + 1) * descriptor.length)]),
  ]);
}

function* anglesOfCells({ descriptor, values }: TesrOrientations, isDefined?: NumberArray): Work<Float32Array> {
  const { length } = descriptor;
  const euler = new Float32Array((3 * values.length) / length).fill(Number.NaN);
  for (let cell = 0; 3 * cell < euler.length; cell++) {
    if (isDefined?.[cell] !== 0)
      euler.set(descriptor.eulerOf([...values.subarray(cell * length, (cell + 1) * length)]), 3 * cell);
    if (cell % 4096 === 0) yield (3 * cell) / euler.length;
  }
  return euler;
}

export const tesrReader: Reader = {
  recognises: (head) => /^(\xef\xbb\xbf)?\s*\*\*\*tes[rs]/.test(latin1Of(head, 0, 64)),

  async read(bytes, reading): Promise<Contents> {
    const scanner = new Scanner(bytes);
    if (!scanner.word().endsWith("***tesr"))
      throw unsupported("it is a tessellation of polyhedra; make a raster of it with neper -T -format tesr");
    const found = await parse(scanner, reading);
    const { sizes, spacing, origin = sizes.map(() => 0), ids, data, symmetry: named } = found;
    const symmetry = SYMMETRIES.includes(named as Symmetry) ? usualNameOf(named as Symmetry) : undefined;
    const notes = symmetry ? undefined : [`its symmetry ${describe(named)} is taken for none`];
    const steps = identity(sizes.length).map((direction, axis) => direction.map((part) => part * spacing[axis]));
    if (sizes.length === 0) throw unsupported("it has no **general, and so no sizes");
    const box = {
      shape: sizes.toReversed(),
      ...geometryOfSteps(steps, moved(origin, steps, [0.5, 0.5, 0.5]), undefined),
    };
    if (found.ofCells && (!data || asksForGrains(reading))) {
      announcedBytes(box.shape, SCAN_BYTES_PER_CELL, reading);
      const euler = await paced(anglesOfCells(found.ofCells, found.isDefined));
      return grainsIn(
        { ...box, euler, phases: [{ name: "", symmetry: symmetry ?? "none" }], notes },
        { format: "TESR" },
        reading,
      );
    }
    if (!data) throw unsupported("it has no **data, and so no grains");
    // The data numbers the grains from 1, and *id says what they are called.
    const idOf = (grain: number): number => {
      if (ids && (grain < 0 || grain > ids.length))
        throw damaged(`it has a voxel of cell ${grain}, and only ${ids.length} cells`);
      return ids && grain > 0 ? ids[grain - 1] : grain;
    };
    const labels = new Int32Array(data.length);
    for (let cell = 0; cell < labels.length; cell++) labels[cell] = idOf(data[cell]);
    const euler = new Map(orientationsOf(found, data).map(([grain, angles]) => [idOf(grain), angles]));
    return {
      ...box,
      data: labels,
      notes: euler.size > 0 ? notes : undefined,
      metadata: {
        format: "TESR",
        isLabels: true,
        isCellData: true,
        orientations: euler.size > 0 ? { euler, symmetry: symmetry ?? "none" } : undefined,
      },
    };
  },
};
