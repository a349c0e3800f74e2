/**
 * A value on its way to another thread. Structured cloning builds a whole message at once, and would hold the receiver's
 * event loop for as long as a result of many labels or points takes. A parcel is a few buffers, and is opened in slices.
 */
import { isTypedArray } from "../../core/check.js";
import type { TypedArray } from "../../core/grid.js";
import { Growing } from "../../core/growing.js";

export interface Parcel {
  /** The value in prefix order. Each part is a tag and the numbers that `Tag` names. */
  tape: Float64Array;
  /** What the tape refers to: strings, names of types, and the typed arrays that are moved as they are. */
  atoms: unknown[];
  /** The bytes of the other typed arrays. */
  bytes: Uint8Array;
}

enum Tag {
  /** The value. */
  Number,
  /** Its high and its low 32 bits. */
  BigInt,
  /** Its place in `atoms`. */
  Atom,
  /** The atom that names its type, and its start and end in `bytes`. */
  Copied,
  /** A count, and so many numbers. */
  Numbers,
  /** These three: where it ends on the tape, a count, and so many items, or keys and values. */
  Array,
  Map,
  Object,
}

/** Each buffer that is moved costs the receiver some microseconds. Past so many, the small ones are copied into one. */
const MOST_MOVED = 1024;
const SMALL_BYTES = 2 ** 17;

/** A slice of the opening reads about so many numbers of the tape, or words of `bytes`, which takes a millisecond or two. */
const SLICE = 2 ** 14;

const WORD = 2n ** 32n;

function isPoint(part: unknown): part is number[] {
  return Array.isArray(part) && part.length <= 4 && part.every((item) => typeof item === "number");
}

export function pack(value: unknown): Parcel {
  const tape = new Growing(Float64Array);
  const atoms = new Map<unknown, number>();
  const copied: TypedArray[] = [];
  let byteCount = 0;
  const write = (tag: Tag, first: number, second?: number): void => {
    tape.push(tag);
    tape.push(first);
    if (second !== undefined) tape.push(second);
  };
  const atomOf = (atom: unknown): number => atoms.get(atom) ?? atoms.set(atom, atoms.size).size - 1;
  const putAll = (tag: Tag, count: number, items: Iterable<unknown>): void => {
    const end = tape.length + 1;
    write(tag, 0, count);
    for (const item of items) {
      if (tag === Tag.Array) put(item);
      else for (const half of item as unknown[]) put(half);
    }
    tape.values[end] = tape.length;
  };
  const put = (part: unknown): void => {
    if (typeof part === "number") write(Tag.Number, part);
    else if (typeof part === "bigint") write(Tag.BigInt, Number(part / WORD), Number(part % WORD));
    else if (isTypedArray(part) && atoms.size >= MOST_MOVED && part.byteLength <= SMALL_BYTES) {
      write(Tag.Copied, atomOf(part[Symbol.toStringTag]), byteCount);
      byteCount += part.byteLength;
      tape.push(byteCount);
      copied.push(part);
    } else if (isPoint(part)) {
      write(Tag.Numbers, part.length);
      for (let index = 0; index < part.length; index++) tape.push(part[index]);
    } else if (Array.isArray(part)) putAll(Tag.Array, part.length, part);
    else if (part instanceof Map) putAll(Tag.Map, part.size, part);
    else if (part?.constructor === Object) putAll(Tag.Object, Object.keys(part).length, Object.entries(part));
    else write(Tag.Atom, atomOf(part));
  };
  put(value);

  const bytes = new Uint8Array(byteCount);
  let filled = 0;
  for (const { buffer, byteOffset, byteLength } of copied) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), filled);
    filled += byteLength;
  }
  return { tape: tape.filled, atoms: [...atoms.keys()], bytes };
}

export function unpack<T>(parcel: Parcel): T {
  return new Opening(parcel).whole() as T;
}

/** Yields after each slice of the work. */
export function unpackInSlices<T>(parcel: Parcel): Generator<void, T> {
  return new Opening(parcel).inSlices() as Generator<void, T>;
}

type Container = unknown[] | Map<unknown, unknown> | Record<string, unknown>;

class Opening {
  private at = 0;
  private bytesRead = 0;
  private sliceEnd = SLICE;

  constructor(private readonly parcel: Parcel) {}

  *inSlices(): Generator<void, unknown> {
    if (!this.isLong()) return this.whole();
    const [tag, , count] = this.parcel.tape.subarray(this.at, this.at + 3);
    this.at += 3;
    const container = emptyOf(tag, count);
    for (let index = 0; index < count; index++) {
      const key = tag === Tag.Array ? index : this.whole();
      putInto(container, key, this.isLong() ? yield* this.inSlices() : this.whole());
      const done = this.at + this.bytesRead / 64;
      if (done < this.sliceEnd) continue;
      this.sliceEnd = done + SLICE;
      yield;
    }
    return container;
  }

  /** Whether the next part is a container that is worth opening item by item. */
  private isLong(): boolean {
    const { tape } = this.parcel;
    return tape[this.at] >= Tag.Array && tape[this.at + 1] - this.at > 256;
  }

  private next(): number {
    return this.parcel.tape[this.at++];
  }

  whole(): unknown {
    const tag = this.next();
    const first = this.next();
    if (tag === Tag.Number) return first;
    if (tag === Tag.BigInt) return BigInt(first) * WORD + BigInt(this.next());
    if (tag === Tag.Atom) return this.parcel.atoms[first];
    if (tag === Tag.Copied) {
      const { buffer } = this.parcel.bytes.slice(this.next(), this.next());
      this.bytesRead += buffer.byteLength;
      return Reflect.construct(Reflect.get(globalThis, this.parcel.atoms[first] as string), [buffer]);
    }
    if (tag === Tag.Numbers) {
      const numbers = new Array<number>(first);
      for (let index = 0; index < first; index++) numbers[index] = this.next();
      return numbers;
    }
    const count = this.next();
    const container = emptyOf(tag, count);
    for (let index = 0; index < count; index++)
      putInto(container, tag === Tag.Array ? index : this.whole(), this.whole());
    return container;
  }
}

function emptyOf(tag: Tag, count: number): Container {
  return tag === Tag.Array ? new Array(count) : tag === Tag.Map ? new Map() : {};
}

function putInto(container: Container, key: unknown, value: unknown): void {
  if (container instanceof Map) container.set(key, value);
  else (container as Record<string, unknown>)[key as string] = value;
}
