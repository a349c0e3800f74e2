// npm run calibrate -- [CONSTANT...]
// For each fitted constant of src/calibration/flows.ts, runs its experiment with a range of values, and prints what each
// gives. The value in use has a star.
import { evolveLabelsSync, evolveSync, signedDistance, voronoi } from "mcflow";
import { calibration } from "../dist/calibration/flows.js";
import { caseOf, curves, polar, square } from "../test/flows/curves.js";
import { contactAngle, meniscusAngle, nucleusError, twinChange, wrongShare } from "../test/flows/features.js";
import { boundaryError, distanceTo, ring, tracked } from "../test/flows/fronts.js";
import { areaLawError, junctionError, volumeRate } from "../test/flows/grains.js";
import { ballError, ballField, fieldOf, maskOf } from "../test/flows/shapes.js";
import { ringOf, wearOf } from "../test/flows/thin.js";
import { trial } from "../test/flows/trial.js";
import { restingError, shrinking } from "../test/flows/weighted/cases.js";
import { say } from "./lib/shell.js";

const { abs, hypot, max, min, PI } = Math;
const worst = (errors) => errors.reduce((most, error) => (abs(error) > abs(most) ? error : most));
const percent = (share) => `${(100 * share).toFixed(3)}%`;
const cases = new Map();
const caseNamed = (name, curve = curves[name]) => cases.get(name) ?? cases.set(name, caseOf(curve)).get(name);

function areaLaw(options, sides = [3, 4, 5, 6, 7, 8, 9]) {
  const errors = sides.flatMap((count) => [0, 0.26, 1.7].map((turn) => areaLawError(count, turn, options)));
  return `area law ${percent(min(...errors))} to ${percent(max(...errors))}`;
}

const junction = (tension) =>
  `junction ${percent(worst([0, 0.4].map((turn) => junctionError(tension, [1, 1, 1], { turn }))))}`;

function disk() {
  const labels = maskOf([110, 110], (y, x) => hypot(x, y) < 44);
  return `disk ${percent(volumeRate(labels, 1, 500) / (-2 * PI) - 1)}`;
}

function sphereOfLabels() {
  const labels = maskOf([72, 72, 72], (...point) => hypot(...point) < 25);
  const squaredRadius = ({ volumes }) => ((3 * volumes.get(1)) / (4 * PI)) ** (2 / 3);
  return `sphere ${percent(volumeRate(labels, 1, 80, {}, squaredRadius) / -4 - 1)}`;
}

const finerRuns = new Map();

/** The share of wrong cells among Voronoi grains of so many cells across. The finer runs have the values in use, which come first. */
function wrong(...widths) {
  const shares = widths.map((across) => {
    const [map, time] = [voronoi({ shape: [8 * across, 8 * across], grains: 64, seed: 11 }), 0.4 * across ** 2];
    if (!finerRuns.has(across))
      finerRuns.set(across, evolveLabelsSync(map, { time, refine: across > 20 ? 3 : 5 }).labels);
    return `${percent(wrongShare(map, evolveLabelsSync(map, { time }).labels, finerRuns.get(across)))} at ${across}`;
  });
  return `wrong ${shares.join(", ")}`;
}

function twins(widths = [5.2, 6.5]) {
  const slopes = [
    [1, 6],
    [2, 7],
    [1, 2],
    [3, 5],
    [1, 1],
  ];
  const changes = widths.flatMap((width) => slopes.map((slope) => twinChange(width, slope, { offset: 0.37 })));
  return `twins change by ${worst(changes).toFixed(2)}`;
}

const nuclei = (radii) => `nuclei ${radii.map((radius) => percent(nucleusError(radius, 2, 6))).join(", ")}`;
const menisci = () =>
  `menisci are off by ${worst([55, 125].flatMap((angle) => [0.2, 0.7].map((turn) => meniscusAngle(angle, turn, 28) - angle))).toFixed(1)}°`;

