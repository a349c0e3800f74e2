// The fallback against the addon.
import { explicitCases } from "./brute.js";
import { describe, haveSameBits, showOutcomes, shrinking } from "./lib/balls.js";
import { atMost, heading, line, show } from "./lib/report.js";
import { interleave, ratios } from "./lib/timing.js";

export function benchWasm({ rounds, brief }) {
  const sphere = { axes: 3, size: 64, radius: 20, time: brief ? 5 : 50 };
  const cases = [
    ...explicitCases(brief).map((ball) => [ball, `explicit, band ${ball.band}`, { band: ball.band }, atMost(5)]),
    [sphere, "heat, steps of 5", { kernel: "heat", timeStep: 5 }],
    [sphere, "tolerance 0.005", { tolerance: 0.005 }],
  ];
  for (const [ball, scheme, options, target] of cases) {
    heading(`${describe(ball)}, ${scheme}`);
    const contestants = ["native", "wasm"].map((backend) => shrinking(backend, ball, { ...options, backend }));
    const [native, wasm] = interleave(contestants, rounds);
    showOutcomes(ball, [native, wasm]);
    show("times the native time", ratios(wasm, native), target);
    line("the same bits", haveSameBits(native, wasm) ? "yes" : "no");
  }
}
