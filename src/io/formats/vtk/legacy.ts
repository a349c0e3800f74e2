/** VTK's older format, of keywords and of values that are written out or big-endian. */
import { describe } from "../../../core/errors.js";
import { type Grid, product, type TypedArray } from "../../../core/grid.js";
import { asNumbers } from "../../../core/mask.js";
import { fromText, latin1Of } from "../../bytes.js";
import { numbersIn, Scanner } from "../../coding/scanner.js";
import { checkAxisCount, damaged, type Reader, type Reading, unsupported, type Writer } from "../../format.js";
import { identity, moved } from "../../geometry.js";
import {
  announcedBytes,
  encodeSamples,
  type SampleType,
  typeCalled,
  typeOf,
  unpackBits,
  widthOf,
  withinLimit,
} from "../../samples.js";
import {
  chooseArray,
  contentsOf,
  directionsIn,
  latticeOf,
  type NamedArray,
  sizesOf,
  type VtkLattice,
} from "./image.js";

/** The first is the one that is written. */
const TYPES: Readonly<Record<SampleType, readonly string[]>> = {
  int8: ["char", "signed_char"],
  uint8: ["unsigned_char"],
  int16: ["short"],
  uint16: ["unsigned_short"],
  int32: ["int", "vtkidtype"],
  uint32: ["unsigned_int"],
  int64: ["vtktypeint64", "long"],
  uint64: ["vtktypeuint64", "unsigned_long"],
  float32: ["float"],
  float64: ["double"],
};

/** How many values a point or a cell has in the attributes whose line is "KEYWORD name type". */
const COMPONENTS: Readonly<Record<string, number>> = {
  VECTORS: 3,
  NORMALS: 3,
  TENSORS: 9,
  TENSORS6: 6,
  GLOBAL_IDS: 1,
  PEDIGREE_IDS: 1,
};

/** Coordinates that were rounded count as even if each lies within this share of a step of its place. */
const EVEN = 0.02;

class LegacyParser {
  readonly lattice = {
    points: [] as number[],
    origin: [0, 0, 0],
    spacing: [1, 1, 1],
    directions: identity(3) as VtkLattice["directions"],
  };
  readonly arrays: (NamedArray & { data: TypedArray })[] = [];
  active?: string;
  /** The indices of the first point. ORIGIN is where the indices are 0. */
  private readonly first = [0, 0, 0];
  private readonly scanner: Scanner;
  private readonly isBinary: boolean;
  /** Of the section that is being read. Fields may also come before any. */
  private section?: { isCellData: boolean; tuples: number };

  constructor(
    bytes: Uint8Array,
    private readonly reading: Reading,
  ) {
    this.scanner = new Scanner(bytes);
    this.scanner.line();
    this.scanner.line();
    const coding = this.scanner.word().toUpperCase();
    if (coding !== "ASCII" && coding !== "BINARY") throw damaged("its third line is neither ASCII nor BINARY");
    this.isBinary = coding === "BINARY";
    for (let keyword = this.scanner.word(); keyword !== ""; keyword = this.scanner.word()) {
      this.entry(keyword.toUpperCase(), this.scanner.line().trim());
    }
    const { origin, spacing, directions } = this.lattice;
    this.lattice.origin = moved(
      origin,
      directions,
      this.first.map((index, axis) => index * spacing[axis]),
    );
  }

