import { describe, expect, test } from "vitest";
import { energiesIn, orientationsIn, pairsIn } from "../../dist/commands/grains/grain-tables.js";

const LABELS = new Set([0, 1, 2, 3, 1200]);
const bytesOf = (text) => (typeof text === "string" ? Buffer.from(text) : text);
const readers = {
  tension: (text) => pairsIn(bytesOf(text), "tension", LABELS),
  mobility: (text) => pairsIn(bytesOf(text), "mobility", LABELS),
  energy: (text) => Object.fromEntries(energiesIn(bytesOf(text), LABELS)),
  orientations: (text) => Object.fromEntries(orientationsIn(bytesOf(text)).euler),
};

describe("a table is read the same", () => {
  test.each([
    ["with no header", "1,2,0.5\n1200,0,1.25"],
    ["with a header, a byte order mark and Windows line ends", "\ufeffa,b,value\r\n1,2,0.5\r\n1200,0,1.25\r\n"],
    ["with semicolons and decimal commas", "a;b;Wert\n1;2;0,5\n1200;0;1,25\n"],
    ["with quoted decimal commas", '1,2,"0,5"\n1200,0,"1,25"\n'],
    ["with thousands", "1;2;0,5\n1.200;0;1,25\n"],
    ["with tabs, in UTF-16", Buffer.from("\ufeffa\tb\tσ\r\n1\t2\t0.5\r\n1200\t0\t1.25\r\n", "utf16le")],
    ["in aligned columns", "   1    2   0.50\n1200    0   1.25\n"],
    ["as NumPy saves it", "# a b value\n1.0e+00 2.0e+00 5.0e-01\n1.2e+03 0.0e+00 1.25e+00\n"],
    ["as pandas saves it", ",a,b,tension\n0,1,2,0.5\n1,1200,0,1.25\n"],
    [
      "with a title, units and empty rows",
      "Steel 316, run 2\n,,\na,b,tension\n,,J/m2\n1,2,0.5\n\n,,\n1200,0,1.25\n,,\n",
    ],
    ["among other columns", "note,mobility,tension (J/m²),Grain B,Grain A\ntwin,7,0.5,2,1\n,8,1.25,0,1200\n"],
    ["with an empty first column", ";1;2;0,5\n;1200;0;1,25\n"],
  ])("%s", (_, text) => {
    const pairs = [
      [1, 2, 0.5],
      [0, 1200, 1.25],
    ];
    expect(readers.tension(text)).toEqual({ default: 1, pairs });
  });
});

test("the row `default` stands for all that no other names", () => {
  expect(readers.mobility("a,b,value\ndefault,,0.2\n1,2,1")).toEqual({ default: 0.2, pairs: [[1, 2, 1]] });
  expect(readers.energy("default,0.1\n2,−0.5")).toEqual({ 0: 0.1, 1: 0.1, 2: -0.5, 3: 0.1, 1200: 0.1 });
  expect(readers.energy("2,0.5")).toEqual({ 2: 0.5 });
});

test("small angles are degrees if a header says so, or if they are round", () => {
  const rows = "1,0.31,1.27,5.93\n7,2.11,0.74,3.06";
  expect(readers.orientations(`id,φ1 (°),Φ (°),φ2 (°)\n${rows}`)).toEqual({
    1: [0.31, 1.27, 5.93],
    7: [2.11, 0.74, 3.06],
  });
  expect(readers.orientations("1,0,0,0\n2,5,0,0\n3,2.5,1,0")[2]).toEqual([5, 0, 0]);
});

test.each([
  ["tension", "a,b,value\n1,2,1\n\n2,3,-0.5", 'row 4: tension must be positive, got "-0.5"'],
  ["tension", "1,2,1\n2,3,1\n2,1,1", "row 3: the pair 1, 2 is repeated from row 1"],
  ["tension", "1,2,1\n2,9,1", "row 2: no cell of the map has the label 9"],
  ["tension", "2,2,1", "row 1: the label 2 has no boundary with itself"],
  ["tension", "1,2.5,1", "row 1: b must be a label"],
  ["tension", "1,2,0,5\n2,3,1,5", "row 1 has 4 values"],
  ["tension", '1,2,"1,250"', "row 1: tension must be a number with a decimal point"],
  ["tension", "1,x,y\n2,3,1", "row 1: b must be a label"],
  ["mobility", "1,2,#DIV/0!\n2,3,1", 'row 1: mobility must be a number, got "#DIV/0!"'],
  ["mobility", "a,b,value\n", "it has no row of a,b,mobility"],
  ["mobility", Buffer.from("PK\x03\x04"), "save the table as CSV"],
  ["energy", "label,energy\n1,\n2,0.5", "row 2: energy must be a number, but it is missing"],
  ["energy", "label,energy\nferrite,1\n2,0.5", "row 2: label must be a label"],
  ["energy", "1\n2,0.5", "row 1: energy must be a number, but it is missing"],
  ["energy", "1,1\n1,2", "row 2: the label 1 is repeated from row 1"],
  ["orientations", "1,10,20,30\n2,10,20", "row 2: phi2 must be a number, but it is missing"],
  ["orientations", "1,10,2000,30", "row 1: Phi must be an angle in degrees"],
  ["orientations", "1,0.31,1.27,5.93\n2,2.11,0.74,3.06", "rows 1 to 2: the angles must be in degrees"],
  ["orientations", "label,phi1 (rad),Phi (rad),phi2 (rad)\n1,0,1,2", "the header says radians"],
])("a table of %s %j is refused", (name, text, message) => {
  expect(() => readers[name](text)).toThrow(
    expect.objectContaining({ name: "FlowError", message: expect.stringContaining(message) }),
  );
});
