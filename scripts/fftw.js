// node scripts/fftw.js include|library [FOLDER]
// Prints where FFTW is, for the two builds. Given a folder, the path is relative to it: node-gyp splits paths at
// spaces, which that of a clone may have.
import { relative } from "node:path";
import { hostFftw } from "./lib/fftw.js";

const [part, folder] = process.argv.slice(2);
const path = hostFftw()[part];
console.log(folder ? relative(folder, path) : path);