  private entry(keyword: string, rest: string): void {
    const { lattice, scanner } = this;
    const [name, ...words] = rest.split(/\s+/);
    if (keyword === "DATASET") {
      if (!/^(STRUCTURED_POINTS|RECTILINEAR_GRID)$/i.test(name))
        throw unsupported(`it is VTK's ${describe(name)}, which is no grid of equal cells`);
    } else if (keyword === "DIMENSIONS") lattice.points = numbersIn(rest, 3, keyword);
    else if (keyword === "EXTENT") this.extent(numbersIn(rest, 6, keyword));
    else if (keyword === "ORIGIN") lattice.origin = numbersIn(rest, 3, keyword);
    else if (keyword === "SPACING" || keyword === "ASPECT_RATIO") lattice.spacing = numbersIn(rest, 3, keyword);
    else if (keyword === "DIRECTION") lattice.directions = directionsIn(numbersIn(rest, 9, keyword));
    else if (/^[XYZ]_COORDINATES$/.test(keyword))
      this.coordinates("XYZ".indexOf(keyword[0]), this.values(words[0], Number(name)));
    else if (keyword === "POINT_DATA" || keyword === "CELL_DATA")
      this.section = { isCellData: keyword === "CELL_DATA", tuples: Number(name) };
    else if (keyword === "SCALARS") {
      if (scanner.peek().toUpperCase() === "LOOKUP_TABLE") this.skipLine();
      this.add(name, Number(words[1] ?? 1), words[0], true);
    } else if (keyword === "COLOR_SCALARS") this.add(name, Number(words[0]), "colour", true);
    else if (keyword === "LOOKUP_TABLE") this.values("colour", 4 * Number(words[0]));
    else if (keyword === "TEXTURE_COORDINATES") this.add(name, Number(words[0]), words[1]);
    else if (Object.hasOwn(COMPONENTS, keyword)) this.add(name, COMPONENTS[keyword], words[0]);
    else if (keyword === "FIELD") for (let left = Number(words[0]); left > 0; left--) this.fieldArray();
    else if (keyword === "METADATA") this.skipMetadata();
    else throw damaged(`it is truncated or damaged: it has ${describe(keyword)} where a keyword belongs`);
  }

  private extent(ends: readonly number[]): void {
    for (const axis of [0, 1, 2]) {
      this.first[axis] = ends[2 * axis];
      this.lattice.points[axis] = ends[2 * axis + 1] - ends[2 * axis] + 1;
    }
  }

  private skipLine(): void {
    this.scanner.word();
    this.scanner.line();
  }

  private skipMetadata(): void {
    while (this.scanner.line().trim() !== "");
  }

  private fieldArray(): void {
    if (this.scanner.peek() === "METADATA") {
      this.skipLine();
      this.skipMetadata();
    }
    const name = this.scanner.word();
    if (name === "NULL_ARRAY") return;
    const [components, tuples, type] = this.scanner.line().trim().split(/\s+/);
    if (/string$/.test(type)) this.skipStrings(Number(components) * Number(tuples));
    else if (Number(tuples) === this.section?.tuples) this.add(name, Number(components), type);
    else this.values(type, Number(components) * Number(tuples));
  }

  /** In binary, the two highest bits of a string's length say how many bytes that length takes. */
  private skipStrings(count: number): void {
    const { scanner } = this;
    for (let left = count; left > 0 && !scanner.isDone; left--) {
      if (!this.isBinary) scanner.line();
      else {
        const [first, ...more] = scanner.binary("uint8", 8 >> (scanner.bytes[scanner.at] >> 6), false) as Uint8Array;
        scanner.at += more.reduce((length, byte) => 256 * length + byte, first & 63);
      }
    }
  }

  private add(encodedName: string, components: number, type: string, isScalars = false): void {
    if (!this.section) throw damaged("it has values before POINT_DATA or CELL_DATA");
    const name = encodedName.replace(
      /(%[0-9a-f]{2})+/gi,
      (codes) => new URLSearchParams(`name=${codes}`).get("name") ?? codes,
    );
    const { isCellData, tuples } = this.section;
    this.arrays.push({ name, isCellData, components, data: this.values(type, tuples * components) });
    if (isScalars) this.active ??= name;
  }

