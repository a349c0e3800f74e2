/** A task on a thread of the pool. Decoding and encoding often outweigh the flow, so they are done here too. */
import { dirname } from "node:path";
import { FlowError } from "../../core/errors.js";
import { inBlocks, wholeOrInBlocks } from "../blocks/choice.js";
import { makeFolder } from "../files/atomic.js";
import { Orders } from "../pool/protocol.js";
import { confine } from "./root.js";
import type { Runner, Task, Verdict } from "./task.js";

export interface Assignment {
  task: Task;
  orders: SharedArrayBuffer;
  /** Of a worker. */
  root?: string;
}

export default async function runTask({ task, orders: buffer, root }: Assignment): Promise<Verdict> {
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
      const [{ carryOut }, { Site }] = await Promise.all([import("../blocks/orders.js"), import("../blocks/site.js")]);
      const { order, ...machine } = task.settings;
      const guard = root === undefined ? undefined : (path: string) => void confine(path, root, "the file");
      return { summary: await carryOut(order, new Site(task.input, task.output, machine, guard)), notes };
    }
    makeFolder(dirname(task.output));
    if (task.command === "mesh") {
      const { meshFile } = await import("../files/mesh-file.js");
      return { summary: await meshFile(task, controls), notes };
    }
    const whole = async (): Promise<object> => {
      if (task.command === "smooth") return (await import("../files/smooth-file.js")).smoothFile(task, controls);
      if (task.settings.checkpoint) makeFolder(dirname(task.settings.checkpoint.path));
      return (await import("../files/run-file.js")).runFile(task, { ...controls, inline: true });
    };
    // A store that turns out not to fit goes in blocks here, one after the other.
    const run: Runner = async (blocks, { signal, onVerdict }) => {
      for (const block of blocks) {
        controls.onProgress();
        signal.throwIfAborted();
        onVerdict(block, await runTask({ task: block, orders: buffer, root }));
      }
    };
    return { summary: await wholeOrInBlocks(task, whole, () => inBlocks(task, { ...controls, run })), notes };
  } catch (error) {
    if (error instanceof FlowError) return { failure: error.message };
    throw error;
  }
}
