/**
 * The bytes of a checkpoint, as docs/production.md describes them: a line with the format's number, blocks that each
 * follow their length, and the SHA-256 of all that. The first block is a JSON header; the rest are deflated arrays.
 */
import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { FlowError } from "../../core/errors.js";
import type { RunState } from "../../core/plan.js";
import { reasonOf } from "../files/reason.js";

/** All formats have the same bytes. They differ in the numbers and arrays of some schemes, and each migrates its own. */
const FORMAT = 3;
const FIRST_LINE = `mcflow checkpoint ${FORMAT}\n`;
const LENGTH_BYTES = 4;
const CHECKSUM_BYTES = 32;
/** Arrays are cut into pieces, since neither zlib nor a hash takes more than 2 GiB at once. */
const PIECE_BYTES = 2 ** 26;

const arrayTypes = { Int32Array, Float32Array, Float64Array };

/** What ties a checkpoint to its job: the kind, a digest of the input, and the options that decide the result. */
export type Identity = Readonly<Record<string, string | number>>;

export interface CheckpointContents {
  identity: Identity;
  frames: number;
  state: RunState;
}

interface CheckpointHeader extends Omit<CheckpointContents, "state"> {
  /** Only the names. The values are the first array, since JSON has no infinity and no negative zero. */
  numbers: string[];
  arrays: { name: string; type: keyof typeof arrayTypes; length: number }[];
}

export function encodeCheckpoint({ identity, frames, state }: CheckpointContents): Uint8Array[] {
  const header: CheckpointHeader = {
    identity,
    frames,
    numbers: Object.keys(state.numbers),
    arrays: Object.entries(state.arrays).map(([name, array]) => ({
      name,
      type: array[Symbol.toStringTag],
      length: array.length,
    })),
  };
  const arrays = [Float64Array.from(Object.values(state.numbers)), ...Object.values(state.arrays)];
  const deflated = arrays.flatMap(piecesOf).map((piece) => deflateRawSync(piece, { level: 1 }));
  const blocks = [Buffer.from(JSON.stringify(header)), ...deflated];
  const parts = [Buffer.from(FIRST_LINE), ...blocks.flatMap((block) => [lengthOf(block), block])];
  const checksum = parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest();
  return [...parts, checksum];
}

export function readCheckpoint(path: string): CheckpointContents {
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    return decode(readBlocks(file, path));
  } catch (error) {
    throw error instanceof FlowError ? error : refusal(path, `cannot be read: ${reasonOf(error)}`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

export function refusal(path: string, fault: string): FlowError {
  const remedy = "It was left as it is; remove it or name another file to start afresh";
  return new FlowError("INVALID_CHECKPOINT", `the checkpoint ${path} ${fault}. ${remedy}`);
}

/** The bytes of an array, in views of at most one piece each. */
export function piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array[] {
  return Array.from({ length: Math.ceil(byteLength / PIECE_BYTES) }, (_, index) => {
    const start = index * PIECE_BYTES;
    return new Uint8Array(buffer, byteOffset + start, Math.min(PIECE_BYTES, byteLength - start));
  });
}

function lengthOf(block: Uint8Array): Buffer {
  const bytes = Buffer.alloc(LENGTH_BYTES);
  bytes.writeUInt32LE(block.length);
  return bytes;
}

/** The blocks of a file whose checksum holds. Nothing in them is believed before that. */
function readBlocks(file: number, path: string): Buffer[] {
  const hash = createHash("sha256");
  let left = fstatSync(file).size;
  const take = (length: number): Buffer => {
    if (length > Math.min(left, 2 * PIECE_BYTES)) throw refusal(path, "is damaged: a part of it is missing");
    const bytes = Buffer.alloc(length);
    readSync(file, bytes);
    left -= length;
    hash.update(bytes);
    return bytes;
  };

  const format = /^mcflow checkpoint (\d+)/.exec(take(Math.min(left, FIRST_LINE.length)).toString("latin1"))?.[1];
  if (format === undefined) throw refusal(path, "is not a checkpoint of mcflow, or is damaged");
  if (Number(format) < 1 || Number(format) > FORMAT) {
    throw refusal(path, `has format ${format}, and this mcflow reads formats 1 to ${FORMAT}`);
  }
  const blocks: Buffer[] = [];
  while (left > CHECKSUM_BYTES) {
    const block = take(take(LENGTH_BYTES).readUInt32LE());
    if (block.length === 0) throw refusal(path, "is damaged: it has an empty block");
    blocks.push(block);
  }
  const checksum = hash.copy().digest();
  if (!checksum.equals(take(CHECKSUM_BYTES))) throw refusal(path, "is damaged: its checksum does not match");
  return blocks;
}

function decode([first, ...deflated]: Buffer[]): CheckpointContents {
  const { identity, frames, numbers, arrays }: CheckpointHeader = JSON.parse(first.toString());
  let next = 0;
  const filled = <T extends ArrayBufferView>(array: T): T => {
    for (const piece of piecesOf(array)) piece.set(inflateRawSync(deflated[next++], { maxOutputLength: piece.length }));
    return array;
  };
  const values = filled(new Float64Array(numbers.length));
  const state: RunState = {
    numbers: Object.fromEntries(numbers.map((name, index) => [name, values[index]])),
    arrays: Object.fromEntries(arrays.map(({ name, type, length }) => [name, filled(new arrayTypes[type](length))])),
  };
  return { identity, frames, state };
}
