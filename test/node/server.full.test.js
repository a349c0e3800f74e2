import { availableParallelism } from "node:os";
import { evolveSync } from "mcflow";
import { expect, test } from "vitest";
import { disk } from "./shapes.js";
import { node, until } from "./support.js";

const field = disk(32, 10);
const ENDLESS = "shape=32,32&time=1e7&keepVolume=total";

async function startServer(settings = {}) {
  const server = node(["examples/server.js"], { env: { ...process.env, HOST: "127.0.0.1", PORT: "0", ...settings } });
  await server.prints(/\n/);
  const [origin] = /http:\S+/.exec(server.stdout);
  const post = (query, init) => fetch(`${origin}/evolve?${query}`, { method: "POST", body: field.data, ...init });
  return { server, post };
}

test("answers with the evolved field, and refuses bad requests by name", async () => {
  const { server, post } = await startServer();
  for (const [query, status, code] of [
    ["shape=32,32", 400, "INVALID_OPTION"],
    ["shape=32,31&time=1", 400, "INVALID_GRID"],
    ["shape=32,32&time=1&checkpoint=file", 400, "UNKNOWN_OPTION"],
    ["shape=100000,100000&time=1", 413, "LIMIT_EXCEEDED"],
  ]) {
    const response = await post(query);
    expect([response.status, (await response.json()).code]).toEqual([status, code]);
  }
  const response = await post("shape=32,32&time=5");
  const expected = evolveSync(field, { time: 5 });
  expect(JSON.parse(response.headers.get("mcflow-result"))).toMatchObject({ time: 5, steps: expected.steps });
  expect(new Float32Array(await response.arrayBuffer())).toEqual(expected.field.data);
  expect(server.stderr).toBe("");
});

test("sheds load when it is full, and frees the cores of clients that leave", async () => {
  const { post } = await startServer({ MAX_QUEUE: "0" });
  const leaving = new AbortController();
  const crowd = Array.from({ length: availableParallelism() + 1 }, () => post(ENDLESS, { signal: leaving.signal }));
  expect((await Promise.race(crowd)).status).toBe(503);
  leaving.abort();
  await Promise.allSettled(crowd);
  await until(async () => (await post("shape=32,32&time=1")).status === 200);
});

test("ends a job whose time is up", async () => {
  const { post } = await startServer({ TIMEOUT_MS: "200" });
  expect((await post(ENDLESS)).status).toBe(504);
});
