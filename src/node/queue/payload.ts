/** A task as Redis stores it, and as docs/production.md describes it. */
import { describe, FlowError } from "../../core/errors.js";
import { checkOptions, expecting } from "../../core/options.js";
import { confine } from "../batch/root.js";
import { checkApart, checkSettings, type Task } from "../batch/task.js";
import { optionFiles } from "../files/run-file.js";

const VERSION = 1;

export interface Payload extends Task {
  version: typeof VERSION;
}

const path = expecting("an absolute path", (value) => typeof value === "string");
const payloadChecks = {
  version: () => {},
  input: path,
  output: path,
  settings: expecting("an object of options", (value) => typeof value === "object" && value !== null),
};

export function payloadOf(task: Task): Payload {
  return { version: VERSION, ...task };
}

/** The task in a payload from anywhere. Every path that it names has been held to the root. */
export function taskIn(payload: unknown, root: string): Task {
  const version = (payload as Partial<Payload> | null | undefined)?.version;
  if (version !== VERSION) {
    const found = `the job has version ${describe(version)}, and this worker reads version ${VERSION}`;
    throw new FlowError("INVALID_OPTION", `${found}; run the same mcflow on every machine`);
  }
  checkOptions(payload, payloadChecks, ["input", "output", "settings"]);
  const { input, output, settings: given } = payload as Payload;
  checkSettings(given);

  const settings = { ...given };
  for (const [name, file] of optionFiles(given)) settings[name] = confine(file, root, name);
  if (given.checkpoint) {
    settings.checkpoint = { ...given.checkpoint, path: confine(given.checkpoint.path, root, "the checkpoint") };
  }
  const task = { input: confine(input, root, "the input"), output: confine(output, root, "the output"), settings };
  checkApart([task]);
  return task;
}
