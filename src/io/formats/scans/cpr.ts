/**
 * Oxford Instruments' pair of files. The .cpr is a header of sections. The .crc has a record for each cell: a byte for the
 * phase, and then the fields that the header lists. Angles are in radians.
 */
import { DEGREES } from "../../../crystals/rotations.js";
import { SCAN_BYTES_PER_CELL } from "../../../grains/scan.js";
import { viewOf } from "../../bytes.js";
import { type Contents, damaged, type Reader, type Reading, unsupported } from "../../format.js";
import { announcedBytes } from "../../samples.js";
import { oxfordGrains, oxfordPhase, phaseCountIn, unknownPhase } from "./oxford.js";
import { singlePoints } from "./points.js";
import { decimalIn, openingOf, ScanText } from "./text.js";

const EULER_FIELDS = [3, 4, 5];
const MOST_FIELDS = 256;
const LONGEST_HEADER = 10_000;

/** The contrast, the slope, the bands and the error take a byte each, and the other fields four. */
function widthOf(field: number): number {
  return field >= 7 && field <= 11 ? 1 : 4;
}

/** By "section.name", in lower case. */
function fieldsOf(bytes: Uint8Array): Map<string, string> {
  const [text, fields] = [new ScanText(bytes), new Map<string, string>()];
  for (let section = ""; !text.isDone && text.lineNumber < LONGEST_HEADER; ) {
    const line = text.line().trim();
    const equals = line.indexOf("=");
    if (line.startsWith("[")) section = line.slice(1, -1);
    else if (equals > 0)
      fields.set(`${section}.${line.slice(0, equals).trim()}`.toLowerCase(), line.slice(equals + 1).trim());
  }
  return fields;
}

function otherOfPair(reading: Reading, ending: string): Promise<Uint8Array> {
  if (!reading.name) throw unsupported("a .cpr and its .crc can only be read together, by their names");
  const stem = reading.name.replace(/\.c(pr|rc)(\.gz)?$/i, "");
  return reading.sibling(`${stem}.${ending}`, `${stem}.${ending.toUpperCase()}`);
}

async function readPair(header: Uint8Array, recordsOf: () => Promise<Uint8Array>, reading: Reading): Promise<Contents> {
  const fields = fieldsOf(header);
  const number = (name: string): number => decimalIn(fields.get(name)) ?? Number.NaN;
  if (!fields.has("job.xcells") && fields.has("job.noofpoints")) throw singlePoints(number("job.noofpoints"));
  const [shape, spacing] = [
    ["ycells", "xcells"],
    ["griddisty", "griddistx"],
  ].map((names) =>
    names.map((name) => {
      if (number(`job.${name}`) > 0) return number(`job.${name}`);
      throw damaged(`it is truncated or damaged: its [Job] has no positive ${name}`);
    }),
  );
  announcedBytes(shape, SCAN_BYTES_PER_CELL, reading);
  const phases = Array.from({ length: phaseCountIn(fields.get("phases.count")) }, (_, k) => {
    const of = (name: string): string | undefined => fields.get(`phase${k + 1}.${name}`);
    const lattice = ["a", "b", "c", "alpha", "beta", "gamma"].map(of);
    return oxfordPhase(of("structurename") ?? "", lattice, of("lauegroup"), of("spacegroup"));
  });

  const offsets = new Map<number, number>();
  let listed = 1;
  for (let k = 1; k <= Math.min(MOST_FIELDS, number("fields.count")); k++) {
    offsets.set(number(`fields.field${k}`), listed);
    listed += widthOf(number(`fields.field${k}`));
  }
  const angles = EULER_FIELDS.flatMap((field) => offsets.get(field) ?? []);
  if (angles.length < 3) throw damaged("it is truncated or damaged: its [Fields] lack the Euler angles");

  // The counts of X-rays may follow the listed fields, with four bytes for each window.
  const [records, cells] = [await recordsOf(), shape[0] * shape[1]];
  const width = [listed, listed + 4 * number("edx windows.count")].find((bytes) => bytes * cells === records.length);
  if (!width || width < listed || !Number.isInteger(width)) {
    const need = `${cells} records of ${listed} bytes`;
    throw damaged(`it is truncated or damaged: its .crc has ${records.length} bytes, and its .cpr announces ${need}`);
  }
  const [view, euler, phaseOfCell] = [viewOf(records), new Float32Array(3 * cells), new Uint8Array(cells)];
  for (let cell = 0; cell < cells; cell++) {
    phaseOfCell[cell] = records[cell * width];
    if (phaseOfCell[cell] > phases.length) throw unknownPhase(phaseOfCell[cell], phases);
    for (let k = 0; k < 3; k++) euler[3 * cell + k] = DEGREES * view.getFloat32(cell * width + angles[k], true);
  }
  const surface = [1, 2, 3].map((k) => number(`acquisition surface.euler${k}`));
  return oxfordGrains({ shape, spacing, euler, phaseOfCell, notes: [] }, phases, { format: "CPR", surface }, reading);
}

export const cprReader: Reader = {
  recognises: (head) => /^\s*\[/.test(openingOf(head)) && /^\[(Job|Phases)\]/im.test(openingOf(head)),
  read: (bytes, reading) => readPair(bytes, () => otherOfPair(reading, "crc"), reading),
};

/** The records have no mark, so their name must tell. */
export const crcReader: Reader = {
  recognises: (_, name) => /\.crc$/i.test(name ?? ""),
  read: async (bytes, reading) => readPair(await otherOfPair(reading, "cpr"), async () => bytes, reading),
};
