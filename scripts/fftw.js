// Prints FFTW's `include` folder or its `library`, for binding.gyp.
import { hostFftw } from "./lib/fftw.js";

console.log(hostFftw()[process.argv[2]]);
