/**
 * A message, made of this realm's classes. Jest runs code in a realm of its own, while messages are built in Node's, so
 * a result would fail `instanceof Float32Array`. No cells are copied.
 */
export function inThisRealm(value: unknown): unknown {
  if (typeof value !== "object" || value === null || value instanceof Object) return value;
  if (Array.isArray(value)) return Array.from(value, inThisRealm);
  const type = Object.prototype.toString.call(value).slice("[object ".length, -1);
  if (ArrayBuffer.isView(value)) {
    const { buffer, byteOffset, length } = value as Uint8Array;
    return Reflect.construct(Reflect.get(globalThis, type), [buffer, byteOffset, length]);
  }
  if (type === "Map")
    return new Map(Array.from(value as Map<unknown, unknown>, ([key, part]) => [key, inThisRealm(part)]));
  if (type !== "Object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, inThisRealm(part)]));
}
