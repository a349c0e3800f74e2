// `npm run python`: installs the packages of environments/ with micromamba, and prints the paths of their Pythons.
import { installPython } from "./lib/python.js";

console.log(installPython());
