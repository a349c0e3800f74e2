import { describe } from "../../core/errors.js";
import type { TypedArray } from "../../core/grid.js";
import { latin1Of, textOf } from "../bytes.js";
import { damaged, partOf, unsupported } from "../format.js";
import { allocate, decodeSamples, type SampleType, widthOf } from "../samples.js";
import { checkRatio } from "./compression.js";

const [NEWLINE, SPACE, COMMA, ZERO] = [10, 32, 44, 48];
const LONGEST_LINE = 2 ** 24;
const LONGEST_WORD = 4096;
const DECIMAL = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?|nan)$/i;

/** A number as C reads it, or nothing. `Number` alone would take "" and "0x10". */
export function numberIn(word: string): number | undefined {
  return word.length < 400 && DECIMAL.test(word) ? Number(word.replace(/inf(inity)?/i, "Infinity")) : undefined;
}

/** The `count` finite numbers of a header's field. */
export function numbersIn(text: string, count: number, field: string): number[] {
  const numbers = text
    .trim()
    .split(/\s+/)
    .map((word) => numberIn(word) ?? Number.NaN);
  if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
  const wanted = count === 1 ? "a number" : `${count} numbers with spaces between them`;
  throw damaged(`its ${field} must be ${wanted}, with a point for decimals, got ${describe(text)}`);
}

/** Reads the lines, words and values of a file in which text and binary data take turns. */
export class Scanner {
  constructor(
    readonly bytes: Uint8Array,
    public at = 0,
  ) {}

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  /** The rest of the line, without its end. */
  line(): string {
    const start = this.at;
    this.at = this.bytes.indexOf(NEWLINE, start) + 1 || this.bytes.length;
    if (start === 0 && /\r[^\n]/.test(latin1Of(this.bytes, 0, Math.min(this.at, LONGEST_WORD)))) {
      throw unsupported("its lines end in CR alone; save it with LF");
    }
    if (this.at - start > LONGEST_LINE) throw damaged("its header has no end");
    return textOf(this.bytes.subarray(start, this.at)).replace(/\r?\n$/, "");
  }

  /** The next word, or "" at the end. */
  word(): string {
    const start = this.skipWord();
    return latin1Of(this.bytes, start, Math.min(this.at, start + LONGEST_WORD));
  }

  peek(): string {
    return new Scanner(this.bytes, this.at).word();
  }

  /** `count` values that are written out, with spaces or commas between them. */
  text(type: SampleType, count: number): TypedArray {
    checkRatio(this.bytes.length - this.at, count, 1);
    const data = allocate(type, count);
    const [isFloat, isBig] = [type.startsWith("float"), type.endsWith("int64")];
    for (let cell = 0; cell < count; cell++) {
      const start = this.skipWord();
      if (start === this.at) throw damaged(`it is truncated: it has ${cell} of ${count} values`);
      const value = this.digitsFrom(start) ?? numberIn(latin1Of(this.bytes, start, this.at));
      if (value !== undefined) data[cell] = isBig ? this.exactly(value, start) : value;
      if (value === undefined || !(isFloat || Number(data[cell]) === value)) {
        throw damaged(`its value ${describe(latin1Of(this.bytes, start, this.at))} is no ${type}`);
      }
    }
    return data;
  }

  binary(type: SampleType, count: number, littleEndian: boolean): TypedArray {
    const stored = partOf(this.bytes, this.at, count * widthOf(type), "the data");
    this.at += stored.length;
    return decodeSamples(stored, type, count, littleEndian);
  }

  /** Goes to the end of the next word, and returns its start. */
  private skipWord(): number {
    const { bytes } = this;
    while (bytes[this.at] <= SPACE || bytes[this.at] === COMMA) this.at++;
    const start = this.at;
    while (bytes[this.at] > SPACE && bytes[this.at] !== COMMA) this.at++;
    return start;
  }

  /** Most words are labels of a few digits, which are read without making a string. */
  private digitsFrom(start: number): number | undefined {
    let value = 0;
    for (let at = start; at < this.at; at++) {
      const digit = this.bytes[at] - ZERO;
      if (digit < 0 || digit > 9 || at - start > 14) return undefined;
      value = 10 * value + digit;
    }
    return value;
  }

  private exactly(value: number, start: number): bigint {
    if (Number.isSafeInteger(value)) return BigInt(value);
    const word = latin1Of(this.bytes, start, this.at);
    return /^[+-]?\d+$/.test(word) ? BigInt(word) : 0n;
  }
}

/** Values that are all of a text. More of them than a header says mean that its sizes are wrong. */
export function valuesInText(bytes: Uint8Array, type: SampleType, count: number): TypedArray {
  const scanner = new Scanner(bytes);
  const data = scanner.text(type, count);
  if (numberIn(scanner.word()) !== undefined) throw damaged(`it has more values than the ${count} of its sizes`);
  return data;
}
