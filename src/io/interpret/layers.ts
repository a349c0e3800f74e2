import { seriesOf } from "../axes.js";
import type { Contents, Series, Stored } from "../format.js";
import { interpret } from "./interpret.js";
import { withClassesChosen } from "./scores.js";
import type { Meaning, Subject } from "./subject.js";

/** The grids of a file that are worked on one by one. */
export async function layersOf(
  arrays: readonly Contents[],
  options: Meaning & { layer?: number },
): Promise<Series<Stored>> {
  return seriesOf(await withClassesChosen(arrays, options), options.layer);
}

/**
 * Takes all time points for the same kind of thing, though one may be empty or have a single label left, and for a mask
 * takes the same side, though a shape may grow until it holds the border.
 */
export function interpretLayers({ layers, along }: Series<Stored>, meaning: Meaning): Subject[] {
  const subjects = layers.map((stored) => interpret(stored, meaning));
  if (along !== "T") return subjects;
  const as = (["field", "labels"] as const).find((kind) => subjects.some((subject) => subject.kind === kind));
  const [side] = subjects.flatMap((subject) => (subject.kind === "mask" && subject.side) || []);
  return subjects.map((subject, index) => {
    if (as) return subject.kind === as ? subject : interpret(layers[index], { ...meaning, as });
    const agrees = subject.kind === "mask" && subject.side === side;
    return agrees || meaning.inside !== undefined ? subject : interpret(layers[index], { ...meaning, inside: side });
  });
}
