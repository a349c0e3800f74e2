/** Tables of numbers, as spreadsheets and scripts save them: any separator, decimal commas, titles and empty rows. */
import { parse } from "csv-parse/sync";
import { describe, FlowError } from "../../core/errors.js";
import type { Label } from "../../core/region.js";
import { idOf } from "../../labels/table.js";

/** In the order of preference, since a comma may also be a decimal mark, and a space may stand between thousands. */
const SEPARATORS = [";", "\t", "|", ",", " "];
/** The lines from which the separator is chosen. */
const SAMPLED_LINES = 200;

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const NUMERIC = /^[+-]?[.,]?\d[\d.,' ]*(e[+-]?\d+)? ?°?$/i;
/** Its one mark may be a decimal one, or stand between thousands. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const DEFAULT = /^(default|\*)$/i;

export interface Column {
  name: string;
  /** What a header may call it, in lower case, and without spaces, signs or a unit in brackets. */
  headings: RegExp;
}

/** A table of known columns. Its rows count from 1, as a spreadsheet shows them. */
export class Sheet {
  readonly rows: Row[] = [];
  /** The headings of the columns, if there are any. */
  readonly header: string[] = [];
  private readonly separator: string;
  /** The decimal mark, if the numbers show it. */
  private readonly mark?: string;

  constructor(
    bytes: Uint8Array,
    readonly columns: readonly Column[],
    /** Columns of text that only a header can name. Their cells come after the others, and are empty if it does not. */
    optional: readonly RegExp[] = [],
  ) {
    const text = textOf(bytes);
    const sample = text.split("\n", SAMPLED_LINES).join("\n");
    const counts = SEPARATORS.map((separator) => linesOf(sample, separator).filter(this.isData).length);
    const widths = SEPARATORS.map((separator) => Number(linesOf(sample, separator).some(startsLikeData)));
    const scores = Math.max(...counts) > 0 ? counts : widths;
    this.separator = SEPARATORS[scores.indexOf(Math.max(...scores))];

    const lines = linesOf(text, this.separator);
    const plain = lines.findIndex((line) => this.isData(line) || startsLikeData(line));
    if (plain < 0) throw invalid(`it has no row of ${this.layout}`);
    const named = lines.slice(0, plain).findLast((line) => this.placesByName(line));
    // A damaged first row must be refused, and not passed over as a title or a row of units.
    const isDamaged = ({ cells }: Line): boolean =>
      named ? cells.some((cell) => NUMERIC.test(cell)) : NUMERIC.test(cells.find(Boolean) ?? "");
    let first = plain;
    while (first > 0 && lines[first - 1] !== named && isDamaged(lines[first - 1])) first--;
    const header = named ?? lines[first - 1];
    const places = (named && this.placesByName(named)) ?? this.placesInOrder(lines.slice(first));
    const further = optional.map((heading) => named?.cells.findIndex((cell) => heading.test(keyOf(cell))) ?? -1);
    const headings = String(header?.cells);
    this.header = places.map((place) => header?.cells[place] ?? "");
    for (const { number, cells } of lines.slice(first)) {
      if (String(cells) === headings || cells[0].startsWith("#")) continue;
      // A decimal comma between commas makes one value two.
      const width = named ? named.cells.length : places[places.length - 1] + 1;
      if (cells.slice(width).some((cell) => NUMERIC.test(cell) || !named)) {
        const remedy = named
          ? "more than its header"
          : `more than ${this.layout}; a header can name these among others`;
        throw invalid(`row ${number} has ${cells.filter(Boolean).length} values, which is ${remedy}`);
      }
      this.rows.push(
        new Row(
          this,
          number,
          [...places, ...further].map((place) => cells[place] ?? ""),
        ),
      );
    }
    const numbers = this.rows.flatMap(({ cells }) => cells.slice(0, columns.length));
    const marks = new Set(numbers.flatMap((cell) => markOf(cell) ?? []));
    if (marks.size === 1) [this.mark] = marks;
  }

