// An abort does not wait for the step in hand. Time is that of the CPU, which other work on the machine does not stretch.
import { expect, test } from "vitest";
import { script } from "./support.js";

/** A program that starts a call whose first step takes many seconds, and goes on once it is well into it. */
const busyWith = (call) => `
  import { setTimeout as sleep } from "node:timers/promises";
  import { evolve } from "mcflow";
  import { redistance, signedDistance } from "mcflow/async";
  const cpu = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;
  const rough = (side) => {
    const data = new Float32Array(side * side).map((_, cell) => Math.hypot(cell % side - side / 2, cell / side - side / 2));
    return { data: data.map((radius, cell) => radius - side / 3 + Math.sin(cell)), shape: [side, side] };
  };
  const striped = (side) => ({ data: new Int8Array(side ** 3).map((_, cell) => (cell % 23) - 11), shape: [side, side, side] });
  const controller = new AbortController();
  const { signal } = controller;
  const job = ${call};
  const ended = job.then(() => "finished", (error) => error.name);
  for (const start = cpu(); cpu() < start + 1000; ) if (await Promise.race([ended, sleep(20)])) break;`;

const wide = (backend) => `evolve(rough(1400), { time: 1e5, band: 1500, threads: 1, backend: "${backend}", signal })`;

test.each([
  ["a wide band on the addon", wide("native")],
  ["a wide band on WASM", wide("wasm")],
  ["a wide strip", `evolve(rough(1400), { time: 1e5, band: 1500, strip: 1400, threads: 1, signal })`],
  ["redistance", `redistance(rough(2000), { threads: 1, signal })`],
  ["signedDistance", `signedDistance(striped(320), { level: 0, threads: 1, signal })`],
])("%s stops within a fraction of a second, and the process exits", async (_, call) => {
  const { stdout, stderr } = await script(`${busyWith(call)}
    controller.abort();
    const [abortedAt, name] = [cpu(), await ended];
    process.on("exit", () => console.log(JSON.stringify([name, cpu() - abortedAt])));`).ended;
  const [name, milliseconds] = JSON.parse(stdout || JSON.stringify([stderr]));
  expect(name).toBe("AbortError");
  // The promise is 100 ms. The rest is for freeing the memory.
  expect(milliseconds).toBeLessThan(250);
});

test("process.exit does not wait for a kernel", async () => {
  const { stdout } = await script(`${busyWith(wide("native"))} console.log(Date.now()); process.exit()`).ended;
  expect(Date.now() - Number(stdout)).toBeLessThan(3000);
});
