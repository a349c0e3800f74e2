/** A command from a store to a store, in blocks. */
import { type Layout, tilingOf } from "../blocks/halo.js";
import { BlockJob } from "../blocks/job.js";
import { FlowError } from "../core/errors.js";
import { counted } from "../core/words.js";
import type { Stored } from "../io/format.js";
import { geometryOf, spaceOf } from "../io/formats/zarr/header.js";
import type { Command, Context } from "./command.js";
import { withSpacing } from "./input.js";
import type { Divisible } from "./options/shared.js";
import { crossed, sizeOf } from "./words.js";

export async function executeInBlocks<Options extends Divisible, Summary extends object>(
  { options: declared, inBlocks }: Command<Options, Summary>,
  input: string,
  options: Options,
  context: Context,
): Promise<Summary> {
  const [{ stores }, { output = "", spacing }] = [context.files, options];
  if (!inBlocks || !context.runnerFor || !stores?.isStore(input) || !stores.namesStore(output)) {
    const fault = stores?.isStore(input)
      ? "the output's name must end in .zarr, or be IMAGE.zarr/labels/NAME"
      : `${input} is no Zarr store on a disk`;
    throw new FlowError("CONFLICTING_OPTIONS", `blocks go from one OME-Zarr store to another, and ${fault}`);
  }
  for (const [name, value] of Object.entries(options)) {
    const splits = declared[name].inBlocks;
    if (value === undefined || (typeof splits === "function" ? splits(value) : splits)) continue;
    throw unsplit(splits ? `\`${name}: ${JSON.stringify(value)}\`` : `\`${name}\``);
  }
  const settings = { ...options, measured: (stored: Stored) => withSpacing(stored, spacing) };
  const controls = { ...context, run: await context.runnerFor({ redis: options.redis, threads: options.threads }) };
  return BlockJob.perform(stores, input, output, settings, controls, (job) => inBlocks.compute(job, options, context));
}

export function unsplit(what: string): FlowError {
  return new FlowError("CONFLICTING_OPTIONS", `${what} needs the whole volume at once, and this job goes in blocks`);
}

export function noteOfCut({ site, header }: BlockJob, layout: Layout, description?: string): string {
  const { spacing, unit } = geometryOf(header);
  const size = sizeOf({ shape: spaceOf(header), spacing, metadata: { unit } });
  const { count } = tilingOf(layout);
  const blocks = `${counted(count, "block")} of ${crossed(layout.block)} with a halo of ${crossed(layout.halo)}`;
  return `${site.input}: ${size}, in ${blocks}, taken as ${description}`;
}
