/** What the command tells of a map of grains before it flows. */
import type { LabelOptions } from "../../flows/types.js";
import { Inspection } from "../../grains/inspect.js";
import type { Subject } from "../../io/interpret/subject.js";
import type { Specimen } from "./grain-settings.js";

type Note = (note: string) => void;

/** Notes what looks wrong in the map. */
export function noteMap(
  { subject, background }: Specimen,
  { boundary, frozen }: LabelOptions,
  isDrawn: boolean,
  onNote?: Note,
): void {
  if (!onNote) return;
  const inspection = new Inspection(subject.grid, { boundary, frozen });
  for (const note of inspection.notes()) onNote(note);
  const onZero = isDrawn && background === undefined && inspection.backgroundNote();
  if (onZero) onNote(onZero);
}

/** A drawing of boundaries is taken for a mask, whose thin lines vanish at once. */
export function noteDrawnLines({ kind, grid }: Subject, onNote?: Note): void {
  const note = kind === "mask" && grid.shape.length === 2 && onNote && new Inspection(grid).linesNote();
  if (note) onNote(note);
}
