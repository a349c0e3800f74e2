// `npm run python`: installs the packages of environment.yml with micromamba, and prints the path of their Python.
import { installPython } from "./lib/python.js";

console.log(installPython());
