import { describe, FlowError, mustBe } from "./errors.js";

/** Refuses the value of an option, or lets it pass. It is not called for an option that is absent. */
export type Check = (value: unknown, name: string) => void;

export function expecting(allowed: string, test: (value: unknown) => boolean): Check {
  return (value, name) => {
    if (!test(value)) throw mustBe("INVALID_OPTION", name, allowed, value);
  };
}

export function numberThat(allowed: string, test: (value: number) => boolean): Check {
  return expecting(allowed, (value) => typeof value === "number" && test(value));
}

export const finite = numberThat("a finite number", Number.isFinite);
export const positive = numberThat("a positive finite number", (value) => value > 0 && value < Infinity);
export const nonNegative = numberThat("a finite number, 0 or more", (value) => value >= 0 && value < Infinity);
export const positiveInteger = numberThat("a positive integer", (value) => Number.isInteger(value) && value > 0);

export function oneOf(...choices: readonly unknown[]): Check {
  return expecting(`one of ${choices.map(describe).join(", ")}`, (value) => choices.includes(value));
}

/** Checks an object of options against the known ones, and suggests the nearest for a misspelt name. */
export function checkOptions(
  options: unknown,
  checks: Readonly<Record<string, Check>>,
  required: readonly string[] = [],
): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    const allowed = required.length > 0 ? `an object with ${required.join(" and ")}` : "an object";
    throw mustBe("INVALID_OPTION", "options", allowed, options);
  }
  const given = new Map(Object.entries(options));
  for (const [name, value] of given) {
    if (!Object.hasOwn(checks, name)) throw unknownOption(name, Object.keys(checks));
    if (value !== undefined) checks[name](value, name);
  }
  for (const name of required) if (given.get(name) === undefined) checks[name](undefined, name);
}

function unknownOption(name: string, known: readonly string[]): FlowError {
  const near = known.find((candidate) => editDistance(name.toLowerCase(), candidate.toLowerCase()) <= 2);
  const hint = near ? `did you mean "${near}"?` : `the options are ${known.join(", ")}`;
  return new FlowError("UNKNOWN_OPTION", `unknown option ${describe(name)}; ${hint}`);
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

export const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;
