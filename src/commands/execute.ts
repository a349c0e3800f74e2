/** Checks a command's options, and does it whole or in blocks. */
import { machine } from "#machine";
import type { Stores } from "../blocks/stores.js";
import { FlowError } from "../core/errors.js";
import { product } from "../core/grid.js";
import { about } from "../io/format.js";
import { layersOf, spaceOf } from "../io/formats/zarr/header.js";
import type { Command, Context } from "./command.js";
import { Holdings } from "./holdings.js";
import { losingNothing } from "./losses.js";
import { checkDeclared, filesAmong } from "./options/option.js";
import type { Divisible } from "./options/shared.js";

/** Checks what can be checked without reading a file. */
export function checkCommand(command: Command, options: unknown): void {
  checkDeclared(options, command.options, command.checks);
  command.check?.(options as never);
}

export async function execute<Options extends object, Summary extends object>(
  command: Command<Options, Summary>,
  inputs: readonly string[],
  options: Options,
  given: Context,
): Promise<Summary> {
  checkCommand(command, options);
  const context = { ...given, files: losingNothing(given.files) };
  const [[input], { stores }] = [inputs, context.files];
  if (!(await needsBlocks(command, input, options, stores))) {
    try {
      const { maxMemory } = options as Divisible;
      const holdings =
        maxMemory === undefined ? undefined : new Holdings(maxMemory, filesAmong(options, command.options, "output"));
      return await command.whole(inputs, options, { ...context, holdings });
    } catch (error) {
      // What a whole job needs depends on its boundaries too, so one that seems to fit may yet be refused.
      const isTooLarge = error instanceof FlowError && error.code === "LIMIT_EXCEEDED";
      if (!(isTooLarge && command.inBlocks && stores?.isStore(input))) throw error;
      if (!stores.namesStore((options as Divisible).output ?? ""))
        throw new FlowError(error.code, `${error.message}; with an output named .zarr, it would go in blocks`);
    }
  }
  return (await import("./blocks.js")).executeInBlocks(command, input, options, context);
}

/** Whether a job asks for blocks, or its metadata show that it cannot be done whole. */
export async function needsBlocks(
  { inBlocks }: Command,
  input: string,
  { block, redis, output = "", layer, member, maxMemory = Infinity }: Divisible,
  stores: Stores | undefined,
): Promise<boolean> {
  if (block !== undefined || redis !== undefined) return true;
  if (!inBlocks || !stores?.isStore(input) || !stores.namesStore(output)) return false;
  const { header, chunkBytes, chunks } = await about(`cannot read ${input}`, () => stores.open(input, member));
  const copies = (2 * (layer === undefined ? layersOf(header) : 1) * chunkBytes) / product(chunks);
  return product(spaceOf(header)) * (copies + inBlocks.leastBytes) > Math.min(maxMemory, machine.memory());
}
