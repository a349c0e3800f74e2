/** The attributes of OME-Zarr (ngff.openmicroscopy.org): read in any version, and written in 0.4 and 0.5. */
import { checkOrientation } from "../../../core/check.js";
import { describe } from "../../../core/errors.js";
import type { Orientation } from "../../../core/grid.js";
import { damaged, unsupported } from "../../format.js";
import { type Axis, axisNamed, type Header, type ImageLabel, isSpace } from "./header.js";

interface Transformation {
  type: string;
  scale?: number[];
  translation?: number[];
  transformations?: Transformation[];
}

type AxisEntry = string | { name: string; type?: string; unit?: string };

export interface Multiscale {
  axes?: AxisEntry[];
  coordinateSystems?: { axes: AxisEntry[] }[];
  datasets: { path: string; coordinateTransformations?: Transformation[] }[];
  coordinateTransformations?: Transformation[];
}

interface Ome {
  multiscales?: Multiscale[];
  "image-label"?: ImageLabel;
  omero?: unknown;
}

export interface Attributes extends Ome {
  ome?: Ome;
  /** Our own note of an oblique, flipped or anatomical placement. */
  mcflow?: { version: number; orientation: Orientation };
}

const NOTE_VERSION = 1;

export function multiscaleIn(attributes: Attributes): Multiscale | undefined {
  const multiscale = (attributes.ome ?? attributes).multiscales?.[0];
  if (!multiscale) return undefined;
  const { datasets } = multiscale;
  if (!Array.isArray(datasets) || datasets.length === 0 || datasets.some((level) => typeof level?.path !== "string"))
    throw damaged("its multiscales name no array");
  return multiscale;
}

/**
 * The axes of an array that no multiscales describe. Where their names tell nothing, five, or more than three of which the
 * first have one cell, are TCZYX.
 */
export function bareAxes(shape: readonly number[], names?: readonly (string | null)[]): Axis[] {
  const named = shape.map((length, k) => axisNamed(String(names?.[k] ?? `axis${k}`), length));
  const isTelling = named.every(({ name }) => /^[zyx]$/i.test(name)) || !named.every(isSpace);
  if (names?.length === shape.length && isTelling && named.some(isSpace)) return named;
  const isUsual = shape.length === 5 || shape.length <= 3 || (shape.length === 4 && shape[0] === 1);
  return shape.map((length, k) => axisNamed(isUsual ? "tczyx"[5 - shape.length + k] : `axis${k}`, length));
}

/** What the attributes of a group say of the array that is its level `level`. */
export function describedBy(
  attributes: Attributes,
  multiscale: Multiscale,
  level: number,
  shape: readonly number[],
): Pick<Header, "axes" | "labels" | "omero" | "orientation"> {
  const entries = multiscale.axes ?? multiscale.coordinateSystems?.[0]?.axes;
  if (entries && entries.length !== shape.length)
    throw damaged(`its multiscales name ${entries.length} axes, and its array has ${shape.length}`);
  const axes =
    entries?.map((entry, k): Axis => {
      const { name, type, unit } =
        typeof entry === "string" ? { name: entry, type: undefined, unit: undefined } : entry;
      const axis = axisNamed(String(name), shape[k]);
      return { ...axis, type: type ?? axis.type, ...(typeof unit === "string" && { unit }) };
    }) ?? bareAxes(shape);
  if (!axes.some(isSpace)) throw unsupported("none of its axes is one of space");
  for (const from of [multiscale.datasets[level], multiscale]) transform(axes, from.coordinateTransformations ?? []);

  const { "image-label": table, omero } = attributes.ome ?? attributes;
  const listed = <T>(list?: T[]): T[] | undefined => (Array.isArray(list) ? list.filter(Boolean) : undefined);
  const labels = table && { colors: listed(table.colors), properties: listed(table.properties) };
  const note = attributes.mcflow;
  if (note && note.version !== NOTE_VERSION)
    throw unsupported(`its note of its orientation has version ${describe(note.version)}; use a newer mcflow`);
  const space = axes.filter(isSpace).map(({ length }) => length);
  if (note) checkOrientation({ shape: space, orientation: note.orientation }, "its note");
  return { axes, labels, omero, orientation: note?.orientation };
}

/** What the transformations of all levels together make of some axes, if there are any. */
export function commonTo({ coordinateTransformations: steps }: Multiscale, axes: readonly Axis[]): Axis[] | undefined {
  if (!steps?.length) return undefined;
  const common = axes.map((axis) => ({ ...axis, scale: 1, translation: 0 }));
  transform(common, steps);
  return common;
}

function transform(axes: Axis[], transformations: readonly Transformation[]): void {
  for (const { type, ...step } of transformations) {
    if (type === "sequence") transform(axes, step.transformations ?? []);
    if (type === "sequence" || type === "identity") continue;
    if (type !== "scale" && type !== "translation")
      throw unsupported(`it has a transformation of type ${describe(type)}`);
    const values = step[type];
    if (!Array.isArray(values) || values.length !== axes.length || !values.every(Number.isFinite))
      throw damaged(`its ${type} must have a number for each of its ${axes.length} axes, got ${describe(values)}`);
    for (const [k, axis] of axes.entries()) {
      if (type === "scale") axis.scale *= values[k];
      axis.translation = type === "scale" ? axis.translation * values[k] : axis.translation + values[k];
    }
  }
}

/** The attributes of a group whose arrays 0, 1, 2 … are these levels. */
export function attributesOf(levels: readonly Header[]): object {
  const { version, axes, labels, omero, orientation, name = labels ? "labels" : "image", pyramid } = levels[0];
  const own = version === 2 && { version: "0.4" };
  const stepsOf = (placed: readonly Axis[]): Transformation[] => [
    { type: "scale", scale: placed.map(({ scale }) => scale) },
    { type: "translation", translation: placed.map(({ translation }) => translation) },
  ];
  // Some viewers pass over the common part, so labels state it where their image does.
  const common = pyramid?.common;
  const withoutCommon = (axis: Axis, k: number): Axis => {
    const { scale = 1, translation = 0 } = common?.[k] ?? {};
    return { ...axis, scale: axis.scale / scale, translation: (axis.translation - translation) / scale };
  };
  const datasets = levels.map((level, index) => ({
    path: String(index),
    coordinateTransformations: stepsOf(level.axes.map(withoutCommon)),
  }));
  const named = axes.map(({ name, type, unit }) => ({ name, type, unit }));
  const ome = {
    multiscales: [
      { ...own, name, type: "nearest", axes: named, datasets, coordinateTransformations: common && stepsOf(common) },
    ],
    "image-label": labels && { ...own, ...labels },
    omero,
  };
  const mcflow = orientation && { version: NOTE_VERSION, orientation };
  return version === 2 ? { ...ome, mcflow } : { ome: { version: "0.5", ...ome }, mcflow };
}
