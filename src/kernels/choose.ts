import { machine } from "#machine";
import { FlowError } from "../core/errors.js";
import { oneOf } from "../core/options.js";
import type { Backend, BackendName } from "./contract.js";
import { Unavailable } from "./unavailable.js";
import { loadWasm } from "./wasm.js";

export interface BackendStatus {
  readonly name: BackendName;
  readonly available: boolean;
  /** The sets of vector instructions that it can use on this CPU, narrowest first. The last is the default. */
  readonly levels?: readonly string[];
  /** Why it does not load. */
  readonly reason?: string;
  /** What would make it load. */
  readonly remedy?: string;
}

/** In the order in which "auto" tries them. ffi has the kernels of WASM and a slower transform, so it is last. */
const loaders: Record<BackendName, () => Backend> = {
  native: machine.loadNative,
  wasm: loadWasm,
  ffi: machine.loadFfi,
};
const names = Object.keys(loaders) as BackendName[];
const checkName = oneOf("auto", ...names);
const attempts = new Map<string, Backend | Unavailable>();

/** Tries a backend once for each setting of the variables that steer loading. */
function attempt(name: BackendName): Backend | Unavailable {
  const key = [name, ...["MCFLOW_ADDON", "MCFLOW_FFI", "MCFLOW_FFTW_LIBRARY"].map(machine.variable)].join("\0");
  const outcome = attempts.get(key) ?? load(name);
  attempts.set(key, outcome);
  return outcome;
}

function load(name: BackendName): Backend | Unavailable {
  try {
    return loaders[name]();
  } catch (error) {
    if (error instanceof Unavailable) return error;
    throw error;
  }
}

/** The backend of that name, or with "auto" the fastest that loads. MCFLOW_BACKEND gives the default. */
export function chooseBackend(name?: BackendName | "auto"): Backend {
  const asked = name ?? machine.variable("MCFLOW_BACKEND") ?? "auto";
  checkName(asked, name === undefined ? "MCFLOW_BACKEND" : "backend");
  const failures: string[] = [];
  for (const candidate of names.filter((known) => asked === "auto" || asked === known)) {
    const outcome = attempt(candidate);
    if (!(outcome instanceof Unavailable)) return outcome;
    failures.push(`the ${candidate} backend is unavailable: ${outcome.message}. To get it, ${outcome.remedy}`);
  }
  throw new FlowError("BACKEND_UNAVAILABLE", failures.join("\n"));
}

/** Which backends load, in the order in which "auto" tries them, and for the others why not. */
export function backends(): BackendStatus[] {
  return names.map((name) => {
    const outcome = attempt(name);
    return outcome instanceof Unavailable
      ? { name, available: false, reason: outcome.message, remedy: outcome.remedy }
      : { name, available: true, levels: [...outcome.levels] };
  });
}
