// Scans as the vendors lay them out, written without the package.
import { misorientation } from "../../../dist/crystals/misorientation.js";
import { quaternionOf } from "../../../dist/crystals/rotations.js";

export const angleBetween = (a, b, symmetry = "none") => misorientation(quaternionOf(a), quaternionOf(b), symmetry);

export const NICKEL = { name: "Nickel", lattice: [3.52, 3.52, 3.52, 90, 90, 90], oxford: 11, edax: 43, group: 225 };
export const TITANIUM = { name: "Ti alpha", lattice: [2.95, 2.95, 4.68, 90, 90, 120], oxford: 9, edax: 62, group: 194 };

/** Two grains of the first phase above one of the second, and an unindexed point in the first. */
export const ANGLES = [
  [10.5, 20.25, 30.75],
  [200.5, 70.25, 130.75],
  [300.5, 110.25, 50.75],
];
export const grainAt = (x, y) => (y >= 4 ? 3 : x >= 5 ? 2 : 1);
export const threeGrains = (x, y) =>
  x === 2 && y === 1 ? undefined : { euler: ANGLES[grainAt(x, y) - 1], phase: y >= 4 ? 2 : 1 };

/** `pointAt(x, y)` takes places in steps, and gives nothing for an unindexed point. */
export function scanOf(pointAt = threeGrains, settings = {}) {
  const { columns = 9, rows = 7, step = 0.25, isHexagonal = false, phases = [NICKEL, TITANIUM] } = settings;
  const pitch = isHexagonal ? Math.sqrt(3) / 2 : 1;
  const points = [];
  for (let row = 0; row < rows; row++) {
    const shift = isHexagonal ? row % 2 : 0;
    for (let x = shift / 2; x < columns - shift; x++) {
      points.push({ x: x * step, y: row * pitch * step, phase: 0, ...pointAt(x, row * pitch) });
    }
  }
  return { points, phases, columns, rows, steps: [step, step * pitch], isHexagonal };
}

export function angOf({ points, phases, columns, rows, steps, isHexagonal }) {
  const blocks = phases.map(
    ({ name, lattice, edax }, k) =>
      `# Phase ${k + 1}\n# MaterialName  \t${name}\n# Formula     \t\n# Symmetry              ${edax}\n# LatticeConstants      ${lattice.join(" ")}\n# NumberFamilies        1\n# hklFamilies   \t 1 -1  1 1 8.469246 1\n#\n`,
  );
  const lines = points.map(({ x, y, phase, euler = [720, 720, 720] }) => {
    const numbers = [...euler.map((angle) => (angle * Math.PI) / 180), x, y].map((value) =>
      value.toFixed(5).padStart(9),
    );
    return `${numbers.join(" ")} 1234.5 ${phase ? " 0.871" : "-1.000"}  ${phases.length > 1 ? phase : 0}      1  0.531 \n`;
  });
  return `# TEM_PIXperUM          1.000000\n#\n${blocks.reverse().join("")}# GRID: ${isHexagonal ? "Hex" : "Sqr"}Grid
# XSTEP: ${steps[0].toFixed(6)}\n# YSTEP: ${steps[1].toFixed(6)}\n# NCOLS_ODD: ${columns}\n# NCOLS_EVEN: ${columns - isHexagonal}
# NROWS: ${rows}\n#\n${lines.join("")}`;
}

export function ctfOf({ points, phases, columns, rows, steps }) {
  const described = phases.map(
    ({ name, lattice, oxford, group }) =>
      `${lattice.slice(0, 3).join(";")}\t${lattice.slice(3).join(";")}\t${name}\t${oxford}\t${group}\n`,
  );
  const lines = points.map(({ x, y, phase, euler = [0, 0, 0] }) => {
    const [place, angles] = [[x, y], euler].map((values) => values.map((value) => value.toFixed(4)).join("\t"));
    return `${phase}\t${place}\t8\t${phase ? 0 : 3}\t${angles}\t0.4100\t150\t200\n`;
  });
  return `Channel Text File\nPrj\ttest.cpr\nAuthor\t\nJobMode\tGrid\nXCells\t${columns}\nYCells\t${rows}
XStep\t${steps[0].toFixed(4)}\nYStep\t${steps[1].toFixed(4)}\nAcqE1\t0\nAcqE2\t0\nAcqE3\t0
Euler angles refer to Sample Coordinate system (CS0)!\tMag\t100\nPhases\t${phases.length}
${described.join("")}Phase\tX\tY\tBands\tError\tEuler1\tEuler2\tEuler3\tMAD\tBC\tBS\n${lines.join("")}`;
}

/** The contrast, a byte, stands before the angles, and a window of X-rays after them. */
export function pairOf({ points, phases, columns, rows, steps }) {
  const described = phases.map(({ name, lattice, oxford, group }, k) => {
    const constants = ["a", "b", "c", "alpha", "beta", "gamma"].map((key, at) => `${key}=${lattice[at]}\n`);
    return `[Phase${k + 1}]\nStructureName=${name}\n${constants.join("")}LaueGroup=${oxford}\nSpaceGroup=${group}\n`;
  });
  const cpr = `[General]\nVersion=5.0\nJobMode=RegularGrid\n[Job]\nGridDistX=${steps[0]}\nGridDistY=${steps[1]}
xCells=${columns}\nyCells=${rows}\n[Fields]\nCount=4\nField1=7\nField2=3\nField3=4\nField4=5
[Phases]\nCount=${phases.length}\n${described.join("")}[EDX Windows]\nCount=1\n`;
  const crc = Buffer.alloc(18 * points.length);
  for (const [k, { phase, euler = [] }] of points.entries()) {
    crc.set([phase, 150], 18 * k);
    for (const [at, angle] of euler.entries()) crc.writeFloatLE((angle * Math.PI) / 180, 18 * k + 2 + 4 * at);
  }
  return { cpr, crc };
}
