import type { File, h5wasm } from "h5wasm";
import { messageOf } from "../../../core/errors.js";
import { damaged, unsupported } from "../../format.js";

type Library = typeof h5wasm;

/** Bundlers do not follow a name in a variable, and so build without the package. */
const PACKAGE = "h5wasm";

let opened = 0;

async function load(): Promise<Library> {
  try {
    return (await import(/* webpackIgnore: true */ /* @vite-ignore */ PACKAGE)).default;
  } catch {
    throw unsupported(`it is HDF5, as DREAM.3D writes, which needs the package ${PACKAGE}; run npm install ${PACKAGE}`);
  }
}

/** Opens bytes as a file in the library's own memory, from which no link can lead to the disk. */
export async function withHdf5<T>(bytes: Uint8Array, use: (file: File, library: Library) => T): Promise<T> {
  const library = await load();
  const module = await library.ready;
  // Without this, data under a filter that is not built in reads as whatever the memory held.
  module.activate_throwing_error_handler();
  const name = `/mcflow-${opened++}.h5`;
  module.FS.writeFile(name, bytes);
  let file: File | undefined;
  try {
    file = new library.File(name, "r");
    return use(file, library);
  } catch (error) {
    if (error instanceof Error && error.name === "FlowError") throw error;
    // The last line of HDF5's trace is the first cause.
    const causes = [...messageOf(error).matchAll(/\(\): (.*)/g)].map(([, cause]) => cause);
    if (causes.some((cause) => /filter/.test(cause)))
      throw unsupported("its compression is not Deflate; save it with that or none");
    throw damaged(`it is truncated or damaged (${(causes.at(-1) ?? messageOf(error)).slice(0, 200)})`);
  } finally {
    try {
      file?.close();
    } catch {
      // A damaged file may not close, and has been refused already.
    }
    module.FS.unlink(name);
  }
}
