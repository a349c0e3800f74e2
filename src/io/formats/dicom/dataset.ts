/** The elements of a DICOM file (PS3.5 and PS3.10), in little-endian byte order. */
import { describe } from "../../../core/errors.js";
import { latin1Of, viewOf } from "../../bytes.js";
import { inflateAtMost } from "../../coding/compression.js";
import { numberIn } from "../../coding/scanner.js";
import { damaged, partOf, type Reading, unsupported } from "../../format.js";
import { decodeText } from "./text.js";

const TAGS = {
  transferSyntax: 0x0002_0010,
  characterSet: 0x0008_0005,
  modality: 0x0008_0060,
  sliceThickness: 0x0018_0050,
  spacingBetweenSlices: 0x0018_0088,
  imagePosition: 0x0020_0032,
  imageOrientation: 0x0020_0037,
  planePosition: 0x0020_9113,
  planeOrientation: 0x0020_9116,
  dimensionOrganization: 0x0020_9311,
  numberOfFrames: 0x0028_0008,
  rows: 0x0028_0010,
  columns: 0x0028_0011,
  pixelSpacing: 0x0028_0030,
  bitsAllocated: 0x0028_0100,
  paddingValue: 0x0028_0120,
  pixelMeasures: 0x0028_9110,
  slideColumns: 0x0048_0006,
  slideOrientation: 0x0048_0102,
  slidePosition: 0x0048_021a,
  segmentationType: 0x0062_0001,
  segments: 0x0062_0002,
  segmentNumber: 0x0062_0004,
  segmentLabel: 0x0062_0005,
  segmentIdentification: 0x0062_000a,
  referencedSegmentNumber: 0x0062_000b,
  displayColour: 0x0062_000d,
  maximumFractionalValue: 0x0062_000e,
  sharedGroups: 0x5200_9229,
  perFrameGroups: 0x5200_9230,
  pixelData: 0x7fe0_0010,
};

export type DicomTag = keyof typeof TAGS;

const [ITEM, ITEM_END, SEQUENCE_END] = [0xfffe_e000, 0xfffe_e00d, 0xfffe_e0dd];
const UNDEFINED_LENGTH = 2 ** 32 - 1;

/** The value representations whose length takes four bytes. */
const LONG = /^(O[BDFLVW]|S[QV]|U[CNRTV])$/;
const DEEPEST = 32;

export const PREAMBLE_BYTES = 128;
const SYNTAX = {
  implicit: "1.2.840.10008.1.2",
  explicit: "1.2.840.10008.1.2.1",
  deflated: "1.2.840.10008.1.2.1.99",
  runLength: "1.2.840.10008.1.2.5",
};

interface Element {
  tag: number;
  value: Uint8Array;
  /** Of what lies inside it. An element of unknown representation holds implicit ones. */
  isExplicit: boolean;
  end: number;
}

/** A value of undefined length runs up to a delimiter, past any that belong to the elements inside it. */
function elementAt(bytes: Uint8Array, at: number, isExplicit: boolean, depth = 0): Element {
  const head = viewOf(partOf(bytes, at, 8, "an element"));
  const tag = head.getUint16(0, true) * 2 ** 16 + head.getUint16(2, true);
  const kind = isExplicit && tag < ITEM ? latin1Of(bytes, at + 4, at + 6) : undefined;
  const isLong = kind !== undefined && LONG.test(kind);
  const start = at + (isLong ? 12 : 8);
  const length =
    kind && !isLong ? head.getUint16(6, true) : viewOf(partOf(bytes, start - 4, 4, "an element")).getUint32(0, true);
  const inner = isExplicit && kind !== "UN";
  if (length !== UNDEFINED_LENGTH)
    return { tag, value: partOf(bytes, start, length, "an element"), isExplicit: inner, end: start + length };
  if (depth > DEEPEST) throw damaged("its sequences nest too deeply");
  for (let next = start; ; ) {
    const child = elementAt(bytes, next, inner, depth + 1);
    if (child.tag === ITEM_END || child.tag === SEQUENCE_END)
      return { tag, value: bytes.subarray(start, next), isExplicit: inner, end: child.end };
    next = child.end;
  }
}

