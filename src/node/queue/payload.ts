/** A task as Redis stores it, and as docs/production.md describes it. */
import { basename } from "node:path";
import { describe, FlowError } from "../../core/errors.js";
import { checkOptions, expecting, isObject, oneOf } from "../../core/options.js";
import { confine, confineLinks } from "../batch/root.js";
import { checkApart, checkSettings, filesOf, stemOf, type Task } from "../batch/task.js";
import type { FileSettings } from "../files/run-settings.js";

const VERSION = 2;

export type Payload = Omit<Task, "settings"> & { version: number; settings: Record<string, unknown> };

const path = expecting("an absolute path", (value) => typeof value === "string");
/** A job of version 1 names no command, and is a flow. */
const checksOfVersion1 = {
  version: () => {},
  input: path,
  output: path,
  settings: expecting("an object of options", isObject),
};
const checks = { ...checksOfVersion1, command: oneOf("run", "smooth", "mesh", "block") };

/** JSON has no infinity, and so it stands there as a word. */
export function payloadOf(task: Task): Payload {
  const settings: Payload["settings"] = { ...task.settings };
  if (settings.maxShift === Infinity) settings.maxShift = "Infinity";
  return { version: VERSION, ...task, settings };
}

/** The task in a payload from anywhere. Every path that it names has been held to the root. */
export function taskIn(payload: unknown, root: string): Task {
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
  const task = { command, input, output, settings } as Task;
  checkSettings(task);

  for (const [name, file] of filesOf(task)) settings[name] = confine(file, root, name);
  const { checkpoint } = settings as Partial<FileSettings>;
  if (checkpoint) settings.checkpoint = { ...checkpoint, path: confine(checkpoint.path, root, "the checkpoint") };
  [task.input, task.output] = [confine(input, root, "the input"), confine(output, root, "the output")];
  checkApart([task]);
  return task;
}

/**
 * Holds to the root what a task's paths stand for: the files of a folder or a store, and those that are written beside the
 * output. A block is held to it file by file instead, since it reads only a few of a store's many.
 */
export function confineContents(task: Task, root: string): void {
  if (task.command === "block") return;
  for (const file of [task.input, ...filesOf(task).map(([, at]) => at)]) confineLinks(file, root);
  confineLinks(task.output, root, stemOf(basename(task.output)));
}
