/** The synchronous functions of one grid, as `mcflow` exports them. */
import * as masks from "../core/mask.js";
import { likeInput } from "../core/views.js";
import * as bodies from "../grains/bodies.js";
import * as descriptions from "../grains/describe.js";
import * as filling from "../grains/fill.js";
import * as distances from "../operators/distance/signed-distance.js";
import * as operators from "../operators/on-grids.js";
import * as polygons from "../surface/levelset/contours.js";
import * as measures from "../surface/levelset/measure.js";
import * as meshes from "../surface/levelset/mesh.js";
import { receiving } from "./received.js";

export const toMask = receiving(masks.toMask);
export const signedDistance = receiving(distances.signedDistance, "grid");
export const redistance = receiving(operators.redistance);
export const diffuse = receiving(operators.diffuse);
export const contours = receiving(polygons.contours);
export const measure = receiving(measures.measure);
export const mesh = receiving(meshes.mesh);
export const splitLabels = receiving(bodies.splitLabels, "labels");
export const grainsOf = receiving(bodies.grainsOf, "boundaryMask");
export const describeLabels = receiving(descriptions.describeLabels, "labels");

const fill = receiving(filling.fillLabels, "labels");
export const fillLabels: typeof filling.fillLabels = (labels, options) => likeInput(fill(labels, options), labels);
