// One call under a bound. As a program, it prints how much memory that took.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { peakBytes } from "../../bench/lib/isolated.js";

/** A command is given a file. A function's grid is read without a copy, which would count as the call's. */
function opened({ path, type, shape }) {
  if (!path.endsWith(".raw")) return path;
  const { buffer, byteOffset, length } = readFileSync(path);
  return { data: new globalThis[type](buffer, byteOffset, length / globalThis[type].BYTES_PER_ELEMENT), shape };
}

/** The bytes that the call says it needs, if it is refused. */
export async function needOf({ from, call, options, maxMemory }, input, given = opened(input)) {
  const entry = await import(from);
  try {
    await entry[call](given, ...(call === "compare" ? [given] : []), {
      ...options,
      ...(call !== "grains" && { threads: 2 }),
      maxMemory,
    });
  } catch (error) {
    const needs = Number(/needs .*?\((\d+) bytes\)/.exec(error.message)?.[1]);
    if (!(needs > maxMemory)) throw error;
    return needs;
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { input, small, ...job } = JSON.parse(process.argv[2]);
  // A function is held to what it adds to a process that has its code, its worker and its input.
  if (small) await needOf({ ...job, maxMemory: undefined }, small);
  const given = opened(input);
  const before = small ? process.memoryUsage.rss() : 0;
  const needs = await needOf(job, input, given);
  const { user, system } = process.cpuUsage();
  console.log(JSON.stringify({ taken: peakBytes() - before, needs, seconds: (user + system) / 1e6 }));
}
