/** A task as Redis stores it, and as docs/production.md describes it. */
import { basename } from "node:path";
import type { Task } from "../../blocks/tasks.js";
import type { Command } from "../../commands/command.js";
import { checkCommand } from "../../commands/execute.js";
import { filesAmong, isForBatches } from "../../commands/options/option.js";
import { BATCHED, COMMANDS, type CommandName } from "../../commands/table.js";
import { describe, FlowError } from "../../core/errors.js";
import { checkOptions, expecting, isObject, oneOf } from "../../core/options.js";
import { operatorChecks } from "../../operators/checks.js";
import { confine, confineLinks } from "../batch/root.js";
import { checkApart, checkpointOf, optionsOf, stemOf } from "../batch/task.js";

const VERSION = 2;

export type Payload = Task & { version: number };

const path = expecting("an absolute path", (value) => typeof value === "string");
/** A job of version 1 names no command, and is a flow. */
const checksOfVersion1 = {
  version: () => {},
  input: path,
  output: path,
  settings: expecting("an object of options", isObject),
};
const checks = { ...checksOfVersion1, command: oneOf(...BATCHED, "block") };

/** JSON has no infinity, and so it stands there as a word. */
export function payloadOf(task: Task): Payload {
  const settings: Payload["settings"] = { ...task.settings };
  if (settings.maxShift === Infinity) settings.maxShift = "Infinity";
  return { version: VERSION, ...task, settings };
}

/** The task in a payload from anywhere. Every path that it names has been held to the root. */
export async function taskIn(payload: unknown, root: string): Promise<Task> {
  const version = (payload as Partial<Payload> | null | undefined)?.version;
  if (version !== 1 && version !== VERSION) {
    const found = `the job has version ${describe(version)}, and this worker reads versions 1 and ${VERSION}`;
    throw new FlowError("INVALID_OPTION", `${found}; run the same mcflow on every machine`);
  }
  const known = version === 1 ? checksOfVersion1 : checks;
  checkOptions(payload, known, Object.keys(known));
  const { command = "run", input, output, settings: given } = payload as Payload;
  const settings = { ...given };
  if (settings.maxShift === "Infinity") settings.maxShift = Infinity;
  const task = { command, input, output, settings };
  await checkSettings(task);

  const read = await filesOf(task);
  for (const [name, file] of read) settings[name] = confine(file, root, name);
  const checkpoint = checkpointOf(task);
  if (checkpoint) settings.checkpoint = { ...checkpoint, path: confine(checkpoint.path, root, "the checkpoint") };
  [task.input, task.output] = [confine(input, root, "the input"), confine(output, root, "the output")];
  checkApart(
    [task],
    read.map(([, file]) => file),
  );
  return task;
}

async function checkSettings(task: Task): Promise<void> {
  if (task.command === "block") {
    const { backend, threads } = operatorChecks;
    checkOptions(task.settings, { backend, threads, order: expecting("an object", isObject) }, ["order"]);
    return;
  }
  const command: Command = await COMMANDS[task.command as CommandName]();
  // A job writes its output and its checkpoint, and nothing else.
  const taken = Object.entries(command.options).filter(
    ([name, option]) => isForBatches(name, option) || name === "checkpoint",
  );
  checkOptions(task.settings, Object.fromEntries(taken.map(([name]) => [name, () => {}])));
  checkCommand(command, optionsOf(task));
}

/** The settings that name files to read, as pairs of option and path. */
async function filesOf({ command, settings }: Task): Promise<[string, string][]> {
  return command === "block" ? [] : filesAmong(settings, (await COMMANDS[command as CommandName]()).options, "input");
}

/**
 * Holds to the root what a task's paths stand for: the files of a folder or a store, and those that are written beside the
 * output. A block is held to it file by file instead, since it reads only a few of a store's many.
 */
export async function confineContents(task: Task, root: string): Promise<void> {
  if (task.command === "block") return;
  for (const file of [task.input, ...(await filesOf(task)).map(([, at]) => at)]) confineLinks(file, root);
  confineLinks(task.output, root, stemOf(basename(task.output)));
}
