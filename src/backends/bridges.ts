// The two packages that can call a C library from JavaScript, behind one interface. Both are optional.
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname } from "node:path";
import { isMainThread } from "node:worker_threads";

/** A "pointer" is passed as a typed array. An opaque handle travels as a "size_t". */
type CType = "void" | "int" | "size_t" | "string" | "pointer";
export type CFunction = (...args: unknown[]) => unknown;
type CLibrary = (name: string, result: CType, parameters: CType[]) => CFunction;
/** Opens a shared library, or with `null` the process itself. Throws if it cannot. */
export type Bridge = (path: string | null) => CLibrary;

const require = createRequire(import.meta.url);

interface Koffi {
  load(path: string | null): { func(name: string, result: string, parameters: string[]): CFunction };
}

function koffi(): Bridge {
  const { load }: Koffi = require("koffi");
  const spell = (type: CType): string => (type === "pointer" ? "void *" : type);
  return (path) => {
    const library = load(path);
    return (name, result, parameters) => library.func(name, spell(result), parameters.map(spell));
  };
}

interface FfiNapi {
  DynamicLibrary: new (path: string | null) => { get(name: string): Buffer };
  ForeignFunction(address: Buffer, result: CType, parameters: CType[]): CFunction;
}

/**
 * Node unloads a worker's addons when it ends, and only then runs a callback that ffi-napi has left with libuv, which
 * crashes the process. So its binary is first loaded with the flag that forbids unloading.
 */
function pinFfiNapi(): void {
  if (isMainThread) return;
  const noDelete = { linux: 0x1000, darwin: 0x80 }[process.platform as string];
  if (noDelete === undefined) throw new Error(`ffi-napi is not safe in a worker thread on ${process.platform}`);
  const manifest = require.resolve("@2060.io/ffi-napi/package.json");
  const binary: string = createRequire(manifest)("node-gyp-build").path(dirname(manifest));
  process.dlopen({ exports: {} }, binary, constants.dlopen.RTLD_LAZY | noDelete);
}

function ffiNapi(): Bridge {
  pinFfiNapi();
  const ffi: FfiNapi = require("@2060.io/ffi-napi");
  const asBuffer = (arg: unknown): unknown =>
    ArrayBuffer.isView(arg) ? Buffer.from(arg.buffer, arg.byteOffset, arg.byteLength) : arg;
  return (path) => {
    const library = new ffi.DynamicLibrary(path);
    return (name, result, parameters) => {
      const call = ffi.ForeignFunction(library.get(name), result, parameters);
      return (...args) => call(...args.map(asBuffer));
    };
  };
}

/** In order of preference, under the names that MCFLOW_FFI takes. */
export const bridges: Readonly<Record<string, () => Bridge>> = { koffi, "ffi-napi": ffiNapi };
