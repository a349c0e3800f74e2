// The arrays that kernels work on: blocks from JavaScript, and their own.
import { allocate, release } from "./memory";

/** The most bytes that the heap gives at a time. */
const LARGEST: usize = (1 << 30) - 256;

/** A bare address, read as an array of numbers. It knows no length and checks none. */
@unmanaged
export class Pointer<T> {
  @inline
  @operator("[]")
  get(index: i32): T {
    return load<T>(changetype<usize>(this) + (index << alignof<T>()));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + (index << alignof<T>()), value);
  }

  /** The same array from `index` on. */
  @inline
  plus(index: i32): Pointer<T> {
    return changetype<Pointer<T>>(changetype<usize>(this) + (index << alignof<T>()));
  }

  @inline
  load(index: i32): v128 {
    return v128.load(changetype<usize>(this) + (index << alignof<T>()));
  }

  @inline
  store(index: i32, value: v128): void {
    v128.store(changetype<usize>(this) + (index << alignof<T>()), value);
  }

  /** One element, in every lane. */
  @inline
  splat(index: i32): v128 {
    return v128.load32_splat(changetype<usize>(this) + (index << alignof<T>()));
  }
}

export type Floats = Pointer<f32>;
export type Integers = Pointer<i32>;

/** An array that lasts as long as the instance. It takes the place of one on the stack, which WASM lacks. */
export function lasting<T>(count: i32): Pointer<T> {
  return changetype<Pointer<T>>(allocate(usize(count) * sizeof<T>()));
}

/** Memory that only grows, so that a run allocates in its first steps and never again. */
export class Scratch<T> {
  private address: usize = 0;
  private capacity: usize = 0;

  /** Growing loses the contents. */
  reserve(count: i32): Pointer<T> {
    if (usize(count) > this.capacity) {
      if (this.capacity > 0) release(this.address);
      this.capacity = 0;
      this.replace(usize(count), usize(count) / 8);
    }
    return changetype<Pointer<T>>(this.address);
  }

  /** Growing keeps the contents, at a new address. */
  extend(count: i32): Pointer<T> {
    if (usize(count) > this.capacity) {
      const old = this.address;
      const bytes = this.capacity * sizeof<T>();
      this.replace(usize(count), usize(count));
      memory.copy(this.address, old, bytes);
      if (bytes > 0) release(old);
    }
    return changetype<Pointer<T>>(this.address);
  }

  private replace(count: usize, spare: usize): void {
    if (count > LARGEST / sizeof<T>()) abort("Allocation too large");
    const capacity = min(count + spare, LARGEST / sizeof<T>());
    this.address = allocate(capacity * sizeof<T>());
    this.capacity = capacity;
  }
}
