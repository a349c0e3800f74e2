import { expect, test } from "vitest";
import { speakFor, withFlags } from "../../dist/cli/terminal.js";
import { withSpacing } from "../../dist/commands/input.js";
import { withLengthsIn } from "../../dist/commands/options/option.js";
import { parseLabels, parseLength, parseNumber, parseSpacing } from "../../dist/commands/options/text.js";

/** What a parser returns, and what it says meanwhile. */
function heard(parse, text) {
  const warnings = [];
  return [parse(text, undefined, (warning) => warnings.push(warning)), warnings.join("")];
}

test.each([
  ["0.5,0.5,2", [0.5, 0.5, 2]],
  ["1,1,3", [1, 1, 3]],
  ["1;1;3", [1, 1, 3]],
  ["1 1 3", [1, 1, 3]],
  ["(0.5, 0.5, 2)", [0.5, 0.5, 2]],
  ["[1, 1, 3]", [1, 1, 3]],
  ["0.5 × 0.5 × 2", [0.5, 0.5, 2]],
  ["1,5x2", [1.5, 2]],
  ["0,5;0,5;2,5", [0.5, 0.5, 2.5]],
  ["0,5 2,5", [0.5, 2.5]],
  ["0,5", [0.5]],
  ["3mm", ["3mm"]],
  ["0.2x0.2x1 µm", ["0.2um", "0.2um", "1um"]],
  ["200nm,200nm,1um", ["200nm", "200nm", "1um"]],
  ["１.５", [1.5]],
])("--spacing %s is taken without a word", (text, lengths) => {
  expect(heard(parseSpacing, text)).toEqual([lengths, ""]);
});

test("--spacing 1,5 is two lengths, with a warning that gives both readings", () => {
  expect(heard(parseSpacing, "1,5")).toEqual([[1, 5], expect.stringMatching(/ambiguous.*1x5.*1\.5/)]);
});

test.each([
  [parseSpacing, ["", "1,,2", "1x", "three", "1.2.3", "0x10y"]],
  [parseLength, ["", "1,5", "mm", "3 cells", "0x10"]],
  [parseNumber, ["", "1,5", "1,000", "3mm", "Infinity"]],
  [parseLabels, ["", "1,,2"]],
])("%o refuses what it would have to guess", (parse, texts) => {
  for (const text of texts) expect(() => parse(text), text).toThrow(/It must be/);
});

test("labels may be ids or names, however they are parted", () => {
  expect(parseLabels("1 2; left lung, −3", [7])).toEqual([7, 1, 2, "left lung", -3]);
});

test("a length with a unit is converted into the file's, and refused if the file has none", () => {
  const lengths = { radius: parseLength("0.3 CM"), maxShift: parseLength("500µm"), simplify: parseLength("2") };
  const declared = Object.fromEntries(Object.keys(lengths).map((name) => [name, { kind: "length" }]));
  const inFileOf = (metadata) => withLengthsIn({ shape: [2, 2], metadata }, lengths, declared);
  expect(inFileOf({ unit: "um" })).toEqual({ radius: 3000, maxShift: 500, simplify: 2 });
  expect(inFileOf({ format: "NIfTI" })).toEqual({ radius: 3, maxShift: 0.5, simplify: 2 });
  expect(() => inFileOf({ format: "PNG" })).toThrow(/names no unit.*`spacing/);
});

test("a spacing gives its unit to a file that has none", () => {
  const given = withSpacing({ shape: [2, 2], metadata: { format: "PNG" } }, parseSpacing("200nm,1um"));
  expect([given.spacing, given.metadata.unit]).toEqual([[1000, 200], "nm"]);
});

test.each([
  ['say `as: "mask"` or `level`', "say --as mask or --level"],
  ["`background: null`, `splitIds: true` or `fill: [0, 9]`", "--background none, --split-ids or --fill 0,9"],
  ["a.png: time must be 0 or more", "a.png: --time must be 0 or more"],
  ["labels must be whole", "labels must be whole"],
  ["a timeStep of 9 is unstable", "a timeStep of 9 is unstable (timeStep is --time-step)"],
  ["cannot read my/timeStep.png", "cannot read my/timeStep.png"],
])("the library's %j names flags on the command line", (text, worded) => {
  speakFor({ options: ["time", "timeStep"].map((name) => ({ attributeName: () => name })), opts: () => ({}) });
  expect(withFlags(text)).toBe(worded);
});
