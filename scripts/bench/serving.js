// What a host pays for running flows: the delay of its event loop, throughput by cores, and memory over many jobs.
import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { configurePool, evolve } from "mcflow";

/** The distance to a ball in the middle of a cube. */
function ball(axes, size, radius) {
  const data = Float32Array.from({ length: size ** axes }, (_, cell) => {
    const offsets = Array.from({ length: axes }, (_, axis) => (Math.floor(cell / size ** axis) % size) - size / 2);
    return Math.hypot(...offsets) - radius;
  });
  return { data, shape: Array(axes).fill(size) };
}

async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Runs jobs with a fixed number in flight, as the clients of a server would. */
async function serve(count, inFlight, job) {
  let started = 0;
  const client = async () => {
    while (started++ < count) await job();
  };
  await Promise.all(Array.from({ length: inFlight }, client));
}

async function responsiveness(seconds, smallJob) {
  const sphere = ball(3, 96, 40);
  const controller = new AbortController();
  const options = { time: 1e5, keepVolume: "total", signal: controller.signal };
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  const jobs = Promise.allSettled(Array.from({ length: 8 }, () => evolve(sphere, options)));
  let slowestRead = 0;
  for (const end = performance.now() + 1000 * seconds; performance.now() < end; await sleep(50)) {
    slowestRead = Math.max(slowestRead, await millisecondsOf(() => readFile(new URL(import.meta.url))));
  }
  delay.disable();
  controller.abort();
  const nextJob = await millisecondsOf(smallJob);
  const early = (await jobs).find(({ reason }) => reason?.name !== "AbortError");
  if (early) throw new Error("a long job ended before it was aborted", { cause: early.reason });
  return { loopDelay: delay.percentile(99) / 1e6, slowestRead, nextJob };
}

/** The median, over interleaved rounds, of the throughput of two cores over that of one. */
async function scaling(count, rounds) {
  const disk = ball(2, 128, 50);
  const job = () => evolve(disk, { time: 100, threads: 1 });
  const timeOn = (workers) => {
    configurePool({ workers });
    return millisecondsOf(() => serve(count, 8, job));
  };
  await timeOn(2);
  const ratios = [];
  for (let round = 0; round < rounds; round++) ratios.push((await timeOn(1)) / (await timeOn(2)));
  configurePool({ workers: availableParallelism() });
  return ratios.sort((a, b) => a - b);
}

/** The resident megabytes after each fifth of the jobs. */
async function memory(count, job) {
  const sizes = [];
  for (let fifth = 0; fifth < 5; fifth++) {
    await serve(count / 5, 8, job);
    sizes.push(process.memoryUsage.rss() / 1e6);
  }
  return sizes;
}

export async function benchServing({ seconds = 5, jobsPerRound = 100, rounds = 5, manyJobs = 10_000 } = {}) {
  const disk = ball(2, 64, 20);
  const smallJob = () => evolve(disk, { time: 2 });
  const { loopDelay, slowestRead, nextJob } = await responsiveness(seconds, smallJob);
  console.log(`While 8 long jobs on 96³ cells are in the pool, for ${seconds} s:`);
  console.log(`  delay of the event loop, 99th percentile  ${loopDelay.toFixed(1)} ms`);
  console.log(`  slowest file read                         ${slowestRead.toFixed(1)} ms`);
  console.log(`  next job done, after they are aborted     ${nextJob.toFixed(1)} ms`);
  if (availableParallelism() < 2) console.log("Throughput by cores was not measured: this machine has one.");
  else {
    const ratios = (await scaling(jobsPerRound, rounds)).map((ratio) => ratio.toFixed(2));
    console.log(`Throughput of two cores over one: ${ratios[rounds >> 1]} (${ratios[0]} to ${ratios.at(-1)})`);
  }
  const sizes = (await memory(manyJobs, smallJob)).map((size) => size.toFixed(0));
  console.log(`Resident memory after each fifth of ${manyJobs} jobs: ${sizes.join(", ")} MB`);
}
