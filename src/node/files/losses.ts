/** An output never takes away what the command did not read. */
import { existsSync, realpathSync } from "node:fs";
import { sep } from "node:path";
import { FlowError } from "../../core/errors.js";
import { layerCountOf } from "../../io/axes.js";
import type { Contents, Provenance } from "../../io/format.js";
import { isZarr, onlyImageIn } from "../zarr/store.js";
import { disk } from "./grids.js";

/** Where some arrays came from, and what is left there once `layer` has been chosen of them. */
export function provenanceOf(arrays: readonly Contents[], layer: number | undefined): Provenance {
  const { paths, unread } = arrays[0].provenance ?? {};
  const isPart = layer !== undefined && (arrays.length > 1 || layerCountOf(arrays[0]) > 1);
  return { paths, unread: unread ?? (isPart ? "the other layers" : undefined) };
}

/**
 * Refuses an output that would replace an input of which only a part was read, or a container of several arrays, which
 * cannot be an earlier result. A store with more than one image is never replaced, by a command or by `writeGrid`.
 */
export async function checkNothingLost(output: string, { paths = [], unread }: Provenance): Promise<void> {
  if (!existsSync(output)) return;
  const target = realpathSync.native(output);
  const real = paths.filter(existsSync).map((path) => realpathSync.native(path));
  const replaced = real.find((path) => `${path}${sep}`.startsWith(`${target}${sep}`));
  const isCoarser = replaced && isZarr(target) && onlyImageIn(target) !== replaced;
  const lost = replaced ? (isCoarser ? "its finest level" : unread) : await arraysOfArchive(output);
  if (lost === undefined) return;
  throw new FlowError(
    "CONFLICTING_OPTIONS",
    `writing ${output} would destroy ${lost}, which the command did not read; give the output another name`,
  );
}

async function arraysOfArchive(path: string): Promise<string | undefined> {
  if (!/\.npz$/i.test(path)) return undefined;
  const refusal = await disk.readArrays(path, {}).catch((error: unknown) => error);
  return refusal instanceof FlowError && refusal.code === "AMBIGUOUS_FILE" ? "its several arrays" : undefined;
}
