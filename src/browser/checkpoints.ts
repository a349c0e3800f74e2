import { FlowError } from "../core/errors.js";
import type { CheckpointHost } from "../run/host.js";

function refuse(): never {
  throw new FlowError("INVALID_OPTION", "checkpoint names a file, which a browser cannot write; leave it out");
}

export const checkpoints: CheckpointHost = { locate: refuse, open: refuse };
