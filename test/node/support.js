import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect, onTestFailed, onTestFinished } from "vitest";

export const project = fileURLToPath(new URL("../..", import.meta.url));

export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "mcflow-jobs-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Starts a program that is killed when the test ends, and gathers what it prints. */
export function start(command, args, options = {}) {
  const child = spawn(command, args, { cwd: project, ...options });
  const program = { child, stdout: "", stderr: "" };
  child.stdout.on("data", (text) => (program.stdout += text));
  child.stderr.on("data", (text) => (program.stderr += text));
  program.ended = once(child, "close").then(([code]) => ({ code, stdout: program.stdout, stderr: program.stderr }));
  program.kill = (signal = "SIGKILL") => child.kill(signal) && program.ended;
  /** Waits for the program to print something, and fails if it ends without. */
  program.prints = async (pattern) => {
    let hasEnded = false;
    program.ended.then(() => (hasEnded = true));
    await until(() => hasEnded || pattern.test(program.stdout + program.stderr));
    expect(program.stdout + program.stderr).toMatch(pattern);
  };
  onTestFinished(() => program.kill());
  onTestFailed(() => console.error(`${args.join(" ")}\n${(program.stdout + program.stderr).slice(-2000)}`));
  return program;
}

export const node = (args, options) => start(process.execPath, args, options);
export const script = (source, ...args) => node(["--input-type=module", "-e", source, ...args]);
export const mcflow = (...args) => node([join(project, "dist/cli/main.js"), ...args.map(String)]);

/** Waits for a condition. The test's own timeout bounds the wait. */
export async function until(condition) {
  while (!(await condition())) await sleep(10);
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** Equality of results to the bit. Comparing bytes is far quicker than letting the matcher walk the arrays. */
export function expectSame(actual, expected) {
  const bytesOf = ({ buffer, byteOffset, byteLength }) =>
    Buffer.from(buffer, byteOffset, byteLength).toString("base64");
  const plain = (result) => {
    const key = result.field ? "field" : "labels";
    const { data } = result[key];
    return { ...result, [key]: { ...result[key], data: [data.constructor.name, bytesOf(data)] } };
  };
  expect([actual].flat().map(plain)).toEqual([expected].flat().map(plain));
}

export const refusal = (code, message = /./) => ({ name: "FlowError", code, message: expect.stringMatching(message) });
