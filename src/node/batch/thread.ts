/** A task on a thread of the pool. Decoding and encoding often outweigh the flow, so they are done here too. */
import { dirname } from "node:path";
import type { Runner, Task, Verdict } from "../../blocks/tasks.js";
import type { Command } from "../../commands/command.js";
import { execute } from "../../commands/execute.js";
import { COMMANDS, type CommandName } from "../../commands/table.js";
import { FlowError } from "../../core/errors.js";
import { makeFolder } from "../files/atomic.js";
import { files } from "../files/files.js";
import { Orders } from "../pool/protocol.js";
import { storesOnDisk } from "../zarr/stores.js";
import { confine } from "./root.js";
import { checkpointOf, optionsOf } from "./task.js";

export interface TaskMessage {
  task: Task;
  orders: SharedArrayBuffer;
  /** Of a worker. */
  root?: string;
}

export default async function runTask({ task, orders: buffer, root }: TaskMessage): Promise<Verdict> {
  const orders = new Orders(buffer);
  const controller = new AbortController();
  const notes: string[] = [];
  const controls = {
    signal: controller.signal,
    onProgress: () => orders.aborted && controller.abort(),
    onNote: (note: string) => void notes.push(note),
  };
  try {
    if (task.command === "block") {
      const [{ carryOut }, { Site }] = await Promise.all([
        import("../../blocks/orders.js"),
        import("../../blocks/site.js"),
      ]);
      const { order = { stage: "" }, ...machine } = task.settings;
      const guard = root === undefined ? undefined : (path: string) => void confine(path, root, "the file");
      return { summary: await carryOut(order, new Site(storesOnDisk(guard), task.input, task.output, machine)), notes };
    }
    for (const path of [task.output, checkpointOf(task)?.path]) if (path) makeFolder(dirname(path));
    // A store that turns out not to fit goes in blocks here, one after the other.
    const run: Runner = async (blocks, { signal, onVerdict }) => {
      for (const block of blocks) {
        controls.onProgress();
        signal.throwIfAborted();
        onVerdict(block, await runTask({ task: block, orders: buffer, root }));
      }
    };
    const command: Command = await COMMANDS[task.command as CommandName]();
    const context = { ...controls, files, inline: true, runnerFor: async () => run };
    return { summary: await execute(command, [task.input], optionsOf(task), context), notes };
  } catch (error) {
    if (error instanceof FlowError) return { failure: error.message };
    throw error;
  }
}
