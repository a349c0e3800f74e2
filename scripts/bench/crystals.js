// The flow through a medium against what is known exactly: Wulff shapes, the law of areas, and rest in a valley.
import { areaLawError, restingError, settling, shrinking } from "../../test/flows/weighted/cases.js";
import { atMost, heading, percent, show } from "./lib/report.js";

const worst = (errors) => Math.max(...errors.map(Math.abs));
const showRate = (label, errors, target) => show(label, worst(errors), target, { format: percent });

export function benchCrystals({ brief }) {
  const turns = (count) => Array.from({ length: brief ? 1 : count }, (_, k) => 101 + k);
  for (const name of brief ? ["hexagon"] : ["square", "hexagon", "cube", "octahedron"]) {
    const isFlat = name === "square" || name === "hexagon";
    const [seeds, sizes] = isFlat ? [turns(12), [24, 14]] : [turns(5), [14, 9]];
    heading(`the ${name}, from ${sizes.join(" to ")} cells, at worst of ${seeds.length} random turns`);
    const runs = seeds.map((seed) => shrinking(name, seed, sizes));
    showRate(
      "error of the lost volume",
      runs.map(({ rate }) => rate),
      atMost(0.01),
    );
    showRate("the same, square to the grid", [shrinking(name, 0, sizes).rate]);
    show("gap to the facets, in cells", worst(runs.map(({ gap }) => gap)));
    if (isFlat)
      showRate(
        "error of an ellipse's lost area",
        seeds.map((seed) => areaLawError(name, seed)),
        atMost(0.01),
      );
    const blobs = turns(isFlat ? 4 : 2).map((seed) =>
      isFlat ? settling(name, seed, 16, 600) : settling(name, seed, 10, 120),
    );
    show("gap of a blob that keeps its volume", worst(blobs.map(({ gap }) => gap)), atMost(0.5));
  }
  heading("rest in a valley of g, in cells, at worst from both sides");
  for (const width of brief ? [3] : [1.5, 2, 3]) {
    const errors = [2, 3].flatMap((axes) =>
      [2, -2].map((off) => restingError(axes, { radius: 36 / axes, width, off, time: 100 })),
    );
    show(`a valley with a deviation of ${width}`, worst(errors), width >= 2 ? atMost(0.05) : undefined);
  }
}
