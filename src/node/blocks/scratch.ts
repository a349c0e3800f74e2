/**
 * The folder in which the blocks of a job exchange their cells, and which remembers what is done. A record is named by the
 * hash of its content, and a report by the hash of its order. So any of them may be written twice, and none goes stale.
 */
import { createHash } from "node:crypto";
import { closeSync, existsSync, openSync, readFileSync, readSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { deflateSync, inflateSync } from "node:zlib";
import { FlowError, mustBe } from "../../core/errors.js";
import type { TypedArray } from "../../core/grid.js";
import type { Put } from "../../io/formats/zarr/write.js";
import { allocate, type SampleType, typeOf } from "../../io/samples.js";
import { reasonOf } from "../files/reason.js";
import { type Guard, putInto } from "../zarr/store.js";

export type Arrays = Record<string, TypedArray>;

/** For each array of a record: its type, and where its deflated bytes lie after this index. */
type Index = Record<string, [type: SampleType, start: number, end: number]>;

export function hashOf(content: Uint8Array | object): string {
  const bytes = content instanceof Uint8Array ? content : JSON.stringify(content);
  return createHash("sha256").update(bytes).digest("hex").slice(0, 32);
}

export class Scratch {
  readonly folder: string;
  readonly drafts: string;
  readonly put: Put;

  constructor(
    output: string,
    private readonly guard?: Guard,
  ) {
    this.folder = `${output}.partial`;
    this.drafts = join(this.folder, "drafts");
    this.put = putInto(this.folder, this.drafts, guard);
  }

  /** Stores some arrays, each of which can be read by itself. */
  async save(arrays: Arrays): Promise<string> {
    const index: Index = {};
    let end = 0;
    const parts = Object.entries(arrays).map(([name, data]) => {
      const packed = deflateSync(data, { level: 1 });
      index[name] = [typeOf(data), end, end + packed.length];
      end += packed.length;
      return packed;
    });
    const head = deflateSync(JSON.stringify(index));
    const bytes = Buffer.concat([Buffer.alloc(4), head, ...parts]);
    bytes.writeUInt32LE(head.length);
    const name = hashOf(bytes);
    if (!existsSync(this.pathOf("records", name))) await this.put(keyOf("records", name), bytes);
    return name;
  }

  /** The arrays of a record whose names are wanted. */
  load<A = Arrays>(name: string, isWanted: (array: string) => boolean = () => true): A {
    const path = this.pathOf("records", name);
    return this.reading(path, () => {
      const file = openSync(path, "r");
      const bytesAt = (start: number, end: number): Buffer => {
        const bytes = Buffer.allocUnsafe(end - start);
        return bytes.subarray(0, readSync(file, bytes, 0, bytes.length, start));
      };
      try {
        const first = 4 + bytesAt(0, 4).readUInt32LE();
        const index: Index = JSON.parse(inflateSync(bytesAt(4, first)).toString());
        const arrays = Object.entries(index).flatMap(([array, [type, start, end]]) => {
          if (!isWanted(array)) return [];
          const bytes = inflateSync(bytesAt(first + start, first + end), {
            chunkSize: Math.max(1024, 2 * (end - start)),
          });
          const data = allocate(type, bytes.length / allocate(type, 0).BYTES_PER_ELEMENT);
          new Uint8Array(data.buffer).set(bytes);
          return [[array, data]];
        });
        return Object.fromEntries(arrays);
      } finally {
        closeSync(file);
      }
    });
  }

  async discard(name: string): Promise<void> {
    await rm(this.pathOf("records", name), { force: true });
  }

  /** What came of an order, if it is done. */
  reportOf<R>(order: object): R | undefined {
    const path = this.pathOf("reports", hashOf(order));
    return existsSync(path)
      ? this.reading(path, () => JSON.parse(inflateSync(readFileSync(path)).toString()))
      : undefined;
  }

  report(order: object, report: object): Promise<void> {
    return this.put(keyOf("reports", hashOf(order)), deflateSync(JSON.stringify(report)));
  }

  /** Where a result is put together. */
  storeNamed(name: string): { folder: string; put: Put } {
    const folder = this.pathOf("results", name);
    return { folder, put: putInto(folder, this.drafts, this.guard) };
  }

  private pathOf(kind: string, name: string): string {
    if (!/^[0-9a-f]{32}$/.test(name)) throw mustBe("INVALID_OPTION", "the name of a record", "a hash", name);
    const path = join(this.folder, keyOf(kind, name));
    this.guard?.(path);
    return path;
  }

  private reading<T>(path: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      const remedy = `remove ${this.folder} to start anew`;
      throw new FlowError("UNREADABLE_FILE", `${path} is missing or damaged (${reasonOf(error)}); ${remedy}`);
    }
  }
}

function keyOf(kind: string, name: string): string {
  return join(kind, name.slice(0, 2), name);
}
