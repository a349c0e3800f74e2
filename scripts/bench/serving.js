// What a host pays for running flows: the delay of its event loop, throughput by cores, and memory over many jobs.
import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { configurePool, evolve } from "mcflow";
import { fieldOf } from "./lib/balls.js";
import { atLeast, atMost, count, duration, heading, line, megabytes, noteMissing, show } from "./lib/report.js";

const ball = (axes, size, radius) => fieldOf({ axes, size, radius });

async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Runs jobs with a fixed number in flight, as the clients of a server would. */
async function serve(jobs, inFlight, job) {
  let started = 0;
  const client = async () => {
    while (started++ < jobs) await job();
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

/** The throughput of two cores over that of one, in interleaved rounds. */
async function scaling(jobs, rounds) {
  const disk = ball(2, 128, 50);
  const job = () => evolve(disk, { time: 100, threads: 1 });
  const timeOn = (workers) => {
    configurePool({ workers });
    return millisecondsOf(() => serve(jobs, 8, job));
  };
  await timeOn(2);
  const ratios = [];
  for (let round = 0; round < rounds; round++) ratios.push((await timeOn(1)) / (await timeOn(2)));
  configurePool({ workers: availableParallelism() });
  return ratios;
}

/** The resident bytes after each fifth of the jobs. */
async function memory(jobs, job) {
  const sizes = [];
  for (let fifth = 0; fifth < 5; fifth++) {
    await serve(jobs / 5, 8, job);
    sizes.push(process.memoryUsage.rss());
  }
  return sizes;
}

export async function benchServing({ rounds = 3, brief = false } = {}) {
  const [seconds, jobsPerRound, manyJobs] = brief ? [0.5, 8, 50] : [5, 100, 10_000];
  const disk = ball(2, 64, 20);
  const smallJob = () => evolve(disk, { time: 2 });
  const inMilliseconds = { format: (value) => duration(value / 1000) };

  heading(`8 long jobs on 96³ in the pool, for ${seconds} s`);
  const { loopDelay, slowestRead, nextJob } = await responsiveness(seconds, smallJob);
  show("event loop's delay, 99th percentile", loopDelay, atMost(30), inMilliseconds);
  show("slowest file read", slowestRead, atMost(100), inMilliseconds);
  show("next job done after their abort", nextJob, atMost(500), inMilliseconds);

  heading(`${jobsPerRound} jobs on 128², 8 at a time`);
  if (availableParallelism() < 2) noteMissing("throughput by cores: this machine has one");
  else show("throughput of two cores over one", await scaling(jobsPerRound, rounds), atLeast(1.7));

  heading(`${count(manyJobs)} jobs on 64²`);
  line("resident memory after each fifth", (await memory(manyJobs, smallJob)).map(megabytes).join(", "));
}
