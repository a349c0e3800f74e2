/** The kernels of the net that guides smoothing. */
import { floats, integers, number, type Table } from "./parameters.js";

const perVertex = floats("4 * count");
const walls = {
  starts: integers("count + 1"),
  rings: integers("at(starts, count)"),
  settings: floats("24"),
  anchors: perVertex,
  points: perVertex,
  normals: perVertex,
  spare: perVertex,
  terms: perVertex,
  count: number,
};

export const guideKernels: Table = {
  weighGuide: {
    file: "fairing",
    about: "The normals of a net's walls, and the terms of their fairing: see smoothing/guide-net/fairing.ts.",
    parameters: walls,
  },
  fairGuide: { file: "fairing", about: "One iteration of that fairing.", parameters: walls },
};
