/** The page does its work by the commands, and shows the line that does the same in a shell. */
import { argumentsOf } from "../../commands/call.js";
import type { Command, Context } from "../../commands/command.js";
import { execute } from "../../commands/execute.js";
import { nameOf } from "../../commands/memory.js";
import { COMMANDS } from "../../commands/table.js";
import { flagOf, withFlags, withSentences } from "../../commands/words.js";
import { messageOf } from "../../core/errors.js";
import { linkTo, type Typed } from "./fields.js";
import type { Task } from "./tasks.js";

export interface Call {
  command: "smooth" | "run" | "mesh";
  files: readonly File[];
  options: Typed;
}

export interface Outcome<Summary> {
  summary: Summary;
  /** What the command line prints. */
  words: string;
  outputs: Map<string, Uint8Array>;
}

export interface Watcher extends Pick<Context, "onFrame"> {
  onNote?(note: string): void;
}

/** Gives `work` what a command is given. Its errors name flags, as on the command line. */
export async function withArguments<T>(
  command: Pick<Command, "inputs" | "options">,
  { files, options }: Omit<Call, "command">,
  { signal, onProgress }: Task,
  { onNote }: Watcher,
  work: (given: ReturnType<typeof argumentsOf>) => Promise<T>,
): Promise<T> {
  try {
    return await work(argumentsOf(command, [files], { ...options, signal, onProgress, onNote }));
  } catch (cause) {
    throw new Error(withFlags(messageOf(cause), new Set(Object.keys(command.options))), { cause });
  }
}

export async function perform<Summary extends object>(
  call: Call,
  task: Task,
  watcher: Watcher = {},
): Promise<Outcome<Summary>> {
  const command: Command = await COMMANDS[call.command]();
  linkTo(call.command);
  return withArguments(command, call, task, watcher, async ({ inputs, options, context, outputs = new Map() }) => {
    const made = await execute(command, inputs, options, { ...context, onFrame: watcher.onFrame });
    task.signal.throwIfAborted();
    const summary = withSentences(made, new Set(Object.keys(command.options))) as Summary;
    if ("warning" in summary && summary.warning) watcher.onNote?.(`warning: ${summary.warning}`);
    return { summary, words: command.inWords(summary), outputs };
  });
}

export function commandLineOf({ command, files, options }: Call): string {
  const quoted = (word: string): string => (/^[\w.,:+/=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  const flags = Object.entries(options).flatMap(([name, typed]) =>
    typed === undefined ? [] : [flagOf(name), ...(typed === true ? [] : [typed instanceof File ? typed.name : typed])],
  );
  return ["mcflow", command, nameOf(files).replace(/^-/, "./-"), ...flags].map(quoted).join(" ");
}
