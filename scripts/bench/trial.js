// A tolerance on random shapes under random forces, against front tracking.
import { trial } from "../../test/flows/trial.js";
import { atMost, heading, show } from "./lib/report.js";

export function benchTrial({ brief }) {
  const cases = [...trial(brief ? 2 : 120, { threads: 1 })];
  const warned = cases.filter(({ warning }) => warning);
  const isKept = ({ error, tolerance }) => error <= tolerance;
  const silent = cases.filter(({ warning }) => !warning);
  heading(`${cases.length} cases`);
  show("kept, with no warning", silent.filter(isKept).length);
  show("kept, with a warning", warned.filter(isKept).length);
  show("missed, with a warning", warned.length - warned.filter(isKept).length);
  show("missed, with no warning", silent.length - silent.filter(isKept).length, atMost(0));
  show("worst share of it, with no warning", Math.max(0, ...silent.map(({ error, tolerance }) => error / tolerance)));
  show("warnings of smooth shapes", warned.filter(({ name }) => !/polygon|mask/.test(name)).length);
}
