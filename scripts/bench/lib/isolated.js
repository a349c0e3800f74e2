// Peak memory is a property of a process, so each measurement of it has a process of its own.
import { existsSync, readFileSync } from "node:fs";
import { node } from "../../lib/shell.js";

/** Calls an export in a new process. Returns its result, with the bytes resident `before` and at `peak`. */
export function isolated(url, name, ...args) {
  const script = `
    const { report } = await import(${JSON.stringify(import.meta.url)});
    await report(...JSON.parse(process.env.MCFLOW_BENCH_CALL));`;
  const env = { MCFLOW_BENCH_CALL: JSON.stringify([url, name, args]) };
  return JSON.parse(node(["--input-type=module", "--eval", script], { env }));
}

export async function report(url, name, args) {
  const work = (await import(url))[name];
  const before = process.memoryUsage.rss();
  const found = await work(...args);
  console.log(JSON.stringify({ ...found, before, peak: peakBytes() }));
}

/** On Linux, maxRSS starts from the parent's. */
export function peakBytes() {
  const status = "/proc/self/status";
  const mark = existsSync(status) ? /VmHWM:\s*(\d+)/.exec(readFileSync(status, "utf8")) : null;
  return 1024 * Number(mark?.[1] ?? process.resourceUsage().maxRSS);
}
