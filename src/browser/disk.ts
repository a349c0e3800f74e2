import { FlowError } from "../core/errors.js";
import type { Disk } from "../io/host.js";

function refuse(): never {
  const remedy = "give readGrid the bytes, a Blob or a File, and take the bytes of a result from encodeGrid";
  throw new FlowError("INVALID_OPTION", `a browser has no files with names; ${remedy}`);
}

export const disk: Disk = { pathOf: refuse, readArrays: refuse, writeSeries: refuse };
