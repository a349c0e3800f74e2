/** A scan is read as the map of its grains. */

import { product, withData } from "../../../core/grid.js";
import { counted } from "../../../core/words.js";
import { paced } from "../../../core/work.js";
import { withOwnNames } from "../../../crystals/orientations.js";
import { eulerOfQuaternion, quaternionOf, times } from "../../../crystals/rotations.js";
import { findingGrains, type Scan, type ScanOptions, USUAL_THRESHOLD } from "../../../grains/scan.js";
import type { Contents, Metadata, Reading } from "../../format.js";
import { FRAMES } from "./conventions.js";

/** The share of unindexed cells from which a note is given. */
const PATCHY = 0.15;

/** Whether a file that has grains of its own is asked for those of its cells' orientations. */
export function asksForGrains({ threshold, minCells, minPore, fillFirst, frame }: Reading): boolean {
  return (threshold ?? minCells ?? minPore ?? fillFirst ?? frame) !== undefined;
}

export async function grainsIn(
  scan: Scan & { notes?: string[] },
  metadata: Metadata,
  reading: ScanOptions & Pick<Reading, "frame" | "isSection">,
): Promise<Contents> {
  const { threshold = USUAL_THRESHOLD, frame } = reading;
  const named = { ...scan, phases: withOwnNames(scan.phases) };
  const axes = "ZYX".slice(-scan.shape.length);
  if (reading.isSection) {
    const { phaseOfCell = new Uint8Array(product(scan.shape)).fill(1), notes } = scan;
    return { ...withData(scan, phaseOfCell), axes, notes, metadata: { ...metadata, section: named } };
  }
  const { labels, orientations, cells } = await paced(findingGrains(named, reading));
  for (const [label, angles] of orientations.euler) {
    if (frame) orientations.euler.set(label, eulerOfQuaternion(times(FRAMES[frame], quaternionOf(angles))));
  }
  const filled = [
    cells.unindexed > cells.pores && counted(cells.unindexed - cells.pores, "unindexed cell"),
    cells.small > 0 && `${counted(cells.small, "cell")} of smaller grains`,
  ].filter(Boolean);
  const isPatchy = !reading.fillFirst && cells.unindexed - cells.pores > PATCHY * labels.data.length;
  const found = [
    `found ${counted(orientations.euler.size, "grain")} at ${threshold}°`,
    filled.length > 0 && `${filled.join(" and ")} went to their neighbours`,
    cells.pores > 0 && `${counted(cells.pores, "cell")} of pores have the label 0`,
    isPatchy && "so many unindexed cells may cut grains in pieces, which `fillFirst` keeps whole",
  ];
  return {
    ...labels,
    axes,
    notes: [...(scan.notes ?? []), found.filter(Boolean).join("; ")],
    metadata: {
      ...metadata,
      isLabels: true,
      isCellData: true,
      orientations,
      scan: { threshold, ...cells, grid: scan.shiftedRows ? "hexagonal" : "square", frame },
    },
  };
}
