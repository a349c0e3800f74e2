/** The scratch folder of a job in blocks, beside its output. */
import { createHash } from "node:crypto";
import { closeSync, existsSync, lstatSync, openSync, readdirSync, readFileSync, readSync } from "node:fs";
import { rename, rm, rmdir } from "node:fs/promises";
import { dirname, join, sep } from "node:path";
import { deserialize, serialize } from "node:v8";
import { deflateSync, inflateSync } from "node:zlib";
import type { Arrays, Scratch, Waiting } from "../../blocks/stores.js";
import { FlowError, mustBe } from "../../core/errors.js";
import type { Put } from "../../io/formats/zarr/write.js";
import { allocate, type SampleType, typeOf } from "../../io/samples.js";
import { AbortError } from "../../run/abort.js";
import { makeFolder } from "../files/atomic.js";
import { reasonOf } from "../files/reason.js";
import { takeLock } from "./lock.js";
import { publish } from "./publish.js";
import { checkStoreWritable, type Guard, hiddenBeside, imageOfLabels, putInto, targetOf, unwritable } from "./store.js";

/** For each array of a record: its type, and where its deflated bytes lie after this index. */
type Index = Record<string, [type: SampleType, start: number, end: number]>;

export function hashOf(content: Uint8Array | object): string {
  const bytes = content instanceof Uint8Array ? content : JSON.stringify(content);
  return createHash("sha256").update(bytes).digest("hex").slice(0, 32);
}

export class ScratchFolder implements Scratch {
  readonly output: string;
  readonly folder: string;
  private readonly drafts: string;
  private readonly put: Put;

  constructor(
    private readonly name: string,
    private readonly guard?: Guard,
  ) {
    this.output = targetOf(name);
    this.folder = `${this.output}.partial`;
    this.drafts = join(this.folder, "drafts");
    this.put = putInto(this.folder, this.drafts, guard);
  }

  async claim(input: string, waiting: Waiting): ReturnType<Scratch["claim"]> {
    const { name, folder, output } = this;
    checkStoreWritable(name);
    if (this.holds(input)) throw new FlowError("CONFLICTING_OPTIONS", `the output ${name} would replace the input`);
    const unlock = await takeLock(hiddenBeside(output, "working"), waiting).catch((error) => {
      throw error instanceof AbortError ? error : unwritable(name, error);
    });
    const release = async (): Promise<void> => {
      await unlock();
      // The lock may have made the folder of an image's labels. If that is still empty, it goes.
      if (imageOfLabels(output)) await rmdir(dirname(output)).catch(() => {});
    };
    const goesOn = existsSync(this.drafts);
    if (goesOn || !existsSync(folder) || (lstatSync(folder).isDirectory() && readdirSync(folder).length === 0))
      return { goesOn, release };
    await release();
    throw unwritable(name, new Error(`${folder} is in the way`));
  }

  spare(path: string): void {
    if (this.holds(path)) throw new FlowError("CONFLICTING_OPTIONS", `${path} would be overwritten`);
  }

  create(): void {
    makeFolder(this.drafts);
  }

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

  saveValue(value: unknown): Promise<string> {
    return this.save({ bytes: serialize(value) });
  }

  loadValue<T>(name: string): T {
    return deserialize(this.load<{ bytes: Uint8Array }>(name).bytes);
  }

  async discard(name: string): Promise<void> {
    await rm(this.pathOf("records", name), { force: true });
  }

  reportOf<R>(order: object): R | undefined {
    const path = this.pathOf("reports", hashOf(order));
    return existsSync(path)
      ? this.reading(path, () => JSON.parse(inflateSync(readFileSync(path)).toString()))
      : undefined;
  }

  report(order: object, report: object): Promise<void> {
    return this.put(keyOf("reports", hashOf(order)), deflateSync(JSON.stringify(report)));
  }

  storeNamed(name: string): { folder: string; put: Put } {
    const folder = this.pathOf("results", name);
    return { folder, put: putInto(folder, this.drafts, this.guard) };
  }

  isPublished(store: string): boolean {
    return this.reportOf({ published: store }) !== undefined && !existsSync(this.pathOf("results", store));
  }

  async publish(store: string): Promise<void> {
    await this.report({ published: store }, {});
    await publish(this.pathOf("results", store), this.output, join(this.folder, "old"));
  }

  /** Half of a scratch folder must not be left under its own name. */
  async remove(): Promise<void> {
    if (!existsSync(this.folder)) return;
    const bin = hiddenBeside(this.output, "removed");
    const empty = (): Promise<void> => rm(bin, { recursive: true, force: true, maxRetries: 3 });
    await empty();
    await rename(this.folder, bin);
    await empty();
  }

  private holds(path: string): boolean {
    return [this.output, this.folder].some((folder) => `${targetOf(path)}${sep}`.startsWith(`${folder}${sep}`));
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
