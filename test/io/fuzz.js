import crc32 from "crc-32";
import { expect } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { readGrid } from "../../dist/io/index.js";

const ROUNDS = Number(process.env.MCFLOW_FUZZ_ROUNDS ?? 120);

/** Gives each chunk of a PNG its right checksum, so that damage gets past that test. */
export function resealed(bytes) {
  for (let start = 8; bytes[1] === 0x50 && start + 12 <= bytes.length; start += 12 + bytes.readUInt32BE(start)) {
    const end = start + 8 + bytes.readUInt32BE(start);
    if (end + 4 <= bytes.length) bytes.writeInt32BE(crc32.buf(bytes.subarray(start + 4, end)), end);
  }
  return bytes;
}

/** Damages a file in many ways. Each is read as a whole grid, or is refused by a check of ours or of a decoder. */
export async function fuzz(original, options, sourceOf = (bytes) => bytes) {
  const random = seededRandom(original.length);
  const below = (count) => Math.floor(random() * count);
  for (let round = 0; round < ROUNDS; round++) {
    const bytes = Buffer.from(original);
    for (let edits = 1 + below(3); edits > 0; edits--) {
      // Headers and directories lie near the two ends.
      const depth = below(Math.min(bytes.length, [60, 400, Infinity][below(3)]));
      const place = below(3) > 0 ? depth : bytes.length - 1 - depth;
      bytes[place] = [0, 1, 255, 127, 0x30 + below(10), below(256), bytes[place] ^ (1 << below(8))][below(7)];
    }
    const reading = { ...options, maxBytes: 2 ** 22, as: round % 4 === 0 ? "mask" : undefined };
    const outcome = await readGrid(sourceOf(resealed(bytes)), reading).catch((error) => error);
    if (outcome instanceof Error) {
      const cause = outcome.cause?.cause ?? outcome;
      expect(outcome.name, cause.stack).toBe("FlowError");
      if (cause.name !== "FlowError") expect(cause.stack.split("\n")[1], cause.stack).not.toMatch(/dist[\\/]|node:/);
    } else {
      expect(outcome.data.length).toBe(outcome.shape.reduce((a, b) => a * b));
      expect((outcome.spacing ?? []).filter((step) => !(step > 0 && step < Infinity))).toEqual([]);
    }
  }
}