/** The least whole number of cells that a flat band must have to last. */
function thinnest(options) {
  for (let cells = 2; ; cells++) {
    const band = { data: new Uint8Array(80).fill(1, 30, 30 + cells), shape: [80] };
    if (evolveLabelsSync(band, { ...options, time: 2000 }).volumes.get(1) === cells) return cells;
  }
}

/** The true errors as shares of the tolerance and of the estimate, at worst, and the steps of all runs. */
function kept(runs, tolerances = [0.1, 0.02]) {
  const all = runs.flatMap(({ field, exact, ...options }) =>
    tolerances.map((tolerance) => {
      const result = evolveSync(field, { ...options, tolerance });
      const error = boundaryError(result.field, exact);
      return [error / tolerance, error / result.estimatedError, result.steps];
    }),
  );
  const [ofTolerance, ofEstimate] = [0, 1].map((k) => max(...all.map((row) => row[k])).toFixed(2));
  return `${ofTolerance} of the tolerance, ${ofEstimate} of the estimate, ${all.reduce((sum, row) => sum + row[2], 0)} steps`;
}

const smooth = () => ["ellipse", "star", "sharp ellipse", "small disk", "ripples"].map((name) => caseNamed(name));
const ball = (shape, radius, time, options) => ({
  field: ballField(shape, radius),
  exact: (...point) => hypot(...point) - Math.sqrt(radius ** 2 - 2 * (shape.length - 1) * time),
  time,
  ...options,
});
const sphere = () => ball([64, 64, 64], 20, 50);
const sheet = (y) => abs(y) - 1.5;

function onPin() {
  const pin = maskOf([64, 64], (y, x) => hypot(x - 12, y) < 4);
  const options = { time: 130, keepInside: pin };
  const fine = evolveSync(ballField([64, 64], 20), { ...options, tolerance: 0.01, timeStep: 0.25, refine: 1 }).field;
  const reference = signedDistance(fine, { level: 0 }).data;
  const { field, steps } = evolveSync(ballField([64, 64], 20), { ...options, tolerance: 0.1 });
  const error = max(...field.data.map((value, cell) => (abs(value) < 0.5 ? abs(value - reference[cell]) : 0)));
  return `${(error / 0.1).toFixed(2)} of the tolerance, ${steps} steps`;
}

function shortestSteps() {
  const options = { redistancing: "profile", timeStep: calibration.shortestProfileStep, time: 24 };
  const { field, exact } = ball([64, 64], 20, 24);
  return `largest error on a disk ${boundaryError(evolveSync(field, options).field, exact).toExponential(1)}`;
}

/** Seeds that neither the tests nor the benchmark's trial draw. */
function onRandomShapes() {
  const cases = [...trial(60, {}, 1001)];
  const count = (holds) => cases.filter(({ error, tolerance, warning }) => holds(error > tolerance, warning)).length;
  const most = max(...cases.map(({ error, estimatedError }) => error / estimatedError)).toFixed(2);
  return `${count((missed, warning) => missed && !warning)} missed silently, ${count((missed, warning) => warning && !missed)} needless warnings, ${most} of the estimate`;
}

/** What the warning names over what is lost, for rings of these half-widths. */
const worn = (halfWidths, options) => () =>
  halfWidths
    .map((halfWidth) => wearOf(ringOf(40, halfWidth), options))
    .map(({ said, lost }) =>
      said ? `${(said / abs(lost)).toFixed(2)} of ${lost.toFixed(0)}` : `silent on ${lost.toFixed(0)}`,
    )
    .join(", ");

const crystals =
  (...names) =>
  () =>
    names
      .map((name) => {
        const sizes = name === "triangle" ? [24, 14] : name === "cube" ? [13, 9] : [8, 6];
        const runs = [11, 12, 13, 14].map((seed) => shrinking(name, seed, sizes));
        return `${name} ${percent(worst(runs.map(({ rate }) => rate)))}, gap ${max(...runs.map(({ gap }) => gap)).toFixed(2)}`;
      })
      .join("; ");

