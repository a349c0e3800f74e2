import { expecting } from "../core/options.js";
import type { Label } from "../core/region.js";
import { BACKGROUND, idOf } from "../labels/phases.js";
import type { Runs } from "../labels/runs.js";

/** The label that plots, meshes and outlines leave out, or null for none. */
export type Background = Label | null;

export const backgroundCheck = expecting(
  "a label, which is a whole number, or null for none",
  (label) => label === null || typeof label === "bigint" || Number.isInteger(label),
);

/**
 * Renumbers the phases of some runs, in place, so that the background's is that of another label than 0. Returns the
 * label of each phase. With no background that phase has no cells, and NaN for its label.
 */
export function withBackground(runs: Runs, labels: readonly Label[], background: Background = 0): readonly Label[] {
  const hidden = background === null ? Number.NaN : idOf(background);
  if (hidden === 0) return labels;
  const shown = labels.filter((label) => label !== hidden && (label !== 0 || runs.phases.includes(BACKGROUND)));
  const renumbered = [hidden, ...shown.sort((one, other) => (one < other ? -1 : 1))];
  const phaseOf = new Map(renumbered.map((label, phase) => [label, phase]));
  const phases = labels.map((label) => phaseOf.get(label) ?? BACKGROUND);
  for (let run = 0; run < runs.count; run++) runs.phases[run] = phases[runs.phases[run]];
  return renumbered;
}
