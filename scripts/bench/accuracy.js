// Error against run time, for our schemes and the peers. It draws docs/images/accuracy.svg.
import { chart, savePage } from "../lib/chart.js";
import { inRoot } from "../lib/shell.js";
import { argumentsOf, describe, errorOf, showOutcomes, shrinking } from "./lib/balls.js";
import { peer } from "./lib/peers.js";
import { heading } from "./lib/report.js";
import { interleave, median } from "./lib/timing.js";
import { openvdb } from "./tolerance.js";

/** Each series is a name and its contestants, from the coarsest setting to the finest. */
function seriesOf(ball, timeSteps, brief) {
  const some = (values) => (brief ? values.slice(0, 2) : values);
  const ours = (name, option, values, options) => [
    name,
    some(values).map((value) => shrinking(`${name}, ${option} ${value}`, ball, { ...options, [option]: value })),
  ];
  const theirs = (name, option, values) => [
    name,
    some(values).map((value) => {
      const contestant = peer(name, [...argumentsOf(ball), value]);
      return contestant && { ...contestant, name: `${name}, ${option} ${value}` };
    }),
  ];
  return [
    ours("explicit", "band", [3, 5, 10], { kernel: "explicit" }),
    ours("heat", "timeStep", timeSteps, { kernel: "heat" }),
    ours("closest point", "timeStep", timeSteps, { kernel: "heat", redistancing: "closestPoint" }),
    ours("narrow profile", "tolerance", [0.2, 0.05, 0.02, 0.005]),
    theirs("scikit-fmm", "timeStep", timeSteps),
    // In 3D the brute force would take many minutes to arrive at the error of the explicit kernel.
    ball.axes === 2 ? theirs("brute force", "band", [3, 5, 10]) : ["OpenVDB", [openvdb(ball)]],
  ];
}

function chartOf(ball, timeSteps, { rounds, brief }) {
  heading(describe(ball));
  const series = seriesOf(ball, timeSteps, brief);
  const outcomes = interleave(
    series.flatMap(([, contestants]) => contestants),
    rounds,
  );
  showOutcomes(ball, outcomes);
  const pointOf = (outcome) => [median(outcome.times), 100 * Math.abs(outcome.worstError ?? errorOf(ball, outcome))];
  const drawn = series.map(([name, { length }]) => {
    const points = outcomes.splice(0, length).filter(Boolean).map(pointOf);
    return { name, points, style: "line-dots" };
  });
  return chart({
    title: describe(ball),
    x: { label: "seconds on one thread", log: true },
    y: { label: "error, % of the distance moved", log: true },
    series: drawn.filter(({ points }) => points.length > 0),
  });
}

export async function benchAccuracy(settings) {
  const { brief } = settings;
  const charts = [
    chartOf({ axes: 2, size: 144, radius: 50, time: brief ? 20 : 620 }, [20, 10, 5, 2], settings),
    chartOf({ axes: 3, size: 64, radius: 20, time: brief ? 5 : 50 }, [5, 2.5, 1], settings),
  ];
  const path = brief ? "out/accuracy.svg" : "docs/images/accuracy.svg";
  await savePage(inRoot(path), [charts]);
  console.log(`  drawn in ${path}`);
}
