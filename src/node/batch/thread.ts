/** A task on a thread of the pool. Decoding and encoding often outweigh the flow, so they are done here too. */
import { dirname } from "node:path";
import { FlowError } from "../../core/errors.js";
import { makeFolder } from "../files/atomic.js";
import { runFile } from "../files/run-file.js";
import { Orders } from "../pool/protocol.js";
import type { Task, Verdict } from "./task.js";

export interface Assignment {
  task: Task;
  orders: SharedArrayBuffer;
}

export default async function runTask({ task, orders: buffer }: Assignment): Promise<Verdict> {
  const orders = new Orders(buffer);
  const controller = new AbortController();
  const notes: string[] = [];
  try {
    for (const path of [task.output, task.settings.checkpoint?.path]) if (path) makeFolder(dirname(path));
    const summary = await runFile(task, {
      inline: true,
      signal: controller.signal,
      onProgress: () => orders.aborted && controller.abort(),
      onNote: (note) => notes.push(note),
    });
    return { summary, notes };
  } catch (error) {
    if (error instanceof FlowError) return { failure: error.message };
    throw error;
  }
}
