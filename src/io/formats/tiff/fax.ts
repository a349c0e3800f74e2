/** The fax codes of ITU-T T.4 and T.6, in which scanners and image libraries store TIFF pages of one bit. */
import { damaged } from "../../format.js";

/**
 * The code words of the runs 0 to 63, and then of the multiples of 64, as Recommendation ITU-T T.4 defines them in its
 * tables of terminating and make-up codes. A test reads what libtiff writes for every length of run in both colours.
 */
const WHITE_RUNS = `
  00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100 110101 101010 101011
  0100111 0001100 0001000 0010111 0000011 0000100 0101000 0101011 0010011 0100100 0011000 00000010 00000011 00011010
  00011011 00010010 00010011 00010100 00010101 00010110 00010111 00101000 00101001 00101010 00101011 00101100 00101101
  00000100 00000101 00001010 00001011 01010010 01010011 01010100 01010101 00100100 00100101 01011000 01011001 01011010
  01011011 01001010 01001011 00110010 00110011 00110100 11011 10010 010111 0110111 00110110 00110111 01100100 01100101
  01101000 01100111 011001100 011001101 011010010 011010011 011010100 011010101 011010110 011010111 011011000
  011011001 011011010 011011011 010011000 010011001 010011010 011000 010011011`;
const BLACK_RUNS = `
  0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 0000111 00000100 00000111 000011000
  0000010111 0000011000 0000001000 00001100111 00001101000 00001101100 00000110111 00000101000 00000010111 00000011000
  000011001010 000011001011 000011001100 000011001101 000001101000 000001101001 000001101010 000001101011 000011010010
  000011010011 000011010100 000011010101 000011010110 000011010111 000001101100 000001101101 000011011010 000011011011
  000001010100 000001010101 000001010110 000001010111 000001100100 000001100101 000001010010 000001010011 000000100100
  000000110111 000000111000 000000100111 000000101000 000001011000 000001011001 000000101011 000000101100 000001011010
  000001100110 000001100111 0000001111 000011001000 000011001001 000001011011 000000110011 000000110100 000000110101
  0000001101100 0000001101101 0000001001010 0000001001011 0000001001100 0000001001101 0000001110010 0000001110011
  0000001110100 0000001110101 0000001110110 0000001110111 0000001010010 0000001010011 0000001010100 0000001010101
  0000001011010 0000001011011 0000001100100 0000001100101`;
const LONG_RUNS = `
  00000001000 00000001100 00000001101 000000010010 000000010011 000000010100 000000010101 000000010110 000000010111
  000000011100 000000011101 000000011110 000000011111`;

/** A change of colour from 3 left to 3 right of the one above it; then the modes PASS and HORIZONTAL. */
const MODE_WORDS = "0000010 000010 010 1 011 000011 0000011 0001 001";
const [PASS, HORIZONTAL] = [7, 8];

const LONGEST_WORD = 13;

/** From a code word, read as a number behind a leading 1, to its place in the list. */
function tableOf(words: string): Map<number, number> {
  return new Map(words.match(/\d+/g)?.map((word, place) => [Number.parseInt(`1${word}`, 2), place]));
}

const RUNS = [WHITE_RUNS, BLACK_RUNS].map((words) => tableOf(words + LONG_RUNS));
const MODES = tableOf(MODE_WORDS);

class Bits {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  next(): number {
    if (this.at >= 8 * this.bytes.length) throw damaged("its fax data is truncated");
    return (this.bytes[Math.floor(this.at / 8)] >> (7 - (this.at++ % 8))) & 1;
  }

  word(table: ReadonlyMap<number, number>): number {
    for (let word = 1, length = 0; length < LONGEST_WORD; length++) {
      word = 2 * word + this.next();
      const place = table.get(word);
      if (place !== undefined) return place;
    }
    throw damaged("its fax data is damaged");
  }

  run(colour: number): number {
    for (let length = 0; ; ) {
      const place = this.word(RUNS[colour]);
      if (place < 64) return length + place;
      length += 64 * (place - 63);
    }
  }

  /** A row of group 3 starts after eleven or more zeros and a one. */
  skipEndOfLine(): void {
    for (let zeros = 0; ; ) {
      if (this.next() === 0) zeros++;
      else if (zeros >= 11) return;
      else zeros = 0;
    }
  }

  align(): void {
    this.at = 8 * Math.ceil(this.at / 8);
  }
}

/** A row is the list of places at which its colour changes, the first time to black. */
function rowOfRuns(bits: Bits, width: number): number[] {
  const changes: number[] = [];
  for (let x = 0; x < width; changes.push(x)) x += bits.run(changes.length % 2);
  return changes;
}

function rowBelow(above: readonly number[], bits: Bits, width: number): number[] {
  const changes: number[] = [];
  for (let x = -1, next = 0; x < width; ) {
    const colour = changes.length % 2;
    // The first change above that lies beyond x and leads away from the present colour.
    while (next > 0 && (above[next - 1] ?? width) > x) next--;
    while (next < above.length && above[next] <= x) next++;
    const reference = next + ((next + colour) % 2);
    const mode = bits.word(MODES);
    if (mode === PASS) {
      x = above[reference + 1] ?? width;
      continue;
    }
    const from = Math.max(x, 0);
    if (mode === HORIZONTAL) {
      const turn = from + bits.run(colour);
      changes.push(turn);
      x = turn + bits.run(1 - colour);
    } else x = (above[reference] ?? width) + mode - 3;
    if (x < from || changes.push(x) > width + 2) throw damaged("its fax data is damaged");
  }
  return changes;
}

/** Rows of bits, each padded to whole bytes, with 1 for the runs that the code calls black. */
export function decodeFax(
  packed: Uint8Array,
  width: number,
  rows: number,
  scheme: "runs" | "group 3" | "group 3, 2D" | "group 4",
): Uint8Array {
  const bits = new Bits(packed);
  const rowBytes = Math.ceil(width / 8);
  const plain = new Uint8Array(rowBytes * rows);
  let changes: number[] = [];
  for (let row = 0; row < plain.length; row += rowBytes) {
    if (scheme === "runs") bits.align();
    else if (scheme !== "group 4") bits.skipEndOfLine();
    const isRelative = scheme === "group 4" || (scheme === "group 3, 2D" && bits.next() === 0);
    changes = isRelative ? rowBelow(changes, bits, width) : rowOfRuns(bits, width);
    for (let run = 0; run < changes.length; run += 2) {
      const end = Math.min(changes[run + 1] ?? width, width);
      for (let x = changes[run]; x < end; x++) plain[row + (x >> 3)] |= 128 >> (x & 7);
    }
  }
  return plain;
}
