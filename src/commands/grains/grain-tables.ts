/** The tables that describe a material. A bad row is refused by its number. */
import { describe, FlowError } from "../../core/errors.js";
import type { Label } from "../../core/region.js";
import type { CrystalPhase, Orientations } from "../../crystals/orientations.js";
import type { Euler } from "../../crystals/rotations.js";
import { laueClassNamed, usualNameOf } from "../../crystals/symmetry.js";
import { type Column, type Row, Sheet } from "./spreadsheet.js";

export interface PairTable {
  default: number;
  pairs: [Label, Label, number][];
}

const LABEL: Column = { name: "label", headings: /^(label|id|grain|(grain|feature|label)(ids?|number|no))$/ };
const ANGLES: Column[] = [
  { name: "phi1", headings: /^(phi1|euler1)$/ },
  { name: "Phi", headings: /^(phi|euler2)$/ },
  { name: "phi2", headings: /^(phi2|euler3)$/ },
];

/** The places of a row's cells after its label and its angles. */
const [PHASE, SYMMETRY] = [4, 5];

/** With so many angles that are no round number of degrees, all within the range of radians, the unit is plain. */
const FEWEST_RADIANS = 4;

/** Rows of a,b,value. A pair that has none gets the value of the row "default", or 1. */
export function pairsIn(bytes: Uint8Array, name: "tension" | "mobility", labels: ReadonlySet<Label>): PairTable {
  const { rows } = new Sheet(bytes, [
    { name: "a", headings: /^(label|id|grain)?(a|i|1)$/ },
    { name: "b", headings: /^(label|id|grain)?(b|j|2)$/ },
    // One table may hold both.
    { name, headings: new RegExp(`^(value|${name}|${name === "tension" ? "sigma|gamma|σ|γ|energy" : "mu|μ|m"})$`) },
  ]);
  const table: PairTable = { default: 1, pairs: [] };
  const once = refuseRepeats();
  for (const row of rows) {
    const column = row.isDefault && row.cells[2] === "" ? 1 : 2;
    const pair = row.isDefault ? [] : [0, 1].map((k) => labelIn(row, k, labels));
    const value = row.value(column);
    if (!(value > 0)) throw row.mustBe(column, "positive");
    const [a, b] = pair.sort((one, other) => (one < other ? -1 : 1));
    once(row, row.isDefault ? "the default" : `the pair ${a}, ${b}`);
    if (row.isDefault) table.default = value;
    else if (a === b) throw row.refusal(`the label ${a} has no boundary with itself`);
    else table.pairs.push([a, b, value]);
  }
  return table;
}

