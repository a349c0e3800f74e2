import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { encodeGrid, readGrid } from "../../../dist/io/index.js";
import { fuzz } from "../fuzz.js";
import { expectClose, gridOf, refusalOf, scratch } from "../support.js";
import { ANGLES, angleBetween, angOf, ctfOf, grainAt, NICKEL, pairOf, scanOf, TITANIUM } from "./support.js";

const at = scratch();
const read = (text, options) => readGrid(Buffer.from(text), options);
const [ang, ctf, pair] = [angOf(scanOf()), ctfOf(scanOf()), pairOf(scanOf())];

function pairAt(stem, { cpr, crc }) {
  writeFileSync(at(`${stem}.cpr`), cpr);
  writeFileSync(at(`${stem}.crc`), crc);
  return at(`${stem}.cpr`);
}

/** Oxford's x lies along a* of a hexagonal crystal, which is 30° on from a. */
function expectThreeGrains({ data, shape, spacing, metadata }, isOxford) {
  expect({ data, shape, spacing }).toEqual(gridOf(Int32Array, [7, 9], grainAt, { spacing: [0.25, 0.25] }));
  expect(metadata).toMatchObject({ unit: "um", scan: { unindexed: 1, small: 0 } });
  const { euler, phases } = metadata.orientations;
  expectClose([...euler.values()], ANGLES.with(2, ANGLES[2].with(2, ANGLES[2][2] - (isOxford ? 30 : 0))), 2);
  expect([...phases.values()]).toMatchObject(
    [NICKEL, NICKEL, TITANIUM].map(({ name, lattice }, k) => ({
      name,
      lattice,
      symmetry: k < 2 ? "cubic" : "hexagonal",
    })),
  );
}