function elementsIn(bytes: Uint8Array, isExplicit: boolean): Element[] {
  const elements: Element[] = [];
  // Nothing that is needed follows the pixels, and some programs leave padding there.
  for (
    let at = 0;
    at < bytes.length && elements.at(-1)?.tag !== TAGS.pixelData;
    at = elements[elements.length - 1].end
  ) {
    elements.push(elementAt(bytes, at, isExplicit));
  }
  return elements;
}

/** A sequence is parsed when it is asked for, so that no dictionary is needed to tell which elements are sequences. */
export class Dataset {
  private readonly elements: ReadonlyMap<number, Element>;
  private readonly characterSet: string;

  /** An item has the character set of the dataset around it, unless it names its own. */
  constructor(bytes: Uint8Array, isExplicit: boolean, inherited = "") {
    this.elements = new Map(elementsIn(bytes, isExplicit).map((element) => [element.tag, element]));
    this.characterSet = latin1Of(this.bytes("characterSet")) || inherited;
  }

  bytes(tag: DicomTag): Uint8Array {
    return this.elements.get(TAGS[tag])?.value ?? new Uint8Array();
  }

  text(tag: DicomTag): string {
    return latin1Of(this.bytes(tag)).replaceAll("\0", "").trim();
  }

  /** Of what a person wrote, in any script. */
  words(tag: DicomTag): string {
    return decodeText(this.bytes(tag), this.characterSet).replaceAll("\0", "").trim();
  }

  /** Of numbers that are written out. */
  decimals(tag: DicomTag): number[] {
    const text = this.text(tag);
    const numbers = text === "" ? [] : text.split("\\").map((word) => numberIn(word.trim()) ?? Number.NaN);
    if (!numbers.every(Number.isFinite)) throw damaged(`its ${tag} must be numbers, got ${describe(text)}`);
    return numbers;
  }

  shorts(tag: DicomTag): number[] {
    const view = viewOf(this.bytes(tag));
    return Array.from({ length: Math.min(view.byteLength >> 1, 8) }, (_, k) => view.getUint16(2 * k, true));
  }

  items(tag: DicomTag): Dataset[] {
    const { value, isExplicit = true } = this.elements.get(TAGS[tag]) ?? {};
    return value
      ? elementsIn(value, isExplicit).map((item) => new Dataset(item.value, isExplicit, this.characterSet))
      : [];
  }

  /** The compressed frames of the pixel data, which come after a table of their offsets. */
  fragments(): Uint8Array[] {
    return elementsIn(this.bytes("pixelData"), true)
      .slice(1)
      .map(({ value }) => value);
  }
}

export async function datasetOf(
  file: Uint8Array,
  { maxBytes }: Reading,
): Promise<{ dataset: Dataset; coding: "plain" | "runLength" | "other" }> {
  const start = PREAMBLE_BYTES + 4;
  let end = start;
  while (file[end] === 2 && file[end + 1] === 0) end = elementAt(file, end, true).end;
  const syntax = new Dataset(file.subarray(start, end), true).text("transferSyntax");
  if (syntax === "") throw damaged("it is truncated or damaged: it names no transfer syntax");
  if (syntax === "1.2.840.10008.1.2.2") throw unsupported("it is big-endian DICOM, which the standard has retired");
  const body =
    syntax === SYNTAX.deflated ? await inflateAtMost(file.subarray(end), maxBytes, "deflate-raw") : file.subarray(end);
  const coding = syntax === SYNTAX.runLength ? "runLength" : Object.values(SYNTAX).includes(syntax) ? "plain" : "other";
  return { dataset: new Dataset(body, syntax !== SYNTAX.implicit), coding };
}
