// What a server feels of one large call: how long its core works on after an abort, and how long its loop is held.
import { monitorEventLoopDelay } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { evolve, toMask } from "mcflow";
import { measure, mesh, signedDistance } from "mcflow/async";
import { fieldOf } from "./lib/balls.js";
import { atMost, duration, heading, show } from "./lib/report.js";

const inMilliseconds = { format: (value) => duration(value / 1000) };

async function cpuAfterAbort(field, options) {
  const controller = new AbortController();
  const job = evolve(field, { time: 1e6, keepVolume: "total", threads: 1, signal: controller.signal, ...options });
  await Promise.race([job, sleep(1500)]);
  const before = process.cpuUsage();
  controller.abort();
  await job.catch(() => sleep(1000));
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

async function longestDelay(call) {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  delay.enable();
  await sleep(5);
  await call();
  delay.disable();
  return delay.max / 1e6;
}

async function inRounds(rounds, take) {
  const values = [];
  while (values.length < rounds) values.push(await take());
  return values;
}

export async function benchGuest({ rounds = 3, brief = false } = {}) {
  const [side, size] = brief ? [100, 32] : [1400, 256];
  const disk = fieldOf({ axes: 2, size: side, radius: side / 3 });
  heading(`a flow with a band of ${side + 100} on ${side}²: time on the CPU after its abort`);
  for (const backend of ["native", "wasm"]) {
    show(
      backend,
      await inRounds(rounds, () => cpuAfterAbort(disk, { backend, band: side + 100 })),
      atMost(100),
      inMilliseconds,
    );
  }

  const ball = fieldOf({ axes: 3, size, radius: size / 3 });
  const mask = toMask(ball);
  heading(`mcflow/async on ${size}³: the longest delay of the event loop`);
  const calls = { signedDistance: () => signedDistance(mask), measure: () => measure(ball), mesh: () => mesh(ball) };
  for (const [name, call] of Object.entries(calls)) {
    show(name, await inRounds(rounds, () => longestDelay(call)), atMost(100), inMilliseconds);
  }
}
