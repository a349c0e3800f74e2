import { describe } from "../../../core/errors.js";
import { type Grid, spacingOf } from "../../../core/grid.js";
import { isSame } from "../../bytes.js";
import { numberIn } from "../../coding/scanner.js";
import { damaged, metadataOf } from "../../format.js";
import {
  type Geometry,
  geometryOfSteps,
  identity,
  inMillimetres,
  isAnatomical,
  isLength,
  isMedical,
  millimetresIn,
  squareAffineOf,
  stepsOf,
  unitNamed,
  unitOf,
} from "../../geometry.js";
import { itemsOf, type NrrdFields } from "./header.js";

const SPACES: ReadonlyMap<string, string> = new Map([
  ["RAS", "right-anterior-superior"],
  ["LAS", "left-anterior-superior"],
  ["LPS", "left-posterior-superior"],
  ["scanner-xyz", "scanner-xyz"],
  ["3D-right-handed", "3D-right-handed"],
  ["3D-left-handed", "3D-left-handed"],
]);

/** The fields with which a header that names no space places each axis by itself. */
export const AXIS_FIELDS = ["spacings", "axis mins", "axis maxs", "centers", "units"];

type NrrdPlacement = Geometry & { unit?: string };

/** Whether the last coordinate of the header's space is time. */
export function hasTime(fields: NrrdFields): boolean {
  return /(^(RAS|LAS|LPS)T|[- ]time)$/i.test(fields.get("space") ?? "");
}

/** One number for each axis, NaN where there is none. People also type "0,5 0,5", "0.5, 2.5" and "0.5mm". */
export function perAxis(fields: NrrdFields, name: string): { value: number; unit?: string }[] {
  const text = fields.get(name.replace(" ", ""));
  if (!text) return [];
  const items = text
    .replace(/[,;](\s|$)|;/g, " ")
    .replace(/(\d)\s+(?=[nuµμmc]m\b)/g, "$1")
    .trim()
    .split(/\s+/)
    .map((item) => {
      const [, digits = item, unit] = /^(.*\d)([nuµμmc]?m)$/.exec(item) ?? [];
      const isAmbiguous = /^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits);
      const value = /^(none|\?+)$/i.test(item) ? Number.NaN : numberIn(isAmbiguous ? "" : digits.replace(",", "."));
      return value === undefined ? undefined : { value, unit };
    });
  const axes = itemsOf(fields, "sizes").length;
  if (items.length === axes && items.every((item) => item !== undefined)) return items;
  throw damaged(
    `its ${name} must be ${axes} numbers with spaces between them and a point for decimals, got ${describe(text)}`,
  );
}

/** Lengths in the unit of the first, and that unit. */
function inOneUnit(units: readonly (string | undefined)[]): { unit?: string; factors: number[] } {
  const [unit] = units.map(unitNamed);
  const ratio = (other?: string): number => (millimetresIn(unitNamed(other)) ?? 0) / (millimetresIn(unit) ?? 0);
  return { unit, factors: units.map((other) => (isLength(ratio(other)) ? ratio(other) : 1)) };
}

function placementByAxis(fields: NrrdFields, axes: readonly number[]): NrrdPlacement {
  const [spacings, mins, maxs] = ["spacings", "axis mins", "axis maxs"].map((name) => perAxis(fields, name));
  const [sizes, centers, units] = ["sizes", "centers", "units"].map((name) => itemsOf(fields, name));
  const { unit, factors } = inOneUnit(axes.map((axis) => spacings[axis]?.unit ?? units[axis]));
  // An axis starts at its first cell's edge, unless its samples are nodes.
  const margins = axes.map((axis) => (centers[axis]?.toLowerCase() === "node" ? 0 : 0.5));
  const steps = axes.map((axis, k) => {
    const spanned = (maxs[axis]?.value - mins[axis]?.value) / (Number(sizes[axis]) - 1 + 2 * margins[k]);
    if (spacings[axis] && !Number.isNaN(spacings[axis].value) && !isLength(Math.abs(spacings[axis].value))) {
      throw damaged(`its spacings must be finite and not 0, got ${describe(fields.get("spacings"))}`);
    }
    return factors[k] * ([spacings[axis]?.value, spanned].find((step) => isLength(Math.abs(step))) ?? 1);
  });
  const origin = axes.map((axis, k) => factors[k] * mins[axis]?.value + margins[k] * steps[k]);
  const hasOrigin = origin.every(Number.isFinite);
  if (!hasOrigin && steps.every((step) => step > 0))
    return spacings.length > 0 ? { spacing: steps.reverse(), unit } : {};
  const vectors = identity(axes.length).map((direction, k) => direction.map((part) => part * steps[k]));
  return { ...geometryOfSteps(vectors, hasOrigin ? origin : axes.map(() => 0), undefined), unit };
}

