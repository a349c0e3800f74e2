import { version } from "./version.js";

/** A value of which a process has one, even if it loads mcflow both as an ES module and as CommonJS. */
export function shared<T>(name: string, make: () => T): T {
  const key = Symbol.for(`mcflow ${version} ${name}`);
  if (!(key in globalThis)) Object.defineProperty(globalThis, key, { value: make() });
  return Reflect.get(globalThis, key);
}
