// The errors that docs/accuracy.md quotes. Nothing is timed, so they are the same on every machine.
import { evolveSync, measure } from "mcflow";
import { avramiExponent } from "../../test/flows/annealing.js";
import { caseOf, curves } from "../../test/flows/curves.js";
import { boundaryError } from "../../test/flows/fronts.js";
import { areaLawError, junctionError, volumeRate } from "../../test/flows/grains.js";
import { ballField, fieldOf, maskOf, radiusOf } from "../../test/flows/shapes.js";
import { worstErrorOf } from "./lib/balls.js";
import { figure, heading, line, percent } from "./lib/report.js";

const { abs, hypot, max, min, PI } = Math;
const nameOf = (options) => JSON.stringify(options).replaceAll('"', "");
const range = (shares) => `${percent(min(...shares))} to ${percent(max(...shares))}`;

const SCHEMES = [
  {},
  { kernel: "heat" },
  { kernel: "implicit", timeStep: 5 },
  { redistancing: "closestPoint", timeStep: 5 },
  { tolerance: 0.05 },
  { tolerance: 0.005 },
];

function balls(some) {
  heading("a disk of radius 50 to t = 620, and a sphere of radius 20 to t = 50: the worst error of the run");
  const both = [
    { axes: 2, size: 192, radius: 50, time: 620 },
    { axes: 3, size: 64, radius: 20, time: 50 },
  ];
  for (const options of some(SCHEMES)) {
    const found = both.map((ball) => {
      const { steps } = evolveSync(ballField(Array(ball.axes).fill(ball.size), ball.radius), {
        ...options,
        time: ball.time,
      });
      return `${percent(worstErrorOf(ball, options))} in ${steps} steps`;
    });
    line(nameOf(options), ...found);
  }
  heading("the default scheme on disks, until half of the area is left");
  for (const radius of some([25, 50, 100, 200]))
    line(
      `radius ${radius}`,
      percent(worstErrorOf({ axes: 2, size: 2 * radius + 32, radius, time: radius ** 2 / 4 }, {})),
    );
}

function shapes(some) {
  heading("the largest error along the boundary, its estimate and the steps, at tolerances of 0.1, 0.02 and 0.005");
  for (const name of some(Object.keys(curves))) {
    const { field, time, exact } = caseOf(curves[name]);
    const found = some([0.1, 0.02, 0.005]).map((tolerance) => {
      const { estimatedError, steps, warning, ...result } = evolveSync(field, { time, tolerance });
      return `${figure(boundaryError(result.field, exact))} ${figure(estimatedError)} ${steps}${warning ? " warns" : ""}`;
    });
    line(name, found.join(" | "));
  }
}

function sheets(some) {
  heading("a flat sheet at t = 20: how far its faces have moved, at the slopes 0, ½ and 1");
  for (const options of some([{}, { kernel: "heat" }, { tolerance: 0.1 }, { tolerance: 0.02 }])) {
    for (const thickness of some([3, 6])) {
      const found = [
        [0, 1],
        [1, 2],
        [1, 1],
      ].map(([a, b]) => {
        const sheet = (y, x) => abs(((a * y + b * x + 240) % 60) - 30) / hypot(a, b) - thickness / 2;
        const { field, extinct } = evolveSync(fieldOf([60, 60], sheet), { ...options, time: 20, boundary: "periodic" });
        return extinct ? "gone" : figure(boundaryError(field, sheet));
      });
      line(`${thickness} cells, ${nameOf(options)}`, found.join(" | "));
    }
  }
}

function forces() {
  heading("forces, by the default scheme and with a tolerance of 0.05");
  const both = (label, found) => line(label, ...[{}, { tolerance: 0.05 }].map(found));
  let radius = 20;
  for (let step = 0; step < 1e6; step++) radius += 2e-4 * (0.1 - 1 / radius);
  both("a pushed disk: its radius", (options) =>
    figure(radiusOf(evolveSync(ballField([110, 110], 20), { ...options, time: 200, forcing: 0.1 }).field) - radius),
  );
  const ellipse = caseOf({ ...curves.ellipse, time: 0 }).field;
  const pair = fieldOf([64, 96], (y, x) => min(hypot(y, x + 32) - 6, hypot(y, x - 14) - 20));
  const small = ({ data, shape }) => ({ shape, data: data.map((value, cell) => (cell % 96 < 32 ? value : 6)) });
  const change = (field, options, part = (all) => all) =>
    percent(measure(part(evolveSync(field, options).field)).volume / measure(part(field)).volume - 1);
  both("an ellipse: its kept area", (options) => change(ellipse, { ...options, time: 800, keepVolume: "total" }));
  both("a small disk: its kept area", (options) => change(pair, { ...options, time: 200, keepVolume: "each" }, small));
}

function grains(some) {
  heading("grains");
  for (const options of some([{}, { kernel: "heat" }])) {
    const errorsOf = (sides) => some([0, 0.2 * sides, 1.7, 2.9]).map((turn) => areaLawError(sides, turn, options));
    line(`area law, ${nameOf(options)}`, range(some([3, 4, 5, 6, 7, 8, 9]).flatMap(errorsOf)));
  }
  const disk = maskOf([110, 110], (y, x) => hypot(x, y) < 44);
  line("a disk of radius 44", percent(volumeRate(disk, 1, 500) / (-2 * PI) - 1));
  for (const depth of some([1, 1.6])) {
    const sphere = maskOf([64, 64, 64], (...point) => hypot(...point) < 22, [depth, 1, 1]);
    const squaredRadius = ({ volumes }) => ((3 * volumes.get(1)) / (4 * PI)) ** (2 / 3);
    line(`a sphere of radius 22, slices of ${depth}`, percent(volumeRate(sphere, 1, 48, {}, squaredRadius) / -4 - 1));
  }
  const channels = some([{}, { turn: 0.4 }, { turn: PI / 4 }, { depth: 2 }, { depth: 2, turn: 0.6 }]);
  const junction = (tension, mobility) => channels.map((one) => junctionError([1, 1, tension], [1, 1, mobility], one));
  for (const tension of some([1, 0.5, 1.4, 0.2])) line(`a junction, tension ${tension}`, range(junction(tension, 1)));
  line("a junction, mobility 0.1", range(junction(1, 0.1)));
}

async function recrystallisation(brief) {
  heading("Avrami's exponents, for three seeds");
  for (const [exact, shape, nucleation, time] of [
    [2, [512, 512], { count: 400 }, 22],
    [3, [512, 512], { rate: 1e-4 }, 28],
    [3, [112, 112, 112], { count: 300 }, 12.5],
    [4, [112, 112, 112], { rate: 2e-5 }, 17],
  ].slice(0, brief ? 1 : 4)) {
    const found = [];
    for (const seed of brief ? [0] : [0, 1, 2]) found.push(await avramiExponent(shape, { ...nucleation, seed }, time));
    line(`${shape.length}D, ${nameOf(nucleation)}`, found.map((one) => one.toFixed(2)).join(", "), `exactly ${exact}`);
  }
}

export async function benchErrors({ brief }) {
  const some = (all) => (brief ? all.slice(0, 1) : all);
  for (const part of [balls, shapes, sheets, forces, grains]) part(some);
  await recrystallisation(brief);
}
