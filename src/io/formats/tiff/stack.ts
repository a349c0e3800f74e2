/** TIFF knows only pages. What they are, and how far apart, ImageJ, OME and tifffile each say in the first one's text. */
import { product } from "../../../core/grid.js";
import { isDefaultResolution, isLength, millimetresIn, unitNamed } from "../../geometry.js";
import { type Directory, RESOLUTION_UNITS } from "./directory.js";

export interface Stack {
  /** The lengths of the axes that the pages run through, the fastest first. */
  axes: number[];
  /** Which of them is z. The others are channels and time points. */
  depthAxis: number;
  /** Along x, y and z, where the file has a real one. */
  spacing?: number[];
  unit?: string;
}

export function stackOf(first: Directory): Stack {
  const text = first.text("description");
  if (text.startsWith("ImageJ=")) return imageJStack(first, text);
  const [, pixels] = /<(?:\w+:)?Pixels\s([^<>]*)>/.exec(text) ?? [];
  if (pixels) return omeStack(first, pixels);
  const [, shape = ""] = /^\{"shape": \[([\d, ]*)\]/.exec(text) ?? [];
  const axes = first.number("samples", 1) === 1 ? shape.split(",").slice(0, -2).map(Number).reverse() : [];
  return { axes, depthAxis: 0, ...resolutionOf(first) };
}

/** The size of a pixel, unless the resolution is one that programs write when they know none. */
function resolutionOf(page: Directory, named?: string): Pick<Stack, "spacing" | "unit"> {
  const [x, y] = [page.number("xResolution", 1), page.number("yResolution", 1)];
  const unit = named ?? RESOLUTION_UNITS[page.number("resolutionUnit", 2)];
  const perInch = unit === "cm" ? 2.54 : 1;
  const isDefault = !named && ((x === 1 && y === 1) || isDefaultResolution(x * perInch, y * perInch));
  return isDefault || !isLength(x) || !isLength(y) ? {} : { spacing: [1 / x, 1 / y, 1 / x], unit };
}

function imageJStack(first: Directory, text: string): Stack {
  const entry = (key: string): string | undefined => new RegExp(`^${key}=(.*)$`, "m").exec(text)?.[1];
  const axes = ["channels", "slices", "frames"].map((key) => Number(entry(key) ?? 1));
  if (product(axes) === 1) axes[1] = Number(entry("images") ?? 1);
  const { spacing: [x, y] = [], unit } = resolutionOf(first, unitNamed(entry("unit")));
  const z = Math.abs(Number(entry("spacing")));
  // ImageJ leaves out a distance of 1 between slices.
  const spacing = x || isLength(z) ? [x ?? 1, y ?? 1, isLength(z) ? z : 1] : undefined;
  return { axes, depthAxis: 1, spacing, unit };
}

function omeStack(first: Directory, attributes: string): Stack {
  const entry = (key: string): string | undefined => new RegExp(`\\b${key}=["']([^"']*)`).exec(attributes)?.[1];
  const order = [...(entry("DimensionOrder") ?? "XYZCT").slice(2, 5).replace(/[^ZCT]/g, "")];
  const perPage = (axis: string): number => (axis === "C" ? first.number("samples", 1) : 1);
  const axes = order.map((axis) => Number(entry(`Size${axis}`) ?? 1) / perPage(axis));
  const stack = { axes, depthAxis: order.indexOf("Z") };
  const unitAlong = (axis: string): string | undefined => unitNamed(entry(`PhysicalSize${axis}Unit`) ?? "um");
  const unit = unitAlong("X");
  const [x, y, z] = [..."XYZ"].map((axis) => {
    const factor = (millimetresIn(unitAlong(axis)) ?? 1) / (millimetresIn(unit) ?? 1);
    return factor * Number(entry(`PhysicalSize${axis}`));
  });
  if (!isLength(x) || !isLength(y)) return { ...stack, ...resolutionOf(first) };
  return { ...stack, spacing: [x, y, isLength(z) ? z : x], unit };
}
