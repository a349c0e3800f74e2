import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { servePage } from "../../dist/node/view.js";
import { mcflow, scratchFolder } from "../node/support.js";

/** Sends the path as it is written, which `fetch` would not. */
async function ask(port, path, options) {
  const [response] = await once(request({ host: "127.0.0.1", port, path, ...options }).end(), "response");
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

async function serving(input) {
  const server = await servePage(0, input);
  onTestFinished(() => server.close().closeAllConnections());
  return server.address();
}

test("the server listens on loopback, and gives the page and the one file", async () => {
  const folder = scratchFolder();
  const input = join(folder, "l'été <1>.nii");
  writeFileSync(input, "cells");
  writeFileSync(join(folder, "other.nii"), "other cells");
  const { address, port } = await serving(input);
  expect(address).toBe("127.0.0.1");
  expect((await ask(port, "/?x=1")).body).toContain("<body data-input>");
  const { body, headers } = await ask(port, "/input");
  expect([body, decodeURIComponent(headers["content-disposition"].split("''")[1])]).toEqual(["cells", "l'été <1>.nii"]);

  for (const path of [
    "/other.nii",
    "/input/../other.nii",
    "/../index.js",
    "/%2e%2e/index.js",
    "//page.js",
    input.replace(/[^\w/.-]/g, ""),
  ]) {
    expect((await ask(port, path)).status, path).toBe(404);
  }
  expect((await ask(port, "/input", { method: "POST" })).status).toBe(405);
  expect((await ask(port, "/input", { headers: { host: `localhost.example:${port}` } })).status).toBe(403);
  expect((await ask(port, "/input", { headers: { host: `localhost:${port}` } })).status).toBe(200);

  rmSync(input);
  expect(await ask(port, "/input")).toMatchObject({ status: 404, body: expect.stringMatching(/no such file/) });
});

test("without a file there is only the page", async () => {
  const { port } = await serving();
  expect((await ask(port, "/")).body).toContain("<body>");
  expect((await ask(port, "/input")).status).toBe(404);
});

test("mcflow view prints its address, and ends cleanly at Ctrl-C", async () => {
  const program = mcflow("view", "--port", 0);
  await program.prints(/^http:\/\/127\.0\.0\.1:\d+\/\n/);
  expect((await fetch(program.stdout.trim())).status).toBe(200);
  expect((await program.kill("SIGINT")).code).toBe(0);
});

test("mcflow view refuses a missing file, a folder, and a port that is none or is taken", async () => {
  const { port } = await serving();
  for (const [args, message] of [
    [["absent.nii", "--port", 0], /cannot read absent.nii: no such file/],
    [["docs", "--port", 0], /one regular file/],
    [["--port", 70000], /from 0 to 65535/],
    [["--port", port], /address already in use; --port 0 takes/],
  ]) {
    expect(await mcflow("view", ...args).ended).toEqual({
      code: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  }
});
