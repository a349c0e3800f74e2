// Geodesic active contours on noisy images of known shapes, against SimpleITK: from the same start, and with the same g.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { evolveSync, signedDistance } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { ballField, fieldOf } from "../../test/flows/shapes.js";
import { edgeWeights, missOf, SHAPES } from "./lib/images.js";
import { peer } from "./lib/peers.js";
import { atLeast, atMost, boxName, figure, heading, show, showTime } from "./lib/report.js";
import { interleave, ratios } from "./lib/timing.js";

/** A seed grows at this × g. That leaves it beyond the edge, so both programs go on without it for a share of their run. */
const [BALLOON, SETTLING] = [0.5, 0.25];
/** Each program runs longer by this factor, until its mean miss is under a cell and falls by less than this share. */
const [LONGER, SETTLED] = [1.4, 0.05];

const IMAGES = [
  { axes: 2, size: 512, name: "flower", noise: 0.3 },
  { axes: 3, size: 96, name: "pebble", noise: 0.4 },
];

/** The shortest run after which the contour has settled, with what it found. */
async function settled(first, missAfter) {
  let last = { length: first, miss: await missAfter(first) };
  for (let rung = 1; rung < 14; rung++) {
    const length = Math.round(first * LONGER ** rung);
    const miss = await missAfter(length);
    if (last.miss.mean < 1 && miss.mean > (1 - SETTLED) * last.miss.mean) break;
    last = { length, miss };
  }
  return last;
}

/** The peer counts the time of its process too. Short calls are repeated for half a second. */
function cpuTimeOf(call) {
  const start = process.cpuUsage();
  for (let calls = 1; ; calls++) {
    call();
    const { user, system } = process.cpuUsage(start);
    if (user + system > 5e5) return (user + system) / 1e6 / calls;
  }
}

async function race({ g, inside, start, balloon, first }, folder, rounds) {
  const forcing = { ...g, data: g.data.map((weight) => balloon * weight) };
  const flow = (time) => {
    const options = { tension: g, threads: 1 };
    const grown = balloon ? evolveSync(start, { ...options, time, forcing }).field : start;
    return evolveSync(grown, { ...options, time: balloon ? SETTLING * time : time }).field;
  };
  const itk = (iterations) => peer("SimpleITK", [folder, balloon, iterations, Math.round(SETTLING * iterations)]);
  await writeGrid(join(folder, "start.npy"), start);
  await writeGrid(join(folder, "g.npy"), g);
  const missOfItk = async (iterations) => {
    itk(iterations).run();
    return missOf(await readGrid(join(folder, "end.npy")), inside);
  };
  // One of its iterations lasts for about a quarter of a unit of time.
  const runs = [
    await settled(first, (time) => missOf(flow(time), inside)),
    itk(0) && (await settled(4 * first, missOfItk)),
  ];
  const outcomes = interleave(
    [
      { name: "mcflow", run: () => ({ seconds: cpuTimeOf(() => flow(runs[0].length)) }) },
      runs[1] && itk(runs[1].length),
    ],
    rounds,
  );
  for (const [k, outcome] of outcomes.entries()) {
    if (!outcome) return;
    const { length, miss } = runs[k];
    showTime(
      outcome,
      `${k ? "iterations" : "time"} ${length}, miss ${figure(miss.mean)}, at most ${figure(miss.largest)}`,
    );
  }
  show("our mean miss over theirs", runs[0].miss.mean / runs[1].miss.mean, atMost(1));
  show("times faster", ratios(outcomes[1], outcomes[0]), atLeast(10));
}

export async function benchContours({ rounds, brief }) {
  const folder = mkdtempSync(join(tmpdir(), "mcflow-contours-"));
  try {
    for (const image of brief ? [{ ...IMAGES[0], size: 96 }] : IMAGES) {
      const { axes, size, name, noise } = image;
      const [shape, inside] = [Array(axes).fill(size), SHAPES[name](size)];
      const g = edgeWeights(shape, inside, { noise });
      const wobble = (point) => 3 * point.reduce((product, x, k) => product * Math.sin(x / 7 + k + 1), 1);
      const rough = signedDistance(
        fieldOf(shape, (...point) => inside(...point) + wobble(point)),
        { level: 0 },
      );
      heading(`${boxName(image)}, noise of ${noise}, from an outline that is up to 3 cells off`);
      await race({ g, inside, start: rough, balloon: 0, first: 14 }, folder, rounds);
      heading(`${boxName(image)}, noise of ${noise}, from a seed with a balloon`);
      await race(
        { g, inside, start: ballField(shape, 0.15 * size), balloon: BALLOON, first: size / 2 },
        folder,
        rounds,
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
