/** The text of a scan, as instruments and spreadsheets save it: a header, and then a row of numbers for each point. */
import { describe } from "../../../core/errors.js";
import { fromText, latin1Of, startsWith, textOf } from "../../bytes.js";
import { numberIn } from "../../coding/scanner.js";
import { damaged } from "../../format.js";

const [LF, CR, SPACE, QUOTE, PLUS, COMMA, MINUS, POINT, ZERO, SEMICOLON] = [10, 13, 32, 34, 43, 44, 45, 46, 48, 59];
const LONGEST_LINE = 2 ** 16;
const MOST_COLUMNS = 256;

/** Up to so many digits make a whole number that a double holds exactly. */
const MOST_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: MOST_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** By the byte. */
const ENDS_WORD = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte <= SPACE || byte === SEMICOLON || byte === QUOTE),
);
const ENDS_WORD_OF_CSV = ENDS_WORD.with(COMMA, 1);

/** Without a byte order mark, and with one byte for each ASCII character. */
export function plainText(bytes: Uint8Array): Uint8Array {
  if (startsWith(bytes, "\xef\xbb\xbf")) return bytes.subarray(3);
  const coding = startsWith(bytes, "\xff\xfe") ? "utf-16le" : startsWith(bytes, "\xfe\xff") ? "utf-16be" : undefined;
  return coding ? fromText(new TextDecoder(coding).decode(bytes)) : bytes;
}

/** The start of a file, for a reader to recognise it by. */
export function openingOf(head: Uint8Array): string {
  return latin1Of(plainText(head.subarray(0, LONGEST_LINE)));
}

/** A number of a header, with a point or a comma for decimals. */
export function decimalIn(word: string | undefined): number | undefined {
  const value = numberIn(word?.trim().replace(",", ".") ?? "");
  return Number.isFinite(value) ? value : undefined;
}

/** A name as one cell of a header, whatever it holds. */
export function plainName(name: string): string {
  return name.replace(/[\p{Cc}\p{Zl}\p{Zp}"]+/gu, " ").trim();
}

export class ScanText {
  /** The numbers of the last row. A word that is no number is NaN. */
  readonly values = new Float64Array(MOST_COLUMNS);
  /** That of the last line, from 1. */
  lineNumber = 0;
  private readonly bytes: Uint8Array;
  private at = 0;
  private lineStart = 0;
  /** Otherwise a comma outside quotes is one for decimals. The first row decides. */
  private commaSeparates?: boolean;

  constructor(bytes: Uint8Array) {
    this.bytes = plainText(bytes);
  }

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  get progress(): number {
    return this.at / this.bytes.length;
  }

  get endsInLineBreak(): boolean {
    return this.bytes[this.bytes.length - 1] <= CR;
  }

  /** The next line, which stays the next. */
  peek(): string {
    return this.lineAt(this.at);
  }

  line(): string {
    const line = this.peek();
    this.leaveLine(this.endOfLine(this.at));
    return line;
  }

  /** Reads the next line into `values`, and returns how many it has. */
  row(): number {
    const { bytes, values } = this;
    this.commaSeparates ??= separatesByCommas(this.peek());
    const outsideQuotes = this.commaSeparates ? ENDS_WORD_OF_CSV : ENDS_WORD;
    let endsWord = outsideQuotes;
    let isQuoted = false;
    let count = 0;
    let at = this.at;
    // The end of the text is the end of a line.
    for (let byte = bytes[at] ?? LF; byte !== LF && byte !== CR; ) {
      if (endsWord[byte]) {
        if (byte === QUOTE) {
          isQuoted = !isQuoted;
          endsWord = isQuoted ? ENDS_WORD : outsideQuotes;
        }
        byte = bytes[++at] ?? LF;
        continue;
      }
      // Nearly all words are plain decimals, which are read without making a string.
      const start = at;
      let whole = 0;
      let digits = 0;
      let point = -1;
      let isPlain = true;
      for (; !endsWord[byte]; byte = bytes[++at] ?? LF) {
        if (byte >= ZERO && byte <= ZERO + 9) {
          whole = 10 * whole + (byte - ZERO);
          digits++;
        } else if ((byte === POINT || byte === COMMA) && point < 0) point = digits;
        else if (at > start || (byte !== MINUS && byte !== PLUS)) isPlain = false;
      }
      if (count === MOST_COLUMNS) continue;
      values[count++] =
        isPlain && digits > 0 && digits <= MOST_DIGITS
          ? (bytes[start] === MINUS ? -whole : whole) / POWERS_OF_TEN[point < 0 ? 0 : digits - point]
          : (decimalIn(latin1Of(bytes, start, Math.min(at, start + 400))) ?? Number.NaN);
    }
    this.leaveLine(at);
    return count;
  }

  /** The text of the last line. */
  get lastLine(): string {
    return this.lineAt(this.lineStart);
  }

  /** Refuses the last line. */
  refusal(cause: string): Error {
    return damaged(`it is truncated or damaged: line ${this.lineNumber} ${cause}: ${describe(this.lastLine.trim())}`);
  }

  private lineAt(start: number): string {
    return textOf(this.bytes.subarray(start, this.endOfLine(start)));
  }

  private endOfLine(start: number): number {
    const { bytes } = this;
    let end = start;
    while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) {
      if (++end - start > LONGEST_LINE) throw damaged(`it is damaged: a line has over ${LONGEST_LINE} characters`);
    }
    return end;
  }

  private leaveLine(end: number): void {
    this.lineStart = this.at;
    this.lineNumber++;
    this.at = end + (this.bytes[end] === CR && this.bytes[end + 1] === LF ? 2 : 1);
  }
}

/** A comma for decimals stands between digits, once in its word. An empty line decides nothing. */
function separatesByCommas(line: string): boolean | undefined {
  if (!/\d/.test(line)) return undefined;
  const words = line.replace(/"[^"]*"/g, "0").split(/[\s;]+/);
  return words.some((word) => word.includes(",") && !/^[+-]?\d*,\d+(e[+-]?\d+)?$/i.test(word));
}
