/** Standard input and output, which the command line calls "-". */
import { createReadStream } from "node:fs";
import { FlowError } from "../../core/errors.js";
import { concat } from "../../io/bytes.js";
import { damaged } from "../../io/format.js";
import { withinLimit } from "../../io/samples.js";
import type { Content } from "../../render/bytes.js";
import { reasonOf } from "./reason.js";

const STANDARD_INPUT = /^(-|\/dev\/stdin|\/dev\/fd\/0)$/;

/** Also the pipe of a shell's `<(command)`. */
export function isInputStream(path: string): boolean {
  return STANDARD_INPUT.test(path) || /^\/(dev|proc\/self)\/fd\/\d+$/.test(path);
}

export async function readStream(path: string, maxBytes: number): Promise<Uint8Array> {
  const isStandard = STANDARD_INPUT.test(path);
  if (isStandard && process.stdin.isTTY) throw damaged("it is a terminal; pipe a file into it");
  const parts: Uint8Array[] = [];
  let length = 0;
  try {
    for await (const part of isStandard ? process.stdin : createReadStream(path)) {
      length = withinLimit(length + part.length, { maxBytes });
      parts.push(part);
    }
  } catch (error) {
    throw error instanceof FlowError ? error : damaged(reasonOf(error));
  }
  return concat(parts);
}

export function checkStandardOutput(): void {
  if (!process.stdout.isTTY) return;
  throw new FlowError("UNWRITABLE_FILE", "standard output is a terminal; pipe it into a program or a file");
}

/** A reader that has left, as `head` does, is no reason to fail. */
export function writeStandardOutput(content: Content): Promise<void> {
  const whole = typeof content === "string" || content instanceof Uint8Array ? content : concat(content);
  return new Promise((resolve, reject) => {
    process.stdout.write(whole, (error?: NodeJS.ErrnoException | null) => {
      if (!error || error.code === "EPIPE") resolve();
      else reject(new FlowError("UNWRITABLE_FILE", `cannot write standard output: ${reasonOf(error)}`));
    });
  });
}
