// `mcflow grains` as a user runs it, from the start of Node to the last byte of its outputs.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inRoot } from "../lib/shell.js";
import { atMost, count, duration, heading, megabytes, show } from "./lib/report.js";
import { interleave, stopwatch } from "./lib/timing.js";

export function benchScans({ rounds, brief }) {
  const cwd = mkdtempSync(join(tmpdir(), "mcflow-bench-"));
  const node = (script, ...words) => execFileSync(process.execPath, [inRoot(script), ...words], { cwd });
  const grains = (line) => ({
    name: line,
    run: () => stopwatch(() => JSON.parse(node("dist/cli/main.js", "grains", ...line.split(" "), "--json", "--quiet"))),
  });
  try {
    const side = brief ? 100 : 1000;
    node("examples/scan.js", side, side);
    heading(`a noisy scan of ${count(side ** 2)} points, ${megabytes(statSync(join(cwd, "scan.ctf")).size)} as .ctf`);
    const lines = [
      "scan.ctf -o a.npy --table a.csv",
      "scan.ctf -o b.ang",
      "b.ang -o c.ctf",
      "scan.ctf -o d.vti --material d.yaml",
    ];
    const outcomes = interleave(lines.map(grains), rounds);
    for (const { name, times } of outcomes) show(name, times, atMost(5), { format: duration });
    show("grains", outcomes[0].result.grains);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
