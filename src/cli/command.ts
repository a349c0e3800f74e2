/** A command on the command line. */
import { existsSync } from "node:fs";
import type { Command as Program } from "commander";
import type { Command, Context } from "../commands/command.js";
import { execute } from "../commands/execute.js";
import { OUTPUT } from "../commands/options/option.js";
import { host } from "../node/host.js";
import { AbortError } from "../run/abort.js";
import { addFlags } from "./flags.js";
import { exitCodeOf, exitSoon, interruption } from "./interruption.js";
import { withProgress } from "./progress.js";
import { note, print, withSentences } from "./terminal.js";

interface Flags {
  json?: boolean;
  quiet?: boolean;
  backend?: string;
  checkpoint?: string;
}

export function addCommand(program: Program, command: Command): void {
  const added = program.command(command.name).description(command.description);
  for (const [name, help] of Object.entries(command.inputs)) added.argument(`<${name}>`, help);
  addFlags(added, Object.entries(command.options))
    .optionsGroup(`${OUTPUT}:`)
    .option("--json", "print the summary as JSON")
    .option("-q, --quiet", "print no notes and no progress")
    .action(() => perform(command, added.args, added.opts()));
}

async function perform(command: Command, inputs: string[], { json, quiet, ...options }: Flags): Promise<void> {
  const { backend = process.env.MCFLOW_BACKEND || "auto", checkpoint } = options;
  const onNote = quiet ? undefined : note;
  // With no checkpoint and no blocks there is nothing to save, and a signal ends the process at once.
  const stop = new AbortController();
  if (checkpoint !== undefined) interruption(stop);
  const runnerFor: Context["runnerFor"] = (where) => host.runnerFor(where).finally(() => interruption(stop));
  const context = { files: host.files, runnerFor, signal: stop.signal, onNote };
  try {
    const summary = await withProgress(
      quiet,
      (shown) => execute(command, inputs, options as never, { ...context, ...shown }),
      "time" in options,
    );
    if ("warning" in summary && summary.warning) note(`warning: ${summary.warning}`);
    if ("backend" in summary && summary.backend !== "native" && backend === "auto")
      onNote?.(`ran on ${summary.backend}, since the native addon did not load; mcflow doctor says why`);
    print(
      json
        ? JSON.stringify(withSentences(command.inJson?.(summary) ?? summary))
        : command.inWords(withSentences(summary)),
    );
  } catch (error) {
    if (!(error instanceof AbortError)) throw error;
    const isSaved = checkpoint === undefined || existsSync(checkpoint);
    const from = checkpoint ?? "the blocks that are done";
    note(isSaved ? `interrupted; the same command goes on from ${from}` : "interrupted before the first step");
    process.exitCode = exitCodeOf(error);
  } finally {
    exitSoon();
  }
}
