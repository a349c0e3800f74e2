// A tolerance on random shapes under random forces, against front tracking.
import { trial } from "../../test/flows/trial.js";
import { atMost, figure, heading, line, show } from "./lib/report.js";

export function benchTrial({ brief }) {
  const cases = [...trial(brief ? 2 : 200, { threads: 1 })];
  const warned = cases.filter(({ warning }) => warning);
  const isKept = ({ error, tolerance }) => error <= tolerance;
  const silent = cases.filter(({ warning }) => !warning);
  heading(`${cases.length} cases`);
  show("kept, with no warning", silent.filter(isKept).length);
  show("kept, with a warning", warned.filter(isKept).length);
  show("missed, with a warning", warned.length - warned.filter(isKept).length);
  show("missed, with no warning", silent.length - silent.filter(isKept).length, atMost(0));
  show("worst share of it, with no warning", Math.max(0, ...silent.map(({ error, tolerance }) => error / tolerance)));
  for (const { seed, name, error, tolerance } of silent.filter((one) => !isKept(one))) {
    line(`seed ${seed}`, `${figure(error)} for ${tolerance}`, name);
  }
  show("warnings of smooth shapes", warned.filter(({ name }) => !/polygon|mask/.test(name)).length);
}
