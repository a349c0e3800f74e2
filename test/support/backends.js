import { backends } from "../../dist/kernels/choose.js";

function variant(name, backend, { simd = "", bridge = "" } = {}) {
  return {
    name,
    options: { backend },
    /** Call before each use: it selects the vector level or the bridge for the calls that follow. */
    use() {
      process.env.MCFLOW_SIMD = simd;
      process.env.MCFLOW_FFI = bridge;
    },
  };
}

// An addon that does not load has no levels. It stays in the list all the same, so that its tests fail.
const levels = backends().find(({ name }) => name === "native").levels ?? [""];

export const builtInBackends = [
  ...levels.map((simd) => variant(`native ${simd}`, "native", { simd })),
  variant("wasm", "wasm"),
];

/** These need a shared FFTW and a bridge that is compiled, which only the full tier installs. */
export const ffiBackends = ["koffi", "ffi-napi"].map((bridge) => variant(`ffi ${bridge}`, "ffi", { bridge }));

/** The ways in which a kernel is run. test/kernels/ffi.full.test.js puts those of ffi in their place. */
export const everyBackend = [...builtInBackends];