/** The geometry along `axes`, the header's axes that lie in space. */
export function decodeGeometry(fields: NrrdFields, axes: readonly number[]): NrrdPlacement {
  const directions = itemsOf(fields, "spacedirections");
  if (directions.length === 0) return placementByAxis(fields, axes);
  const name = fields
    .get("space")
    ?.toLowerCase()
    .replaceAll(" ", "-")
    .replace(/(?<=^...)t$|-time$/, "");
  const [space] = [...SPACES].find((names) => names.some((known) => known.toLowerCase() === name)) ?? [];
  const declared = space ? 3 + Number(hasTime(fields)) : Number(fields.get("spacedimension"));
  const count = declared || directions[axes[0]]?.split(",").length;
  const { unit, factors } = inOneUnit(itemsOf(fields, "spaceunits"));
  const vectorOf = (item = "", field: string): number[] => {
    const parts = item.split(",").map((part) => numberIn(part.trim()));
    if (parts.length !== count || !parts.every((part) => part !== undefined)) {
      throw damaged(
        `its ${field} must have ${count} numbers to a vector, with a point for decimals, got ${describe(item)}`,
      );
    }
    return parts.map((part, k) => part * (factors[k] ?? 1)).slice(0, hasTime(fields) ? -1 : undefined);
  };
  const steps = axes.map((axis) => vectorOf(directions[axis], "space directions"));
  const [written = "none"] = itemsOf(fields, "spaceorigin");
  const given = written === "none" ? [] : vectorOf(written, "space origin");
  return { ...geometryOfSteps(steps, given.every(Number.isNaN) ? steps[0].map(() => 0) : given, space), unit };
}

/** The sizes of the axes of space, and the lines that place them. `among` adds the item of an axis outside space. */
export function encodeGeometry(
  given: Grid,
  among: (items: readonly unknown[], outer: unknown) => string,
  isSeries: boolean,
): { sizes: number[]; lines: string[] } {
  const { format, nrrd, interval } = metadataOf(given);
  // ITK and Slicer ignore the units of a NRRD file.
  const grid = format !== "NRRD" && isMedical(given) ? inMillimetres(given) : given;
  const { orientation, spacing } = grid;
  const sizes = grid.shape.toReversed();
  const unit = unitOf(grid);
  if (nrrd?.["axis mins"] && !isSeries && isPlacedBy(nrrd, grid)) {
    return { sizes, lines: Object.entries(nrrd).map(([name, value]) => `${name}: ${value}`) };
  }
  if (!orientation) {
    const units = unit ? [`units: ${among(Array(sizes.length).fill(`"${unit}"`), interval ? '"s"' : '""')}`] : [];
    return { sizes, lines: spacing ? [`spacings: ${among(spacing.toReversed(), interval ?? "nan")}`, ...units] : [] };
  }
  const { space = "" } = orientation;
  const isFrameKept = orientation.origin.length === sizes.length && (SPACES.has(space) || !isAnatomical(space));
  const own = { origin: orientation.origin, steps: stepsOf(grid, orientation), sizes };
  const placed = isFrameKept || sizes.length > 3 ? own : squareAffineOf(grid);
  const name = placed.origin.length === 3 && SPACES.get(placed === own ? space : "LPS");
  const vectors = placed.steps.map((step) => `(${step})`);
  const lines = [
    name ? `space: ${name}` : `space dimension: ${placed.origin.length}`,
    `space directions: ${among(vectors, "none")}`,
    `space origin: (${placed.origin})`,
    ...(unit ? [`space units:${` "${unit}"`.repeat(placed.origin.length)}`] : []),
  ];
  return { sizes: placed.sizes, lines };
}

/** Whether the fields that a grid came with still describe it. */
function isPlacedBy(nrrd: Readonly<Record<string, string>>, grid: Grid): boolean {
  const fields = new Map(Object.entries(nrrd).map(([name, value]) => [name.replace(" ", ""), value]));
  if (itemsOf(fields, "axismins").length !== grid.shape.length) return false;
  fields.set("sizes", grid.shape.toReversed().join(" "));
  const { spacing, orientation } = placementByAxis(fields, [...grid.shape.keys()]);
  return isSame([spacing, orientation], [spacingOf(grid), grid.orientation]);
}
