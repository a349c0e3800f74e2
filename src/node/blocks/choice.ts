/** Whether a job is done whole or in blocks. */
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { machine } from "#machine";
import { FlowError } from "../../core/errors.js";
import { product } from "../../core/grid.js";
import { expecting } from "../../core/options.js";
import { about } from "../../io/format.js";
import type { Task } from "../batch/task.js";
import { isZarr, namesZarr } from "../zarr/store.js";
import type { BlockControls } from "./job.js";

export interface BlockOption {
  /** The cells of a block in the order x, y, z, or one length for all axes. */
  block?: number[];
}

/** A job that can go in blocks. It may have further outputs, and need not have a result. */
export type Divisible = {
  [C in "run" | "smooth"]: Omit<Task<C>, "output"> & { output?: string };
}["run" | "smooth"];

export const blockCheck = expecting(
  "whole numbers of cells, 1 or more",
  (sides) => Array.isArray(sides) && sides.every((side) => Number.isSafeInteger(side) && side > 0),
);

/** The fewest bytes that a whole job takes for a cell, beside its input and its result. */
const LEAST_BYTES = { smooth: 2, run: 8 };

const isStoreToStore = ({ input, output = "" }: Divisible): boolean => isZarr(input) && namesZarr(output);

/** Whether a job asks for blocks, or its metadata show that it cannot be done whole. */
export async function needsBlocks(job: Divisible): Promise<boolean> {
  const { block, layer, member, maxMemory = Infinity } = job.settings;
  if (block !== undefined || !isStoreToStore(job)) return block !== undefined;
  const [{ openZarr }, { layersOf, spaceOf }] = await Promise.all([
    import("../zarr/files.js"),
    import("../../io/formats/zarr/header.js"),
  ]);
  const { header, chunkBytes, chunks } = await about(`cannot read ${job.input}`, () => openZarr(job.input, member));
  const copies = (2 * (layer === undefined ? layersOf(header) : 1) * chunkBytes) / product(chunks);
  return product(spaceOf(header)) * (copies + LEAST_BYTES[job.command]) > Math.min(maxMemory, machine.memory());
}

/** What a whole job needs depends on its boundaries too, so one that seems to fit may yet be refused. */
export async function wholeOrInBlocks<S>(
  job: Divisible,
  whole: () => Promise<S>,
  divided: () => Promise<S>,
): Promise<S> {
  if (await needsBlocks(job)) return divided();
  try {
    return await whole();
  } catch (error) {
    if (!(error instanceof FlowError && error.code === "LIMIT_EXCEEDED" && isZarr(job.input))) throw error;
    if (!isStoreToStore(job))
      throw new FlowError(error.code, `${error.message}; with an output named .zarr, it would go in blocks`);
  }
  // This thread will only wait from now on, and so would keep the volume that it has read.
  setFlagsFromString("--expose-gc");
  await setImmediate();
  runInNewContext("gc")();
  return divided();
}

export async function inBlocks(job: Divisible, controls: BlockControls): Promise<object> {
  const { input, output } = job;
  if (job.settings.block !== undefined) blockCheck(job.settings.block, "`block`");
  if (output === undefined || !isStoreToStore(job)) {
    const fault = isZarr(input) ? "the output's name must end in .zarr" : `${input} is no Zarr store`;
    throw new FlowError("CONFLICTING_OPTIONS", `blocks go from one OME-Zarr store to another, and ${fault}`);
  }
  const { command, ...rest } = job;
  if (command === "smooth") return (await import("./smooth.js")).smoothInBlocks({ ...rest, output } as never, controls);
  return (await import("./run.js")).runInBlocks({ ...rest, output } as never, controls);
}
