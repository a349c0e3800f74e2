// The shrinking ball, whose radius is known: R² = R₀² − 2(N − 1)t. A ball is { axes, size, radius, time }.
import { evolveSync } from "mcflow";
import { planFlow } from "../../../dist/flows/shape/plan.js";
import { boxName, percent, showTime } from "./report.js";
import { calling } from "./timing.js";

/** The distance to the ball, which lies off the cells' centres just as the peers' does. */
export function fieldOf({ axes, size, radius }) {
  const squares = (offset) => Array.from({ length: size }, (_, at) => (at - (size >> 1) - offset) ** 2);
  const [planes, rows, columns] = [axes === 3 ? squares(0.1) : [0], squares(0.2), squares(0.3)];
  const data = new Float32Array(size ** axes);
  let cell = 0;
  for (const z of planes) for (const y of rows) for (const x of columns) data[cell++] = Math.sqrt(z + y + x) - radius;
  return { data, shape: Array(axes).fill(size) };
}

export function describe(ball) {
  const until = ball.time ? `, t = ${ball.time}` : "";
  return `${ball.axes === 2 ? "disk" : "sphere"} of radius ${ball.radius} in ${boxName(ball)}${until}`;
}

/** The arguments that the brute force and scikit-fmm begin with. */
export const argumentsOf = ({ axes, size, radius, time }) => [axes, size, radius, time];

/** A contestant that shrinks the ball, on one thread unless the options say otherwise. */
export function shrinking(name, ball, options) {
  const field = fieldOf(ball);
  const contestant = calling(name, () => evolveSync(field, { time: ball.time, threads: 1, ...options }));
  let worstError;
  const run = () => {
    worstError ??= worstErrorOf(ball, options);
    return { ...contestant.run(), worstError };
  };
  return { name, run };
}

/** The radius that a peer printed, or ours by the same rule: the volume under a ramp one cell wide, less its bias. */
export function radiusOf({ radius, result }) {
  if (radius !== undefined) return radius;
  const { data, shape } = result.field;
  const volume = data.reduce((sum, value) => sum + Math.min(1, Math.max(0, 0.5 - value)), 0);
  const rough = shape.length === 2 ? Math.sqrt(volume / Math.PI) : Math.cbrt((3 * volume) / (4 * Math.PI));
  return rough - (shape.length - 1) / (24 * rough);
}

/** The error of the radius as a share of how far it should have moved. Plus means too fast. */
export function errorOf({ axes, radius, time }, outcome) {
  const exact = Math.sqrt(radius ** 2 - 2 * (axes - 1) * time);
  return (exact - radiusOf(outcome)) / (radius - exact);
}

/** The largest such error of a run, after each step, or after twenty of them if there are more. A move under a cell counts as one. */
export function worstErrorOf(ball, options) {
  const run = planFlow(fieldOf(ball), { time: ball.time, ...options }).start();
  let [worst, next] = [0, 0];
  while (!run.finished) {
    run.step();
    if (run.time < next && !run.finished) continue;
    next = run.time + ball.time / 20;
    const exact = Math.sqrt(ball.radius ** 2 - 2 * (ball.axes - 1) * run.time);
    const error = (exact - radiusOf({ result: run.result() })) / Math.max(1, ball.radius - exact);
    if (Math.abs(error) > Math.abs(worst)) worst = error;
  }
  run.dispose();
  return worst;
}

export function showOutcomes(ball, outcomes) {
  for (const outcome of outcomes.filter(Boolean)) {
    const { worstError, worstError: error = errorOf(ball, outcome) } = outcome;
    showTime(
      outcome,
      `error ${error < 0 ? "" : "+"}${percent(error)} ${worstError === undefined ? "at the end" : "at worst"}`,
    );
  }
}

export function haveSameBits(...outcomes) {
  const [a, b] = outcomes.map(({ result }) => Buffer.from(result.field.data.buffer));
  return a.equals(b);
}