function inMedium() {
  const small = ballError(evolveSync(ballField([32, 32], 9), { time: 24, tension: 1 }), 9);
  const { lost } = wearOf(ringOf(30, 2.5), { time: 60, tension: 1 });
  const rest = restingError(2, { radius: 15, width: 2.5, off: 3, time: 100 });
  return `disk ${percent(small)}, a ring of 5 cells loses ${lost.toFixed(0)}, rest ${rest.toFixed(3)}`;
}

function inWaves() {
  const [shape, start, speed] = [
    [80, 80],
    ring(polar(() => 16)),
    (y, x) => 1 + 0.5 * Math.sin(x / 5) * Math.cos(y / 6),
  ];
  const { field, steps } = evolveSync(ballField(shape, 16), { time: 12, tension: 1, forcing: fieldOf(shape, speed) });
  return `error ${boundaryError(field, distanceTo(tracked(start, 12, { forcing: speed }))).toFixed(3)}, ${steps} steps`;
}

const experiments = {
  splitting: [[0.3, 1, 2], onRandomShapes],
  corner: [[0, 1, 1.8, 3], onRandomShapes],
  latticeWear: [[0.1, 0.2, 0.4], worn([2.5, 3, 3.5], { time: 60 })],
  tanhWear: [[0.1, 0.3, 1], worn([1.5, 2], { time: 60, sigma: 3 })],
  profileWear: [[0.2, 0.4, 1], worn([2, 3], { time: 60, redistancing: "profile" })],
  weightedWear: [[2, 4, 8], worn([1.25, 1.5, 2], { time: 60, tension: 1 })],
  notableWear: [[0.25, 0.5, 1], worn([3.5, 4, 4.5], { time: 100 })],
  weightedStep: [[0.5, 1, 2, 4], inMedium],
  weightedMove: [[0.5, 1, 2], inWaves],
  weightedBand: [[4, 5, 7], () => `${inMedium()}; in waves ${inWaves()}`],
  crystalBand: [[5, 6, 7, 8], crystals("triangle")],
  weightedSlack: [[0.15, 0.28, 0.4], () => `${inMedium()}; ${crystals("triangle")()}`],
  weightedStretch: [[0.04, 0.1, 0.3], inMedium],
  roundHourglass: [[0.02, 0.03, 0.1], inMedium],
  roundKink: [[0.15, 0.3, 0.5], inMedium],
  crystalHourglass: [[0.005, 0.02, 0.1], crystals("triangle")],
  crystalKink: [[0.5, 0.55, 0.75], crystals("triangle")],
  solidKink: [[0.6, 0.78, 0.9], crystals("cube")],
  rounding: [[0.01, 0.02, 0.05], crystals("triangle", "tetrahedron")],
  shortestProfileStep: [[1, 1.5, 2, 3], shortestSteps],
  tileReach: [
    [1, 1.5, 2, 3],
    () =>
      `sphere ${percent(ballError(evolveSync(sphere().field, { redistancing: "profile", timeStep: 25, time: 50 }), 20))}`,
  ],
  firstStep: [[15, 30, 60, 120], () => kept([sphere()], [0.05, 0.005])],
  unexplained: [[0.5, 1, 1.5, 3], () => kept([{ field: fieldOf([24, 8], sheet), exact: sheet, time: 20 }])],
  thirdOrder: [[0, 0.05, 0.15, 0.3], () => kept([...smooth(), ball([144, 144], 50, 620)])],
  shortStep: [[0, 0.15, 0.3], () => kept([ball([56, 56], 20, 40, { timeStep: 0.25 })], [0.02])],
  sphere: [[0, 0.06, 0.125, 0.25], () => kept([sphere()], [0.005])],
  interpolation: [
    [1, 2, 4, 8],
    () =>
      kept(
        [0, 0.3, 0.785].map((turn) => caseNamed(turn, { ...square(18, turn), shape: [66, 66], time: 20 })),
        [0.005],
      ),
  ],
  contact: [[0.05, 0.25, 1], onPin],
  insideSlope: [[0, 0.08, 0.16, 0.24, 0.5], () => areaLaw({ kernel: "heat" }, [3, 4, 8])],
  labelDiffusion: [[2, 4, 8], () => `${areaLaw()}, ${junction([1, 1, 0.2])}`],
  shorterDiffusions: [
    [
      [0.5, 1.3],
      [0.8, 1.3],
      [0.625, 2],
    ],
    () => `${wrong(9, 18)}, ${twins()}`,
  ],
  leastChords: [
    [
      [8, 13],
      [10, 12],
      [12, 15],
    ],
    () => `${wrong(18, 36)}, ${twins([9, 12])}, ${junction([1, 1, 0.2])}`,
  ],
  leastIntercepts: [
    [
      [14, 24],
      [23, 60],
      [32, 60],
    ],
    () => `${wrong(18, 36, 54)}, ${junction([1, 1, 0.2])}`,
  ],
  labelSteps: [
    [
      [6, 6],
      [12, 20],
      [36, 12.5],
    ],
    () => `${wrong(9, 36)}, ${areaLaw({}, [3, 6, 9])}, ${sphereOfLabels()}`,
  ],
  overRelaxation: [[1, 1.3, 1.9], () => `${nuclei([3.5])}, ${wrong(9)}`],
  pairedRelaxation: [
    [
      [1.6, 1.6],
      [1.3, 3.5],
      [1.1, 6.1],
    ],
    () => wrong(9, 18, 36),
  ],
  levelWeight: [[0, 0.5, 0.75, 1], twins],
  levelFade: [[1, 6], () => wrong(9, 18)],
  levelStretch: [[1, 1.05, 1.1], () => `${twins()}, ${nuclei([3.5])}`],
  friction: [[0, 2e-4, 2e-3], () => `${twins()}, ${wrong(9, 18)}`],
  wallExcess: [[0, 0.04, 0.12], menisci],
  wallPressure: [
    [0, 0.25, 0.7],
    () =>
      `drops at ${[55, 90, 125].map((angle) => contactAngle(angle, { turn: 0.2 }).toFixed(1)).join(", ")} for 55, 90 and 125°`,
  ],
  leastNucleus: [[], () => `${nuclei([1.5, 2, 2.5, 3])} at the radii 1.5, 2, 2.5 and 3`],
  labelReach: [[2, 2.5, 3, 4], () => `${areaLaw()}, ${disk()}`],
  junctionDrag: [[0, 0.25, 0.5, 0.75], () => `${areaLaw()}, ${junction([1, 1, 1])}`],
  shortJunctionDrag: [[0.25, 0.5, 1], () => wrong(9, 18)],
  junctionSoftness: [[0.001, 0.1, 0.4, 2], () => `${areaLaw()}, ${wrong(9, 18)}`],
  unequalSoftness: [[0.001, 0.01, 0.1, 0.4], () => junction([1, 1, 0.2])],
  thinnestBand: [
    [calibration.thinnestBand],
    () => [undefined, 9, 16].map((h) => `${thinnest({ timeStep: h })} cells at h = ${h ?? "the shortest"}`).join(", "),
  ],
  thinnestPaperBand: [
    [calibration.thinnestPaperBand],
    () => [1, 4, 16].map((h) => `${thinnest({ kernel: "heat", timeStep: h })} cells at h = ${h}`).join(", "),
  ],
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(calibration);
const unknown = names.find((name) => !Object.hasOwn(experiments, name));
if (unknown) {
  say(`there is no experiment for "${unknown}"; the constants are ${Object.keys(experiments).join(", ")}`);
  process.exit(2);
}
for (const name of names) {
  const [[values, experiment], inUse] = [experiments[name], calibration[name]];
  console.log(name);
  for (const value of new Set([inUse, ...values])) {
    calibration[name] = value;
    console.log(`  ${value === inUse ? "*" : " "} ${String(value).padEnd(7)} ${experiment()}`);
  }
  calibration[name] = inUse;
}
