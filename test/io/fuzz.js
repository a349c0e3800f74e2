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

/** What a number in a header of text is replaced with. */
const EXTREMES = ["0", "-1", "0.5", "65536", "2147483648", "1e15", "1e400", "nan", ""];

function retyped(bytes, { index, 0: number }, text) {
  return Buffer.concat([bytes.subarray(0, index), Buffer.from(text), bytes.subarray(index + number.length)]);
}

/** Damages a file in many ways. Each is read as a whole grid, or is refused by a check of ours or of a decoder. */
export async function fuzz(original, options, sourceOf = (bytes) => bytes) {
  const whole = await readGrid(sourceOf(original), options);
  const random = seededRandom(original.length);
  const below = (count) => Math.floor(random() * count);
  const written = [...original.toString("latin1").matchAll(/(?<=[\s"=(,])\d[\d.]*/g)].slice(0, 100);
  for (let round = 0; round < ROUNDS; round++) {
    const isRetyped = written.length > 0 && round % 3 === 2;
    const bytes = isRetyped
      ? retyped(original, written[below(written.length)], EXTREMES[below(EXTREMES.length)])
      : Buffer.from(original);
    for (let edits = isRetyped ? 0 : 1 + below(3); edits > 0; edits--) {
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
  // No damage leaves a decoder in a state that spoils the next file.
  expect(await readGrid(sourceOf(original), options)).toEqual(whole);
}
