// The two packages that can call a C library from JavaScript, behind one interface. Both are optional.
import { requireOptional, resolveOptional } from "../../package.js";

/** A "pointer" is passed as a typed array. An opaque handle travels as a "size_t". */
type CType = "void" | "int" | "size_t" | "string" | "pointer";
export type CValue = number | bigint | string | ArrayBufferView;
export type CFunction = (...args: CValue[]) => CValue;
type CLibrary = (name: string, result: CType, parameters: CType[]) => CFunction;
/** Opens a shared library, or with `null` the process itself. Throws if it cannot. */
export type Bridge = (path: string | null) => CLibrary;

interface Koffi {
  load(path: string | null): { func(name: string, result: string, parameters: string[]): CFunction };
}

export function koffi(): Bridge {
  const { load } = requireOptional<Koffi>("koffi");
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

export function ffiNapi(): Bridge {
  const ffi = requireOptional<FfiNapi>("@2060.io/ffi-napi");
  const asBuffer = (arg: CValue): CValue =>
    typeof arg === "object" ? Buffer.from(arg.buffer, arg.byteOffset, arg.byteLength) : arg;
  return (path) => {
    const library = new ffi.DynamicLibrary(path);
    return (name, result, parameters) => {
      const call = ffi.ForeignFunction(library.get(name), result, parameters);
      return (...args) => call(...args.map(asBuffer));
    };
  };
}

/** Throws if ffi-napi is not installed, without loading it. */
export function findFfiNapi(): void {
  resolveOptional("@2060.io/ffi-napi");
}
