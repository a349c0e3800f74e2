// Grains as they are measured: how much of a run is wrong, and what it costs beside an earlier version.
// MCFLOW_EARLIER names a built clone of that version, and MCFLOW_CORPUS the folder that has the measured map.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { evolveLabelsSync } from "mcflow";
import { readGrid } from "mcflow/io";
import { Subdivision } from "../../dist/grains/subdivide.js";
import { wrongShare } from "../../test/flows/features.js";
import { fieldOf } from "../../test/flows/shapes.js";
import { compare } from "./lib/growth.js";
import { describe, labelsOf } from "./lib/partitions.js";
import { atLeast, atMost, heading, line, percent, show, showTime } from "./lib/report.js";
import { calling, interleave, ratios, stopwatch } from "./lib/timing.js";

const MAP = "labels2d/ebsd_grains_5deg_0.npy";
const FINER = 5;

const growing = (name, labels, options, evolve = evolveLabelsSync) =>
  calling(name, () => evolve(labels, { ...options, threads: 1 }));

/** Prints the time and the error of the default, and of the earlier version at each of some factors of `refine`. */
function onSmallGrains(name, labels, { time, bound, factors = [] }, earlier, rounds) {
  heading(`${name}, t = ${time}`);
  const finer = evolveLabelsSync(labels, { time, refine: FINER }).labels;
  const wrongIn = (result) => wrongShare(labels, result, finer);
  const contestants = [growing("mcflow", labels, { time }), earlier && growing("earlier", labels, { time }, earlier)];
  const [ours, theirs] = interleave(contestants, rounds);
  showTime(ours);
  show(`wrong, against cells ${FINER} times finer`, wrongIn(ours.result.labels), atMost(bound), { format: percent });
  if (!theirs) return;
  showTime(theirs, `${percent(wrongIn(theirs.result.labels))} wrong`);
  show("times as long", ratios(ours, theirs), atMost(2.5));
  for (const factor of factors) {
    const cells = new Subdivision(labels, factor);
    const { seconds, result } = stopwatch(() => cells.merged(earlier(cells.fine(), { time, threads: 1 }).labels));
    const refined = { name: `earlier, refined ${factor} times`, times: [seconds] };
    showTime(refined, `${percent(wrongIn(result))} wrong`);
    show("times sooner", ratios(refined, ours), atLeast(30));
  }
}

function onUnequalSpeeds(brief, rounds) {
  const labels = labelsOf({ axes: 2, grains: brief ? 16 : 1000, across: 30 });
  const [first, time] = [labels.data[0], brief ? 4 : 72];
  const plain = growing("all alike", labels, { time });
  heading("one pair with 100 times the mobility");
  const pairs = [[first, labels.data.find((label) => label !== first), 100]];
  compare([plain, growing("one fast pair", labels, { time, mobility: { pairs } })], rounds, atMost(10));
  heading("a hot spot, where the rest of the map has a hundredth of its mobility");
  const temperature = fieldOf(labels.shape, (y, x) => (Math.hypot(x, y) < labels.shape[0] / 10 ? 1000 : 723));
  const heated = { time, temperature, activationEnergy: 100e3, mobility: 1.67e5 };
  compare([plain, growing("a hot spot", labels, heated)], rounds, atMost(1));
}

export async function benchMeasured({ rounds, brief }) {
  const { MCFLOW_EARLIER: clone, MCFLOW_CORPUS: corpus } = process.env;
  const earlier = clone && (await import(pathToFileURL(join(clone, "dist", "index.js")))).evolveLabelsSync;
  if (!earlier) line("no earlier version", "name a built clone in MCFLOW_EARLIER");
  if (corpus && !brief) {
    const { data, shape } = await readGrid(join(corpus, MAP), { as: "labels" });
    const map = { data: Int32Array.from(data, Number), shape };
    onSmallGrains("the measured map", map, { time: 40, bound: 0.04, factors: [3, 4] }, earlier, rounds);
    onSmallGrains("the measured map", map, { time: 200, bound: 0.04 }, earlier, rounds);
  } else line("no measured map", `it needs ${MAP} in MCFLOW_CORPUS`);
  const small = { axes: 3, grains: brief ? 2 : 64, across: 10 };
  onSmallGrains(describe(small), labelsOf(small), { time: brief ? 1 : 12, bound: 0.08 }, earlier, rounds);
  for (const large of earlier && !brief
    ? [
        { axes: 2, grains: 100, across: 100 },
        { axes: 3, grains: 4, across: 100 },
      ]
    : []) {
    const [labels, time] = [labelsOf(large), large.axes === 2 ? 200 : 36];
    heading(`${describe(large)}, t = ${time}`);
    compare([growing("earlier", labels, { time }, earlier), growing("mcflow", labels, { time })], rounds, atMost(1));
  }
  onUnequalSpeeds(brief, rounds);
}
