/** What is known of an OME-Zarr image without reading a chunk, and how that maps to a grid. */
import { type Grid, type Orientation, product, spacingOf } from "../../../core/grid.js";
import type { Label, Region } from "../../../core/region.js";
import { labelIn } from "../../../labels/table.js";
import { unsupported } from "../../format.js";
import { millimetresIn, unitNamed } from "../../geometry.js";
import type { SampleType } from "../../samples.js";

export interface Axis {
  name: string;
  /** "space", "time", "channel", or another that is treated as a channel. */
  type: string;
  unit?: string;
  length: number;
  scale: number;
  translation: number;
}

/** The attribute `image-label`. An id that no double holds is a string here. */
export interface ImageLabel {
  colors?: { "label-value": number | string; rgba?: number[] }[];
  properties?: { "label-value": number | string; name?: string }[];
  source?: { image: string };
}

export interface Pyramid {
  /** The axes of each level, the finest first. */
  levels: Axis[][];
  /** The part of their scales and translations that the store states once for all levels. */
  common?: Axis[];
}

export interface Header {
  /** Of Zarr. Version 2 goes with OME-Zarr 0.4, and 3 with 0.5. */
  version: 2 | 3;
  type: SampleType | "bool";
  axes: Axis[];
  labels?: ImageLabel;
  /** How a viewer is to show the channels. */
  omero?: unknown;
  /** A placement that a scale and a translation cannot express. */
  orientation?: Orientation;
  /** Of labels that are written beside an image: their name, and the levels that they must have. */
  name?: string;
  pyramid?: Pyramid;
}

const UNITS: Readonly<Record<string, string>> = {
  km: "kilometer",
  m: "meter",
  cm: "centimeter",
  mm: "millimeter",
  um: "micrometer",
  nm: "nanometer",
  pm: "picometer",
};
const TYPES: readonly (readonly [RegExp, string])[] = [
  [/^(t|time(s|_?points?|_?steps?)?|frames?)$/i, "time"],
  [/^(c\^?|ch|channels?|bands?|class(es)?)$/i, "channel"],
];

/** What OME-Zarr calls a unit. It spells the others, such as "angstrom" and "inch", as we do. */
export const unitName = (unit?: string): string | undefined =>
  unit && Object.hasOwn(UNITS, unit) ? UNITS[unit] : unit;

export const isSpace = ({ type }: Axis): boolean => type === "space";

export function axisNamed(name: string, length: number): Axis {
  const [, type = "space"] = TYPES.find(([names]) => names.test(name)) ?? [];
  return { name, type, length, scale: 1, translation: 0 };
}

/** The shape of one time point and channel. */
export function spaceOf({ axes }: Header): number[] {
  return axes.filter(isSpace).map(({ length }) => length);
}

/** How many time points and channels there are, together. */
export function layersOf({ axes }: Header): number {
  return product(axes.map((axis) => (isSpace(axis) ? 1 : axis.length)));
}

/** A region of space in one layer or in all, as a region of the array. */
export function inArray({ axes }: Header, { low, high }: Region, layer?: number): Region {
  const region: Region = { low: [], high: [] };
  for (let axis = axes.length - 1, inSpace = low.length, rest = layer ?? 0; axis >= 0; axis--) {
    const { length } = axes[axis];
    if (isSpace(axes[axis])) [region.low[axis], region.high[axis]] = [low[--inSpace], high[inSpace]];
    else {
      [region.low[axis], region.high[axis]] = layer === undefined ? [0, length] : [rest % length, (rest % length) + 1];
      rest = Math.floor(rest / length);
    }
  }
  return region;
}

/** The header of a region of the array. */
export function cropped(header: Header, { low, high }: Region): Header {
  const axes = header.axes.map((axis, k) => ({
    ...axis,
    length: high[k] - low[k],
    translation: axis.translation + low[k] * axis.scale,
  }));
  const shifts = header.axes.flatMap((axis, k) => (isSpace(axis) ? low[k] * axis.scale : [])).reverse();
  const place = header.orientation;
  const origin = place?.origin.map((x, k) => shifts.reduce((sum, by, axis) => sum + by * place.directions[axis][k], x));
  return { ...header, axes, ...(place && origin && { orientation: { ...place, origin } }) };
}

