import { disk } from "#disk";
import { mustBe } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { checkedGrid } from "./encode.js";

export { writableName } from "./encode.js";

/** Writes a grid in the format that the name ends in, with its geometry and type. The file is replaced in one step. */
export async function writeGrid(destination: string | URL, grid: Grid): Promise<void> {
  const path = disk.pathOf(destination);
  if (path === undefined) throw mustBe("INVALID_OPTION", "path", "a file name or a file: URL", destination);
  await disk.writeSeries(path, { layers: [checkedGrid(grid)] });
}