  private values(name = "", count: number): TypedArray {
    const { scanner, isBinary } = this;
    if (!Number.isInteger(count) || count < 0) throw damaged("it is truncated or damaged: a count is no whole number");
    if (name === "colour" && !isBinary)
      return Uint8Array.from(scanner.text("float32", count) as Float32Array, (share) => Math.round(255 * share));
    if (name === "bit" && isBinary)
      return unpackBits(scanner.binary("uint8", Math.ceil(count / 8), false) as Uint8Array, count, 1, 1);
    const type = name === "colour" || name === "bit" ? "uint8" : typeCalled(TYPES, name.toLowerCase());
    if (!type) throw unsupported(`its type ${describe(name)} is not an integer or a float`);
    withinLimit(count * widthOf(type), this.reading);
    return isBinary ? scanner.binary(type, count, false) : scanner.text(type, count);
  }

  private coordinates(axis: number, data: TypedArray): void {
    const places = asNumbers(data);
    const step = places.length > 1 ? (places[places.length - 1] - places[0]) / (places.length - 1) : 1;
    if (!places.every((place, index) => Math.abs(place - places[0] - index * step) <= EVEN * Math.abs(step))) {
      throw unsupported(`its cells differ in size along ${"xyz"[axis]}`);
    }
    this.first[axis] = 0;
    this.lattice.origin[axis] = places[0];
    this.lattice.spacing[axis] = step;
  }
}

export const legacyVtkReader: Reader = {
  hasMembers: true,
  recognises: (head) => /^(\xef\xbb\xbf)?# vtk DataFile/i.test(latin1Of(head, 0, 32)),

  async read(bytes, reading) {
    const { lattice, arrays, active } = new LegacyParser(bytes, reading);
    const array = chooseArray(arrays, reading, active);
    if (lattice.points.length === 0) throw damaged("it has no DIMENSIONS or EXTENT");
    const shape = [...sizesOf(lattice, array.isCellData).reverse(), array.components];
    announcedBytes(shape, 1, reading);
    if (array.data.length !== product(shape)) {
      throw damaged(
        `it is truncated or damaged: it has ${array.data.length} values, and its DIMENSIONS need ${product(shape)}`,
      );
    }
    return contentsOf(lattice, array, array.data);
  },
};

/** Mirrored axes are said by negative spacings. Neither VTK nor ITK has a way to say turned ones here. */
function placingLines(grid: Grid): string[] {
  const { points, origin, spacing, directions } = latticeOf(grid).lattice;
  // The normal of a plane says nothing.
  const signs = directions.map((direction, axis) => (axis < grid.shape.length ? Math.sign(direction[axis]) : 1));
  const drifts = directions.map(
    (direction, axis) => (points[axis] - 1) * spacing[axis] * Math.hypot(...direction.with(axis, 0)),
  );
  if (Math.max(...drifts) > EVEN * Math.min(...spacing)) {
    throw unsupported("its axes are turned in the world, which a .vtk file cannot say; use .vti");
  }
  return [
    `DIMENSIONS ${points.join(" ")}`,
    `SPACING ${spacing.map((step, axis) => step * (signs[axis] || 1)).join(" ")}`,
    `ORIGIN ${origin.join(" ")}`,
  ];
}

export const legacyVtkWriter: Writer = {
  check(grid) {
    checkAxisCount(grid, "VTK");
    placingLines(grid);
  },

  async write(grid) {
    const { name, isCellData } = latticeOf(grid);
    const word = name.replace(/[^\w.-]/gu, (letter) =>
      Array.from(fromText(letter), (byte) => `%${byte.toString(16).padStart(2, "0")}`).join(""),
    );
    const lines = [
      "# vtk DataFile Version 3.0",
      "mcflow",
      "BINARY",
      "DATASET STRUCTURED_POINTS",
      ...placingLines(grid),
      `${isCellData ? "CELL_DATA" : "POINT_DATA"} ${grid.data.length}`,
      `SCALARS ${word} ${TYPES[typeOf(grid.data)][0]} 1`,
      "LOOKUP_TABLE default",
    ];
    return [fromText(`${lines.join("\n")}\n`), encodeSamples(grid.data, false)];
  },
};
