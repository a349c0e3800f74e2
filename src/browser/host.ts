import type { Host } from "../commands/command.js";

/** A browser has no disk and no queue. */
export const host: Host = {};
