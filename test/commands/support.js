// The commands as a worker does them: on this thread, from a task's input, outputs and settings.
import { executeInBlocks } from "../../dist/commands/blocks.js";
import { checkCommand, execute } from "../../dist/commands/execute.js";
import { COMMANDS } from "../../dist/commands/table.js";
import { host } from "../../dist/node/host.js";

const onFile =
  (name) =>
  async ({ input, settings, ...outputs }, context) =>
    execute(await COMMANDS[name](), [input], { ...outputs, ...settings }, { ...host, inline: true, ...context });

export const [runFile, smoothFile, meshFile, describeFile, grainsFile] = [
  "run",
  "smooth",
  "mesh",
  "info",
  "grains",
].map(onFile);

/** In blocks, even if the job would fit in memory. `run` computes them. */
export async function inBlocks({ command: name, input, settings, ...outputs }, { run, ...context }) {
  const [command, options] = [await COMMANDS[name](), { ...outputs, ...settings }];
  checkCommand(command, options);
  return executeInBlocks(command, input, options, { ...host, runnerFor: async () => run, ...context });
}
