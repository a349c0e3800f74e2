import { describe, FlowError, mustBe } from "../../core/errors.js";
import {
  type Check,
  checkOptions,
  expecting,
  finite,
  isObject,
  nonNegative,
  numberThat,
  oneOf,
  positive,
} from "../../core/options.js";
import type { Orientations } from "../../crystals/orientations.js";
import { SYMMETRIES } from "../../crystals/symmetry.js";
import { idOf } from "../../labels/table.js";

const label = expecting("a label's id", (id) => typeof id === "bigint" || Number.isInteger(id));

function eachOf(allowed: string, check: Check): Check {
  return (list, name) => {
    expecting(allowed, Array.isArray)(list, name);
    for (const [row, item] of (list as unknown[]).entries()) check(item, `${name}[${row}]`);
  };
}

function byLabel(check: Check): Check {
  return (map, name) => {
    expecting("a Map with labels' ids for keys", (value) => value instanceof Map)(map, name);
    for (const [id, value] of map as Map<unknown, unknown>) {
      label(id, `each key of ${name}`);
      check(value, `${name} of label ${id}`);
    }
  };
}

/** Checks the members of an option, and names each in full. */
export function members(allowed: string, checks: Record<string, Check>, required: string[] = []): Check {
  return (value, name) => {
    expecting(allowed, (object) => isObject(object) && !Array.isArray(object) && !(object instanceof Map))(value, name);
    const named = Object.entries(checks).map(([key, check]) => [
      key,
      (member: unknown) => check(member, `${name}.${key}`),
    ]);
    checkOptions(value, Object.fromEntries(named), required);
  };
}

function pairValues(check: Check): Check {
  const pairs: Check = (rows, name) => {
    const seen = new Map<string, string>();
    eachOf("an array of rows [a, b, value]", (row, at) => {
      if (!Array.isArray(row) || row.length !== 3) throw mustBe("INVALID_OPTION", at, "[a, b, value]", row);
      for (const column of [0, 1]) label(row[column], `${at}[${column}]`);
      check(row[2], `the value of ${at}`);
      const [a, b] = [idOf(row[0]), idOf(row[1])];
      if (a === b) throw mustBe("INVALID_OPTION", at, "a pair of two different labels", row);
      const key = a < b ? `${a} ${b}` : `${b} ${a}`;
      if (seen.has(key)) throw new FlowError("INVALID_OPTION", `${at} repeats the pair ${a}, ${b} of ${seen.get(key)}`);
      seen.set(key, at);
    })(rows, name);
  };
  const table = members("a number or { default, pairs }", { default: check, pairs });
  return (value, name) => (typeof value === "number" ? check : table)(value, name);
}

const angles = expecting("three angles in degrees", (value) => {
  const list = value as ArrayLike<unknown> | undefined;
  return isObject(value) && list?.length === 3 && Array.from(list).every(Number.isFinite);
});

/** With fewer orientations than this, small angles may well be meant. */
const PLAINLY_MANY = 8;

const euler: Check = (map, name) => {
  byLabel(angles)(map, name);
  let [outer, middle] = [0, 0];
  for (const [phi1, Phi, phi2] of (map as Map<unknown, number[]>).values()) {
    outer = Math.max(outer, Math.abs(phi1), Math.abs(phi2));
    middle = Math.max(middle, Math.abs(Phi));
  }
  // Radians fill 2π about z and at most π about x. A texture that is sharp to a few degrees has no such ranges.
  const fillsRadians = outer > Math.PI && outer <= 2.001 * Math.PI && middle > 0.5 && middle <= 1.001 * Math.PI;
  if ((map as Map<unknown, unknown>).size < PLAINLY_MANY || !fillsRadians) return;
  const found = `no angle is above 2π, and no Φ above π (the largest are ${describe(outer)} and ${describe(middle)})`;
  throw new FlowError("INVALID_OPTION", `${name} must be in degrees, but seems to be in radians: ${found}`);
};

const symmetry = oneOf(...SYMMETRIES);

export const crystalPhaseCheck = members(
  "{ name, symmetry }",
  {
    name: expecting("a string", (name) => typeof name === "string"),
    symmetry,
    lattice: eachOf("an array of a, b, c, α, β and γ", finite),
    spaceGroup: nonNegative,
  },
  ["name", "symmetry"],
);

const orientationsCheck: Check = (value, name) =>
  members(
    "{ euler, symmetry, phases?, cutoff?, mobility? }",
    {
      euler,
      symmetry,
      phases: byLabel(crystalPhaseCheck),
      cutoff: numberThat("an angle above 0 and up to 180 degrees", (angle) => angle > 0 && angle <= 180),
      mobility: oneOf("constant", "humphreys"),
    },
    (value as Orientations | undefined)?.phases ? ["euler"] : ["euler", "symmetry"],
  )(value, name);

const twinShares = members("true or { tension, mobility }", { tension: positive, mobility: nonNegative });

export const materialChecks: Record<string, Check> = {
  tension: pairValues(positive),
  mobility: pairValues(nonNegative),
  orientations: orientationsCheck,
  twins: (value, name) => typeof value === "boolean" || twinShares(value, name),
  frozen: eachOf("an array of labels' ids", label),
  energy: byLabel(finite),
};
