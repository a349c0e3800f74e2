/** A command as a function, which takes its flags as options and gives what --json prints. */
import { disk } from "#disk";
import { host } from "#host";
import { describe, FlowError, mustBe } from "../core/errors.js";
import { checkOptions, expecting, isObject, oneOf } from "../core/options.js";
import { runChecks } from "../flows/checks.js";
import { isBytes } from "../io/decode.js";
import type { Command, Context } from "./command.js";
import { execute } from "./execute.js";
import { filesInMemory, type NamedBlob, nameOf } from "./memory.js";
import { type Option, parserOf } from "./options/option.js";
import { COMMANDS, type CommandName } from "./table.js";
import type { CommandInput, Controls } from "./types.js";
import { withFlags, withSentences } from "./words.js";

const callback = expecting("a function", (value) => typeof value === "function");
const controlChecks = {
  signal: runChecks.signal,
  onProgress: callback,
  onNote: callback,
  inMemory: oneOf(true, false),
};

export async function call<Summary>(
  name: CommandName,
  sources: readonly CommandInput[],
  all: Controls = {},
): Promise<Summary> {
  const command: Command = await COMMANDS[name]();
  const { inputs, options, context, outputs } = argumentsOf(command, sources, all);
  const summary = await execute(command, inputs, options, context);
  const printed = withSentences(command.inJson?.(summary) ?? summary, new Set(Object.keys(command.options)));
  return { ...JSON.parse(JSON.stringify(printed)), ...(outputs && { outputs }) };
}

/** What `execute` takes, from what a caller gives. With `inMemory`, `outputs` takes all that is written. */
export function argumentsOf(
  command: Pick<Command, "inputs" | "options">,
  sources: readonly CommandInput[],
  all: Controls,
): { inputs: string[]; options: never; context: Context; outputs?: Map<string, Uint8Array> } {
  if (!isObject(all)) throw mustBe("INVALID_OPTION", "options", "an object", all);
  const { signal, onProgress, onNote, inMemory = !host.files, ...flags } = all;
  checkOptions({ signal, onProgress, onNote, inMemory }, controlChecks);
  const names = new Set(Object.keys(command.options));
  const note = (text: string): void => onNote?.(withFlags(text, names));

  const given = new Map<string, readonly NamedBlob[]>();
  const pathOf = (source: unknown, what: string): string => {
    const files = [source].flat();
    if (files.length === 0 || !files.every(isBytes)) {
      const path = typeof source === "string" ? source : source instanceof URL ? disk.pathOf(source) : undefined;
      if (!path) throw mustBe("INVALID_OPTION", what, "a file name, a file: URL, bytes or Files", source);
      return path;
    }
    const blobs = files.map((file) => (file instanceof Blob ? file : new Blob([file as never])));
    let path = nameOf(blobs);
    while (given.has(path)) path += " (another)";
    given.set(path, blobs);
    return path;
  };
  const inputs = Object.keys(command.inputs).map((what, index) => pathOf(sources[index], what));
  const options = Object.entries(flags).map(([option, value]) => {
    const declared = names.has(option) ? command.options[option] : {};
    const isFile = value instanceof URL || (declared.kind === "input" && isBytes(value));
    return [option, isFile ? pathOf(value, option) : parsed(value, option, declared, note)];
  });

  const outputs = inMemory ? new Map<string, Uint8Array>() : undefined;
  const context: Context = {
    ...host,
    files: filesInMemory(host.files, given, outputs),
    signal,
    onNote: note,
    onProgress: onProgress && (({ time, steps, fraction }) => onProgress({ time, steps, fraction })),
    onBlocks: onProgress && (({ stage, done, total }) => onProgress({ stage, fraction: done / (total || 1) })),
  };
  return { inputs, options: Object.fromEntries(options) as never, context, outputs };
}

/** Text is read as its flag would be, and one number stands for a list of one. */
function parsed(value: unknown, name: string, option: Option, warn: (warning: string) => void): unknown {
  const isList = ["lengths", "labels", "cells"].includes(option.kind ?? "");
  if (isList && ["number", "bigint"].includes(typeof value)) return [value];
  if (option.kind === "label" && value === null) return "none";
  try {
    return typeof value === "string" ? (parserOf(option)?.(value, undefined as never, warn) ?? value) : value;
  } catch (error) {
    if (!(error instanceof FlowError)) throw error;
    throw new FlowError(error.code, `${name} is ${describe(value)}. ${error.message}`);
  }
}