  /** The digits of a number as JavaScript spells them, or undefined if the cell holds none. */
  digitsOf(cell: string): string | undefined {
    const text = cell.replace(/ ?°$/, "");
    const isUndecided = AMBIGUOUS.test(text) && !this.mark;
    if (isUndecided && text.includes(",") && this.separator === ",") return;
    const mark = AMBIGUOUS.test(text) ? (this.mark ?? text.at(-4)) : markOf(text);
    const [whole, ...fraction] = mark ? text.split(mark) : [text];
    const isGrouped = /^[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*$/.test(whole);
    const digits = [isGrouped ? whole.replace(/[.,' ]/g, "") : whole, ...fraction].join(".");
    return PLAIN.test(digits) ? digits : undefined;
  }

  private get layout(): string {
    return this.columns.map(({ name }) => name).join(",");
  }

  private readonly isData = ({ cells }: Line): boolean =>
    cells.filter((cell) => NUMERIC.test(cell)).length >= this.columns.length;

  private placesByName({ cells }: Line): number[] | undefined {
    const keys = cells.map(keyOf);
    const places: number[] = [];
    for (const { headings } of this.columns) {
      places.push(keys.findIndex((key, place) => headings.test(key) && !places.includes(place)));
    }
    return places.includes(-1) ? undefined : places;
  }

  /** From the first column that is not empty. */
  private placesInOrder(lines: readonly Line[]): number[] {
    const start = lines.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
    return this.columns.map((_, k) => start + k);
  }
}

export class Row {
  constructor(
    private readonly sheet: Sheet,
    readonly number: number,
    readonly cells: readonly string[],
  ) {}

  /** It gives the value for all that no other row names. */
  get isDefault(): boolean {
    return DEFAULT.test(this.cells[0]);
  }

  value(column: number): number {
    const value = Number(this.sheet.digitsOf(this.cells[column]));
    if (Number.isFinite(value)) return value;
    throw this.mustBe(column, AMBIGUOUS.test(this.cells[column]) ? "a number with a decimal point" : "a number");
  }

  label(column: number): Label {
    const digits = this.sheet.digitsOf(this.cells[column]) ?? "none";
    if (/^[+-]?\d+$/.test(digits)) return idOf(BigInt(digits));
    if (Number.isSafeInteger(Number(digits))) return Number(digits);
    throw this.mustBe(column, "a label, which is a whole number");
  }

  mustBe(column: number, allowed: string): FlowError {
    const found = this.cells[column] === "" ? "but it is missing" : `got ${describe(this.cells[column])}`;
    return this.refusal(`${this.sheet.columns[column].name} must be ${allowed}, ${found}`);
  }

  refusal(cause: string): FlowError {
    return invalid(`row ${this.number}: ${cause}`);
  }
}

interface Line {
  number: number;
  cells: string[];
}

function invalid(message: string): FlowError {
  return new FlowError("INVALID_OPTION", message);
}

/** With plain digits, signs and spaces, and with one kind of line end. */
function textOf(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0x50 && second === 0x4b && bytes[2] === 3) || (first === 0xd0 && second === 0xcf)) {
    throw new FlowError("UNSUPPORTED_FILE", "it is a workbook or an archive; save the table as CSV");
  }
  const wide = first === 0xff || second === 0 ? "utf-16le" : first === 0xfe || first === 0 ? "utf-16be" : undefined;
  const text = new TextDecoder(wide ?? "utf-8").decode(bytes);
  return (wide || !text.includes("\ufffd") ? text : new TextDecoder("latin1").decode(bytes))
    .normalize("NFKC")
    .replace(/\r\n?/g, "\n")
    .replace(/[\u2212\u2013]/g, "-")
    .replaceAll("\u2019", "'")
    .replace(/[\u200b-\u200f\u2060\ufeff]|\cZ$/g, "");
}

/** The lines that are not empty. */
function linesOf(text: string, delimiter: string): Line[] {
  // The # with which NumPy starts a header is no column.
  const spaced = delimiter === " " ? text.replace(/[ \t]+/g, " ").replace(/^ |(?<=^#) /gm, "") : text;
  const options = { delimiter, record_delimiter: "\n", relax_quotes: true, relax_column_count: true };
  let records: string[][];
  try {
    records = parse(spaced, options);
  } catch {
    // A quote that is never closed is a sign like any other, and the row that holds it is refused for that.
    records = parse(spaced, { ...options, quote: false });
  }
  const bare = (cell: string): string =>
    cell
      .trim()
      .replace(/^=?"(.*)"$|^'/, "$1")
      .trim();
  return records
    .map((cells, k) => ({ number: k + 1, cells: cells.map(bare) }))
    .filter(({ cells }) => cells.some(Boolean));
}

/** Such a row is no title, though it may lack a value or hold a wrong one. */
function startsLikeData({ cells }: Line): boolean {
  const filled = cells.filter(Boolean);
  const numbers = filled.filter((cell) => NUMERIC.test(cell)).length;
  return numbers >= 2
    ? numbers >= filled.length / 2
    : numbers === 1 && filled.length === 2 && (NUMERIC.test(filled[0]) || DEFAULT.test(filled[0]));
}

/** The decimal mark that a number shows beyond doubt. */
function markOf(cell: string): string | undefined {
  if (!NUMERIC.test(cell) || AMBIGUOUS.test(cell.replace(/ ?°$/, ""))) return;
  const marks = cell.match(/[.,]/g) ?? [];
  const last = marks.at(-1);
  if (marks.length > 1 && marks[0] === last) return last === "," ? "." : ",";
  return last;
}

function keyOf(heading: string): string {
  const words = heading
    .toLowerCase()
    .replace(/[([].*/, "")
    .replaceAll("φ", "phi");
  return words.replace(/[^\p{L}\d]/gu, "").replace(/(?<=.)(in)?(deg(rees)?|rad(ians)?)$/, "");
}
