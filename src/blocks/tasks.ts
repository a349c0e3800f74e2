/** A file or a block to compute, as plain data that can cross threads and machines. */

/** Its paths are absolute, those among its settings too. */
export interface Task {
  /** "block", or the name of a command. */
  command: string;
  input: string;
  output: string;
  /** The options of the command, or of a block its `order`. */
  settings: { threads?: number; order?: { stage: string; block?: number }; [option: string]: unknown };
}

/** How a task ended. The notes say what its files were taken for. */
export type Verdict = { summary: object; notes: string[] } | { failure: string };

/** Whoever waits for some tasks. */
export interface Watcher {
  signal: AbortSignal;
  onVerdict(task: Task, verdict: Verdict): void;
  onNote(text: string): void;
}

/** Runs tasks somewhere. `most` of them fit in memory at once, should that be here. */
export type Runner = (tasks: readonly Task[], watcher: Watcher, most?: number) => Promise<void>;
