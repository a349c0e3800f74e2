// Runs once before the full tier. What they need and the machine lacks goes into .cache/, and is named in the environment.
import { delimiter } from "node:path";
import { sharedFftw } from "../../scripts/lib/fftw.js";
import { ffiNapiModules, redisServer } from "../../scripts/lib/tools.js";

export default function setup() {
  const found = { MCFLOW_FFTW_LIBRARY: sharedFftw, MCFLOW_REDIS_SERVER: redisServer };
  for (const [name, find] of Object.entries(found)) process.env[name] ||= find() ?? "";
  process.env.NODE_PATH = [ffiNapiModules(), process.env.NODE_PATH].filter(Boolean).join(delimiter);
}
