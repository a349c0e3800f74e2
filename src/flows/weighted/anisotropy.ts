/** The option `anisotropy`: its checks, and the Wulff shapes that have a name. */
import type { Lattice } from "../../band/lattice.js";
import { calibration } from "../../calibration/flows.js";
import { isTypedArray } from "../../core/check.js";
import { FlowError, mustBe } from "../../core/errors.js";
import { type Check, checkOptions, expecting, isObject, numberThat } from "../../core/options.js";
import { leastTensionOf, UNIT_BALL, type WulffShape, wulffShapeOf } from "../../operators/wulff.js";
import type { Anisotropy } from "../types.js";

/** Each cell of the band weighs every vertex at every stage. */
const MOST_VERTICES = 1000;
/** A lattice resolves no less than this, and the stages of a step grow as one over its root. */
const LEAST_ROUNDING = 0.002;

const polygon = (sides: number): number[][] =>
  Array.from({ length: sides }, (_, k) =>
    [Math.cos, Math.sin].map((part) => part(((2 * k + 1) * Math.PI) / sides) / Math.cos(Math.PI / sides)),
  );

/** The facets of each have a tension of 1. */
export const WULFF_SHAPES: Readonly<Record<string, number[][]>> = {
  square: [-1, 1].flatMap((y) => [-1, 1].map((x) => [x, y])),
  hexagon: polygon(6),
  cube: [-1, 1].flatMap((z) => [-1, 1].flatMap((y) => [-1, 1].map((x) => [x, y, z]))),
  octahedron: [0, 1, 2].flatMap((k) => [-1, 1].map((way) => [0, 0, 0].with(k, way * Math.sqrt(3)))),
};

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || isTypedArray(value);
const areNumbers = (value: unknown): value is ArrayLike<number> =>
  isList(value) && Array.from(value).every(Number.isFinite);

export const roundingCheck = numberThat("a number from 0 to 1", (share) => share >= 0 && share <= 1);

const parts: Record<string, Check> = {
  vertices: (value) =>
    expecting(
      "a list of points [x, y] or [x, y, z], of finite numbers",
      (list) => isList(list) && list.length > 0 && (areNumbers(list) || Array.from(list).every(areNumbers)),
    )(value, "anisotropy.vertices"),
  rounding: (value) => roundingCheck(value, "anisotropy.rounding"),
};

export const anisotropyCheck: Check = (value, name) => {
  expecting("an object { vertices, rounding? }", (given) => isObject(given) && !isList(given))(value, name);
  checkOptions(value, parts, ["vertices"]);
};

export function anisotropyOf(anisotropy: Anisotropy | undefined, { axes, shape }: Lattice): WulffShape {
  if (!anisotropy) return UNIT_BALL;
  // The leading axes of one cell are no directions.
  const used =
    axes -
    Math.max(
      0,
      shape.findIndex((cells) => cells > 1),
    );
  const points = pointsOf(anisotropy.vertices, axes).map((point, at) => {
    if (point.length >= used && point.length <= 3) return [2, 1, 0].map((k) => (k < used ? point[k] : 0));
    const allowed = used === 3 ? "[x, y, z], as the grid has three axes" : "[x, y]";
    throw mustBe("INVALID_OPTION", `anisotropy.vertices[${at}]`, allowed, point);
  });
  const vertices = [...new Map(points.map((point) => [String(point), point])).values()];
  if (vertices.length > MOST_VERTICES) {
    throw new FlowError("LIMIT_EXCEEDED", `anisotropy has ${vertices.length} vertices; the limit is ${MOST_VERTICES}`);
  }
  if (leastTensionOf(vertices, used) <= 1e-9 * Math.max(...vertices.flat().map(Math.abs))) {
    const rule = "the hull of anisotropy.vertices must have the origin inside it";
    throw new FlowError("INVALID_OPTION", `${rule}, so that the tension is positive in every direction`);
  }
  return wulffShapeOf(vertices, used, Math.max(LEAST_ROUNDING, anisotropy.rounding ?? calibration.rounding));
}

/** A flat list has as many numbers for each point as the grid has axes. */
function pointsOf(vertices: Anisotropy["vertices"], axes: number): number[][] {
  if (!areNumbers(vertices)) return vertices.map((point) => Array.from(point));
  const numbers = Array.from(vertices);
  return Array.from({ length: Math.ceil(numbers.length / axes) }, (_, at) => numbers.slice(at * axes, (at + 1) * axes));
}
