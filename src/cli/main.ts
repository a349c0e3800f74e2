#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { COMMANDS } from "../commands/table.js";
import { FlowError } from "../core/errors.js";
import { addDoctor } from "./doctor.js";
import { note, refuse } from "./terminal.js";
import { addView } from "./view.js";
import { addWorker } from "./worker.js";

const BAD_INPUT = 2;

const { version, description } = createRequire(import.meta.url)("../../package.json");
const program = new Command("mcflow").description(description).version(version).exitOverride();
program.configureOutput({ outputError: (text) => refuse(text.replace(/^error: /, "").trimEnd()) });

const adders: Record<string, () => unknown> = {};
for (const [name, load] of Object.entries(COMMANDS))
  adders[name] = async () => (await import("./command.js")).addCommand(program, await load());
adders.view = () => addView(program);
adders.batch = async () => (await import("./batch.js")).addBatch(program);
adders.worker = () => addWorker(program);
adders.doctor = () => addDoctor(program);

// Only the command that is named is loaded.
const [, , named] = process.argv;
for (const add of Object.hasOwn(adders, named) ? [adders[named]] : Object.values(adders)) await add();

// A reader that has left, as `head` does, is no reason to fail.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

// The library's warnings name options, which are flags here. Any others are left to Node.
const [printWarning] = process.listeners("warning");
process.removeAllListeners("warning").on("warning", (warning) => {
  if (warning.name === "FlowWarning") note(`mcflow: ${warning.message}`);
  else printWarning?.(warning);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof FlowError) refuse(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : BAD_INPUT;
}
