import type { Command } from "./command.js";

/** Each is loaded when it is asked for. */
export const COMMANDS = {
  run: async () => (await import("./run/run.js")).runCommand,
  smooth: async () => (await import("./smooth/smooth.js")).smoothCommand,
  mesh: async () => (await import("./mesh/mesh.js")).meshCommand,
  grains: async () => (await import("./grains/grains.js")).grainsCommand,
  compare: async () => (await import("./compare.js")).compareCommand,
  info: async () => (await import("./info/info.js")).infoCommand,
} satisfies Record<string, () => Promise<Command>>;

export type CommandName = keyof typeof COMMANDS;

/** Those that a batch or a queue can do. */
export const BATCHED = ["run", "smooth", "mesh", "grains"] as const;
