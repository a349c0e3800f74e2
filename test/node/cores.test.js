import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { Cores } from "../../dist/run/pool/cores.js";

/** A job that behaves as those of the pool do: when paused, it gives its cores back and claims again. */
function jobOn(cores, wanted) {
  const job = {
    wanted,
    threads: 0,
    start: (threads) => (job.threads = threads),
    end() {
      job.threads = 0;
      cores.release(job);
    },
    pause() {
      job.end();
      cores.claim(job, true);
    },
  };
  cores.claim(job);
  return job;
}

async function settled(jobs) {
  for (let round = 0; round < 4; round++) await turn();
  return jobs.map(({ threads }) => threads);
}

test("a lone job gets every core, and shares them when others come", async () => {
  const cores = new Cores(8);
  const jobs = [jobOn(cores, 256)];
  expect(await settled(jobs)).toEqual([8]);
  jobs.push(jobOn(cores, 8));
  expect(await settled(jobs)).toEqual([4, 4]);
  jobs.push(jobOn(cores, 1));
  expect((await settled(jobs)).sort()).toEqual([1, 2, 4]);
});

test("jobs that come together get a core each, in the order in which they came", async () => {
  const cores = new Cores(3);
  const jobs = Array.from({ length: 5 }, () => jobOn(cores, 3));
  expect(await settled(jobs)).toEqual([1, 1, 1, 0, 0]);
  jobs[1].end();
  expect(await settled(jobs)).toEqual([1, 0, 1, 1, 0]);
});

test("the threads at work never outnumber the cores, and no core idles while a job waits", async () => {
  const cores = new Cores(6);
  const jobs = [];
  let seed = 7;
  const random = (below) => {
    seed = (seed * 48271) % 2147483647;
    return seed % below;
  };
  for (let event = 0; event < 300; event++) {
    if (jobs.length > 0 && random(2)) jobs.splice(random(jobs.length), 1)[0].end();
    else jobs.push(jobOn(cores, 1 + random(8)));
    const threads = await settled(jobs);
    expect(threads.reduce((sum, count) => sum + count, 0)).toBeLessThanOrEqual(6);
    expect(threads.filter((count) => count > 0)).toHaveLength(Math.min(jobs.length, 6));
  }
});

test("workers bounds the threads, and cannot exceed the cores", async () => {
  for (const [workers, threads] of [
    [3, 3],
    [100, 4],
  ]) {
    const cores = new Cores(4);
    cores.configure({ workers });
    expect(await settled([jobOn(cores, 256)])).toEqual([threads]);
  }
});