/** Rows of time,temperature, in kelvin unless the header says °C. */
export function scheduleIn(bytes: Uint8Array): [number, number][] {
  // A heading "T" may be either column, so only words tell them apart.
  const { rows, header } = new Sheet(bytes, [
    { name: "time", headings: /^(time|zeit|temps|seconds?)(ins)?$/ },
    { name: "temperature", headings: /^(t|temp|temperature?|kelvin|celsius)(in)?(k|c|degc)?$/ },
  ]);
  const otherUnit = /\b(min(utes?)?|h|hours?|ms)\b/i.exec(header[0]) ?? /°F|\(F\)|fahrenheit/i.exec(header[1]);
  if (otherUnit)
    throw new FlowError(
      "INVALID_OPTION",
      `the header says ${otherUnit[0]}; give times in the unit of \`time\`, and kelvin`,
    );
  const zero = /°\s?C|[([_/ ](deg ?)?C\b|celsius/i.test(header[1]) ? 273.15 : 0;
  return rows.map((row, k) => {
    const earliest = k > 0 ? rows[k - 1].value(0) : 0;
    if (!(row.value(0) >= earliest)) throw row.mustBe(0, `at least ${earliest}`);
    if (!(row.value(1) + zero > 0)) throw row.mustBe(1, "above absolute zero");
    return [row.value(0), row.value(1) + zero];
  });
}

/** Rows of label,energy. A label that has none gets the value of the row "default", or 0. */
export function energiesIn(bytes: Uint8Array, labels: ReadonlySet<Label>): Map<Label, number> {
  const { rows } = new Sheet(bytes, [LABEL, { name: "energy", headings: /^(value|e|(stored)?energy)$/ }]);
  const once = refuseRepeats();
  const energies = new Map<Label, number>();
  for (const row of rows) {
    const label = row.isDefault ? undefined : labelIn(row, 0, labels);
    once(row, label === undefined ? "the default" : `the label ${label}`);
    if (label !== undefined) energies.set(label, row.value(1));
  }
  const rest = rows.find((row) => row.isDefault)?.value(1);
  for (const label of labels) if (rest !== undefined && !energies.has(label)) energies.set(label, rest);
  return energies;
}

/**
 * Rows of label,phi1,Phi,phi2, in degrees. There may be more of them than the map has labels, as after a crop. A header may
 * name each one's phase and symmetry too. A row with no angles at all is of a label that is no grain.
 */
export function orientationsIn(bytes: Uint8Array): Orientations {
  const { rows: all, header } = new Sheet(
    bytes,
    [LABEL, ...ANGLES],
    [/^phase(name|id)?$/, /^(symmetry|laue(class|group)?)$/],
  );
  const rows = all.filter(({ cells }) => cells.slice(1, 4).some(Boolean));
  if (rows.length === 0) throw new FlowError("INVALID_OPTION", "none of its rows has angles");
  const once = refuseRepeats();
  const entries = rows.map((row): [Label, Euler] => {
    const label = row.label(0);
    once(row, `the label ${label}`);
    const [phi1, Phi, phi2] = [1, 2, 3].map((column) => {
      if (Math.abs(row.value(column)) > 720) throw row.mustBe(column, "an angle in degrees");
      return row.value(column);
    });
    return [label, [phi1, Phi, phi2]];
  });
  // The tables that we write have a symmetry, and are in degrees.
  const saysDegrees = rows[0].cells[SYMMETRY] !== "" || /deg|°/i.test(String([header, rows[0].cells.slice(0, PHASE)]));
  const saysRadians = /(?<![a-z])rad(ians?)?\b/i.test(String(header));
  if (saysRadians || (!saysDegrees && lookLikeRadians(entries.map(([, angles]) => angles)))) {
    const which =
      rows.length > 1 ? `rows ${rows[0].number} to ${rows[rows.length - 1].number}` : `row ${rows[0].number}`;
    const cause = saysRadians ? "the header says radians" : "none is above 2π, so they look like radians";
    const remedy = saysRadians
      ? ""
      : ', or if they are degrees, say so in a header: "label,phi1 (deg),Phi (deg),phi2 (deg)"';
    throw new FlowError(
      "INVALID_OPTION",
      `${which}: the angles must be in degrees, but ${cause}; multiply them by 180/π${remedy}`,
    );
  }
  return { euler: new Map(entries), ...phasesIn(rows) };
}

/** Where no symmetry is given the phases have none, until the caller gives them one. */
function phasesIn(rows: readonly Row[]): Pick<Orientations, "symmetry" | "phases"> {
  const hasSymmetry = rows.some(({ cells }) => cells[SYMMETRY]);
  if (!hasSymmetry && !rows.some(({ cells }) => cells[PHASE])) return {};
  const phases = new Map<Label, CrystalPhase>();
  for (const row of rows) {
    const [name, symbol] = row.cells.slice(PHASE);
    const laue = laueClassNamed(hasSymmetry ? symbol : "none");
    if (!laue) throw row.refusal(`symmetry must be a crystal system or a Laue class, got ${describe(symbol)}`);
    phases.set(row.label(0), { name, symmetry: usualNameOf(laue) });
  }
  const [{ symmetry }] = phases.values();
  return { phases, ...(hasSymmetry && { symmetry }) };
}

function lookLikeRadians(orientations: readonly Euler[]): boolean {
  const fits = (angles: Euler): boolean => angles.every((angle, k) => Math.abs(angle) < (k === 1 ? 1 : 2) * 3.15);
  const odd = [0, 1, 2].map((k) => orientations.filter((angles) => !Number.isInteger(2 * angles[k])).length);
  return orientations.every(fits) && odd.filter(Boolean).length >= 2 && odd[0] + odd[1] + odd[2] >= FEWEST_RADIANS;
}

function labelIn(row: Row, column: number, labels: ReadonlySet<Label>): Label {
  const label = row.label(column);
  if (!labels.has(label)) throw row.refusal(`no cell of the map has the label ${label}`);
  return label;
}

function refuseRepeats(): (row: Row, what: string) => void {
  const seen = new Map<string, number>();
  return (row, what) => {
    if (seen.has(what)) throw row.refusal(`${what} is repeated from row ${seen.get(what)}`);
    seen.set(what, row.number);
  };
}
