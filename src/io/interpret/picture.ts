import { FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import { isPicture, metadataOf } from "../format.js";
import { interpret } from "./interpret.js";
import { type SegmentationFile, segmentationOf } from "./segmentation.js";

/** A picture's greys as the command line takes them, if they are the soft edges of a mask and not labels. */
export function softPictureOf(grid: Grid): SegmentationFile | undefined {
  if (!isPicture(grid)) return undefined;
  try {
    const subject = interpret({ ...grid, metadata: metadataOf(grid) }, {});
    return subject.kind === "mask" && subject.probabilities
      ? segmentationOf(subject, "the picture", "smooth")
      : undefined;
  } catch (error) {
    // Values that look like neither are what the caller passed them for.
    if (error instanceof FlowError) return undefined;
    throw error;
  }
}