const withCommas = (text) => text.replace(/(\d)\.(\d)/g, "$1,$2");
const inRows = (text, change) =>
  text.replace(/(?<=BS\n|#\n(?= )).*/s, (rows) => `${change(rows.trimEnd().split("\n")).join("\n")}\n`);
const asCsv = (text, separator) =>
  text.replace(/[^\t\n]+/g, (cell) => (cell.includes(separator) ? `"${cell}"` : cell)).replaceAll("\t", separator);

describe.each([
  ["ang", ang],
  ["ctf", ctf],
])("a .%s", (ending, text) => {
  test.each([
    ["as the instrument saves it", (same) => same],
    ["with decimal commas", withCommas],
    ["from Windows", (plain) => `\ufeff${plain.replaceAll("\n", "\r\n")}\r\n\r\n`],
    ["with CR alone", (plain) => plain.replaceAll("\n", "\r")],
    ["in UTF-16", (plain) => Buffer.from(`\ufeff${plain}`, "utf16le")],
    ["with empty cells after each line", (plain) => plain.replaceAll("\n", "\t\t\n")],
    ["with no last line break", (plain) => plain.trimEnd()],
    ["sorted another way", (plain) => inRows(plain, (rows) => rows.sort())],
    [
      "with exponents",
      (plain) => inRows(plain, (rows) => rows.map((row) => row.replace(/\d+\.\d+/g, (x) => Number(x).toExponential()))),
    ],
    ["with spaces for tabs", (plain) => plain.replaceAll("\t", " ")],
    ["gzipped", gzipSync],
  ])("%s", async (_, save) => expectThreeGrains(await read(save(text)), ending === "ctf"));

  test("is refused wherever it is cut short, but at the end of a row of the map, where it gets a note", async () => {
    for (let length = 0; length < text.length - 40; length += 7) {
      const outcome = await read(text.slice(0, length), { minCells: 1 }).catch((error) => error);
      if (outcome instanceof Error) expect(outcome.name).toBe("FlowError");
      else expect([text[length - 1], outcome.shape[1]]).toEqual(["\n", 9]);
    }
  });

  test("is fuzzed", () => fuzz(Buffer.from(text)));

  test("is bounded", async () => {
    expect((await read(text.replace(/Cells\t9|ODD: 9/, "$&99999999"))).shape).toEqual([7, 9]);
    expect(await refusalOf(read(text, { maxBytes: 3400 }))).toMatch(/LIMIT_EXCEEDED/);
  });
});

test.each([
  ["commas", asCsv(ctf, ",")],
  ["semicolons and decimal commas", asCsv(withCommas(ctf), ";")],
  ["commas and decimal commas", asCsv(withCommas(ctf), ",")],
])("a .ctf that a spreadsheet saved with %s", async (_, text) => expectThreeGrains(await read(text), true));

test("a .cpr and its .crc are read by either name, with decimal commas too", async () => {
  expectThreeGrains(await readGrid(pairAt("a", pair)), true);
  expectThreeGrains(await readGrid(at("a.crc")), true);
  expectThreeGrains(await readGrid(pairAt("b", { ...pair, cpr: withCommas(pair.cpr) })), true);
  await fuzz(Buffer.from(pair.cpr), {}, (cpr) => pairAt("c", { ...pair, cpr }));
  await fuzz(pair.crc, {}, (crc) => pairAt("d", { ...pair, crc }));
});

test("angles in the other unit are told by their range", async () => {
  const scaled = (factor) => (x, y) => ({ phase: 1, euler: ANGLES[grainAt(x, y) - 1].map((angle) => angle * factor) });
  for (const text of [ctfOf(scanOf(scaled(Math.PI / 180))), angOf(scanOf(scaled(180 / Math.PI)))]) {
    expectClose([...(await read(text)).metadata.orientations.euler.values()], ANGLES, 1);
  }
});

test("in a .ang of one phase, the points call it 0", async () => {
  const scan = scanOf((x, y) => (x === 2 && y === 1 ? undefined : { phase: 1, euler: ANGLES[0] }), {
    phases: [NICKEL],
  });
  expect((await read(angOf(scan))).metadata.scan.unindexed).toBe(1);
});

test.each([
  ["ASTAR", `# File created from ACOM RES results\n${ang}`.replace(/GRID:.*NROWS: 7/s, "GRID: SqrGrid#"), "nm"],
  ["orix, which names point groups", ang.replace(/(Symmetry +)43/, "$1432").replace(/(Symmetry +)62/, "$16mm"), "um"],
  ["a program that puts the phase last", ang.replace(/ (\d) {6}1 {2}0.531/g, " 0.531 7 9 $1"), "um"],
  [
    "OIM 8",
    ang.replace(
      /^(.*NROWS: 7\n)/s,
      "# HEADER: Start\n$1# VERSION: 5\n# Phase index: 0 for single phase\n# HEADER: End\n",
    ),
    "um",
  ],
])("a .ang of %s", async (_, text, unit) => {
  const { metadata, ...grid } = await read(text);
  expect(metadata.unit).toBe(unit);
  expectThreeGrains({ ...grid, metadata: { ...metadata, unit: "um" } }, false);
});

test("in a .ang of EMSphInx, the phases count from 0, and 255 is unindexed", async () => {
  const bare = (symmetry, k) => `# Phase ${k + 1}\n# MaterialName\n# Symmetry ${symmetry}\n# NumberFamilies 0\n`;
  const rows = scanOf().points.map(({ x, y, phase, euler = [0, 0, 0] }) =>
    [...euler.map((angle) => (angle * Math.PI) / 180), x, y, 0.5, 0.3, (phase || 256) - 1].join(" "),
  );
  const { metadata } = await read(`${[43, 62].map(bare).join("")}${rows.join("\n")}\n`);
  expect(metadata.scan.unindexed).toBe(1);
  expect([...metadata.orientations.phases.values()].map(({ symmetry }) => symmetry)).toEqual([
    "cubic",
    "cubic",
    "hexagonal",
  ]);
});

test("a .ctf may have spaces in its header and tabs in its table", async () => {
  expectThreeGrains(await read(ctf.replace(/^(Phases|.Cells|.Step)\t/gm, "$1  ")), true);
});

test("Channel 5 rounds coordinates to five digits, and Bruker's may fall", async () => {
  const stripes = (x) => ({ phase: 1, euler: ANGLES[Math.floor(x / 10) % 2] });
  const scan = scanOf(stripes, { columns: 4000, rows: 2, step: 3.068178 });
  for (const point of scan.points) point.x = -Number(point.x.toPrecision(5));
  const { shape, spacing, metadata } = await read(ctfOf(scan));
  expect([shape, spacing, metadata.orientations.euler.size]).toEqual([[2, 4000], [3.0682, 3.0682], 400]);
});

describe.each([angOf, ctfOf])("a hexagonal grid", (textOf) => {
  const settings = { isHexagonal: true, columns: 60, rows: 70, step: 1 / 3, phases: [NICKEL] };

  test("keeps the size and the place of a disk", async () => {
    const disk = (x, y) => ({ phase: 1, euler: ANGLES[Number(Math.hypot(x - 30, y - 30) < 20)] });
    const { data, shape, spacing, orientation, metadata } = await read(textOf(scanOf(disk, settings)));
    expect([shape, metadata.scan]).toMatchObject([[70, 60], { grid: "hexagonal", unindexed: 0 }]);
    const cells = [...data.keys()].filter((cell) => data[cell] === 2);
    expect((cells.length * spacing[0] * spacing[1]) / (Math.PI * (20 / 3) ** 2)).toBeCloseTo(1, 2);
    const meanColumn = cells.reduce((sum, cell) => sum + (cell % 60), 0) / cells.length;
    expect(orientation.origin[0] + spacing[1] * meanColumn).toBeCloseTo(10, 1);
  });

  test.each([1, -1])("joins a line of single points along its diagonal %i", async (way) => {
    const line = (x, y) => ({
      phase: 1,
      euler: ANGLES[Number(Math.abs(x - 30 - (way * y) / Math.sqrt(3)) < 0.1 && y < 30)],
    });
    expect((await read(textOf(scanOf(line, settings)), { minCells: 1 })).metadata.orientations.euler.size).toBe(2);
  });
});

test("rounded steps do not drift, and a stage may miss its places", async () => {
  const stripes = (x) => ({ phase: 1, euler: ANGLES[Math.floor(x / 10) % 2] });
  const scan = scanOf(stripes, { columns: 3000, rows: 2, step: 0.01234567 });
  const long = await read(ctfOf(scan));
  expect([long.shape, long.spacing[1]]).toEqual([[2, 3000], expect.closeTo(0.01234567, 6)]);
  const shaken = scanOf();
  for (const [k, point] of shaken.points.entries()) point.x += 100 + 0.02 * Math.sin(k);
  expect((await read(ctfOf(shaken))).data).toEqual((await read(ctf)).data);
});

const scattered = scanOf();
for (const [k, point] of scattered.points.entries())
  [point.x, point.y] = [50 + 50 * Math.sin(k * k), 9 + 9 * Math.cos(k)];

test.each([
  [ctfOf(scattered), /list of 63 single points/],
  [angOf(scattered), /list of 63 single points/],
  [ctf.replace(/Grid.*?AcqE1/s, "Interactive\nNoMeas\t63\nAcqE1"), /list of 63 single points/],
  [ctf.replace("\n2\t", "\n3\t"), /phase 3, and its header has 2/],
  [ctf.replace("\t11\t", "\t12\t").replace("\t225", "\t0"), /Laue group of its phase "Nickel"/],
  [ctf.replace("Euler2", "Theta"), /no column euler2/],
  [ctf.replace("10.5000", "#VALUE!"), /line 17 has no number in column 6/],
  [inRows(ctf, (rows) => rows.with(1, rows[0])), /two points at 0, 0/],
  [inRows(ctf, (rows) => rows.slice(0, 31)), /truncated: it has 31 of the 63 points/],
  [ctfOf(scanOf(() => undefined)), /no point of the scan is indexed/],
  [ang.replace(/Symmetry +43/, "Symmetry 44"), /Symmetry "44"/],
  [pair.cpr, /only be read together/],
])("a refusal names its cause (%#)", async (text, message) => expect(await refusalOf(read(text))).toMatch(message));

test("a .crc must fit its .cpr", async () => {
  expect(await refusalOf(readGrid(pairAt("e", { ...pair, crc: pair.crc.subarray(9) })))).toMatch(/has 1125 bytes/);
});

test("the options of scans are refused for other files", async () => {
  const npy = await encodeGrid(gridOf(Uint8Array, [2, 2], Number), "npy");
  expect(await refusalOf(readGrid(npy, { threshold: 2 }))).toMatch(/`threshold` is for EBSD scans/);
});

describe.each(["ang", "ctf"])("a .%s that we write", (ending) => {
  test.each([ang, ctf])("reads back with the same grains and crystals (%#)", async (text) => {
    const grid = await read(text, { minPore: 1 });
    const again = await readGrid(await encodeGrid(grid, ending), { minPore: 1 });
    expect([again.data, again.spacing]).toEqual([grid.data, grid.spacing]);
    const [before, after] = [grid, again].map(({ metadata }) => metadata.orientations);
    expectClose([...after.euler.values()], [...before.euler.values()], 3);
    expect(after.phases.get(1)).toEqual(before.phases.get(1));
    expect(after.phases.get(3)).toMatchObject({ name: "Ti alpha", symmetry: "hexagonal", lattice: TITANIUM.lattice });
  });

  test("keeps each Laue class, and a phase's name as text", async () => {
    const classes = [
      "none",
      "2/m",
      "112/m",
      "2/m11",
      "mmm",
      "4/m",
      "4/mmm",
      "-3",
      "-3m",
      "6/m",
      "hexagonal",
      "m-3",
      "cubic",
    ];
    const phases = new Map(classes.map((symmetry, k) => [k + 1, { name: `α\t${k}\r\nPhases 9`, symmetry }]));
    const euler = new Map(classes.map((_, k) => [k + 1, [k + 1, 40, 10]]));
    const grid = gridOf(Int32Array, [5, classes.length], (x) => x + 1, {
      metadata: { orientations: { euler, phases } },
    });
    const { orientations } = (await readGrid(await encodeGrid(grid, ending))).metadata;
    expect([...orientations.phases.values()]).toMatchObject(
      classes.map((symmetry, k) => ({ name: `α ${k} Phases 9`, symmetry })),
    );
    expectClose([...orientations.euler.values()], [...euler.values()], 3);
  });

  test("needs orientations", async () => {
    expect(await refusalOf(encodeGrid(gridOf(Uint8Array, [2, 2], Number), ending))).toMatch(/these labels have none/);
  });
});

test("a volume is written as a .ctf, and refused as a .ang", async () => {
  const orientations = { euler: new Map(ANGLES.map((angles, k) => [k + 1, angles])), symmetry: "cubic" };
  const grid = gridOf(Int32Array, [3, 4, 5], (_, __, z) => z + 1, {
    spacing: [3, 2, 1],
    metadata: { orientations, unit: "nm" },
  });
  expect(await readGrid(await encodeGrid(grid, "ctf"))).toMatchObject({
    data: grid.data,
    spacing: [0.003, 0.002, 0.001],
  });
  expect(await refusalOf(encodeGrid(grid, "ang"))).toMatch(/holds a plane/);
});

test.each([
  ["oxford", ([phi1, Phi, phi2]) => [-phi1, 180 - Phi, phi2 + 180]],
  ["edax1", ([phi1, Phi, phi2]) => [270 - phi1, 180 - Phi, phi2 + 180]],
  ["edax2", ([phi1, Phi, phi2]) => [90 - phi1, 180 - Phi, phi2 + 180]],
  ["edax3", ([phi1, Phi, phi2]) => [180 - phi1, 180 - Phi, phi2 + 180]],
  ["edax4", ([phi1, Phi, phi2]) => [-phi1, 180 - Phi, phi2 + 180]],
])("the frame %s turns the specimen's axes, and a scan that is written turns them back", async (frame, turned) => {
  const grid = await read(ang, { frame });
  expect(angleBetween(grid.metadata.orientations.euler.get(1), turned(ANGLES[0]))).toBeLessThan(0.002);
  expectClose((await readGrid(await encodeGrid(grid, "ang"))).metadata.orientations.euler.get(1), ANGLES[0], 2);
});
