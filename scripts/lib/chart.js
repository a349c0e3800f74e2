// Pages of charts and plots.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { writeAtomic } from "../../dist/node/files/atomic.js";
import { pageOf } from "../../dist/render/chart.js";
import { toDocument } from "../../dist/render/svg.js";

export { chart } from "../../dist/render/chart.js";

/** Writes rows of drawings to a .svg or a .png, and makes its folder. */
export async function savePage(path, rows, { zoom } = {}) {
  mkdirSync(dirname(path), { recursive: true });
  if (!path.endsWith(".png")) return writeAtomic(path, toDocument(pageOf(rows)));
  const { encodePng } = await import("../../dist/node/files/bitmap.js");
  return writeAtomic(path, await encodePng(pageOf(rows), zoom));
}