function unitIn({ unit }: Axis): string | undefined {
  const american = unit?.replace(/metre$/, "meter");
  return Object.keys(UNITS).find((short) => UNITS[short] === american) ?? unitNamed(unit);
}

/** The spacing and the place of one layer, with every length in the unit of the last axis. */
export function geometryOf(header: Header): Pick<Grid, "orientation"> & { spacing: number[]; unit?: string } {
  const space = header.axes.filter(isSpace);
  const unit = unitIn(space[space.length - 1]);
  const gains = space.map((axis) => {
    const own = unitIn(axis) ?? unit;
    const gain = own === unit || !unit ? 1 : Number(millimetresIn(own)) / Number(millimetresIn(unit));
    if (Number.isNaN(gain)) throw unsupported(`its axes are in ${own} and in ${unit}, which cannot be converted`);
    return gain;
  });
  const spacing = space.map(({ scale }, k) => scale * gains[k]);
  if (header.orientation) return { spacing, unit, orientation: header.orientation };
  // The array keeps the order of its axes. Where that is not z, y, x, the directions say which is which.
  const named = space.map(({ name }) => "xyz".indexOf(name.toLowerCase())).reverse();
  const world = named.every((_, k) => named.includes(k)) ? named : [...named.keys()];
  const starts = space.map(({ translation }, k) => translation * gains[k]).reverse();
  if (world.every((to, k) => to === k && starts[k] === 0)) return { spacing, unit };
  const origin = world.map((_, k) => starts[world.indexOf(k)]);
  return {
    spacing,
    unit,
    orientation: { origin, directions: world.map((to) => world.map((_, k) => Number(k === to))) },
  };
}

/**
 * The header for a grid whose axes have these letters. `earlier` is that of the store that the grid came from: its names,
 * and its axes of time and channels, are kept.
 */
export function headerFor(
  grid: Omit<Grid, "data">,
  letters: string,
  unit: string | undefined,
  earlier?: Header,
): Header {
  const spacing = spacingOf(grid);
  const given = grid.shape.map((length, k) => ({ ...axisNamed(letters[k].toLowerCase(), length), scale: spacing[k] }));
  const [space, others] = [given.filter(isSpace), given.filter((axis) => !isSpace(axis))];
  const lengths = (axes: Axis[]): string => String(axes.flatMap(({ length }) => (length > 1 ? length : [])));
  const pattern = (axes: Axis[]): string =>
    String(axes.filter((axis) => isSpace(axis) || axis.length > 1).map(isSpace));
  const fits =
    earlier &&
    pattern(earlier.axes) === pattern(given) &&
    lengths(earlier.axes.filter((axis) => !isSpace(axis))) === lengths(others);
  const axes = structuredClone(fits ? earlier.axes : given);
  const place = grid.orientation;
  for (const [k, axis] of axes.filter(isSpace).entries()) {
    const along = place?.directions[space.length - 1 - k].indexOf(1) ?? -1;
    const translation = place?.origin[along < 0 ? space.length - 1 - k : along] ?? 0;
    Object.assign(axis, { length: space[k].length, scale: space[k].scale, translation });
    axis.unit = unitName(unit) ?? (unitIn(axis) ? undefined : axis.unit);
  }
  const header: Header = { version: 3, type: "uint8", ...earlier, axes, orientation: undefined };
  if (!fits) header.omero = undefined;
  const flat = (one?: Orientation): string => String([one?.origin, one?.directions, one?.space]);
  return flat(geometryOf(header).orientation) === flat(place) ? header : { ...header, orientation: place };
}

/** The names and colours of its labels. */
export function labelEntriesOf({ labels }: Header): [Label, { name?: string; colour?: number[] }][] {
  const entries = new Map<Label, { name?: string; colour?: number[] }>();
  for (const { "label-value": id, rgba } of labels?.colors ?? []) {
    if (Array.isArray(rgba) && rgba.length >= 3 && rgba.every((part) => part >= 0 && part <= 255))
      entries.set(labelIn(String(id)), { colour: rgba.slice(0, 3).map(Math.round) });
  }
  for (const { "label-value": id, name } of labels?.properties ?? [])
    if (typeof name === "string") entries.set(labelIn(String(id)), { ...entries.get(labelIn(String(id))), name });
  return [...entries];
}
