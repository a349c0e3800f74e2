/** A label image beside its image, in IMAGE/labels/NAME. Viewers want it to have the image's levels. */
import { describe } from "../../../core/errors.js";
import { isSame } from "../../bytes.js";
import { unsupported } from "../../format.js";
import { millimetresIn, unitNamed } from "../../geometry.js";
import { type Axis, type Header, isSpace, type Pyramid } from "./header.js";

/** What labels take from their image. */
export interface Image extends Pyramid, Pick<Header, "version" | "orientation"> {}

/** For each axis of the labels, the image's. Those of space are paired from x on, and the others by their type. */
function counterpartsOf(axes: readonly Axis[], image: readonly Axis[]): number[] {
  const inSpace = image.flatMap((axis, k) => (isSpace(axis) ? k : []));
  const paired = (axis: Axis): number =>
    isSpace(axis) ? (inSpace.pop() ?? -1) : image.findIndex(({ type }) => type === axis.type);
  return axes.toReversed().map(paired).reverse();
}

const countIn = (axes: readonly Axis[]): number => axes.filter(isSpace).length;

const sizeOf = (axes: readonly Axis[]): number[] =>
  axes.flatMap((axis) => (isSpace(axis) && axis.length > 1 ? axis.length : [])).reverse();

/**
 * The header of labels that go beside an image. If they have the size of one of its levels, they lie where that level lies.
 * Otherwise, as a crop or on finer cells, they keep their own place. Their levels shrink as the image's do.
 */
export function besideImage(labels: Header, image: Image, name: string): Header {
  if (labels.type.startsWith("float"))
    throw unsupported("a label image holds whole numbers; write a field to a store of its own");
  const [finest] = image.levels;
  const places = counterpartsOf(labels.axes, finest);
  const twin = image.levels.find((level) =>
    labels.axes.every((axis, k) => !isSpace(axis) || axis.length === (level[places[k]]?.length ?? 1)),
  );
  const isTwin = twin && isSame(sizeOf(twin), sizeOf(labels.axes));
  const isPlaced = labels.axes.some((axis) => isSpace(axis) && (axis.unit || axis.scale !== 1 || axis.translation));
  if (!isTwin && (!isPlaced || labels.orientation)) {
    const [own, wanted] = [labels.axes, finest].map((axes) => sizeOf(axes).join(" × "));
    throw unsupported(`it has ${own} cells and the image has ${wanted}, and no scale and translation place it there`);
  }
  const axes = labels.axes.map((axis, k): Axis => {
    const other = (isTwin ? twin : finest)[places[k]];
    // A channel of the image is no place.
    if (!other || axis.type === "channel") return isSpace(axis) ? axis : { ...axis, scale: 1, translation: 0 };
    if (isSpace(axis) ? isTwin : axis.length === other.length) return other;
    const gain = Number(millimetresIn(unitNamed(axis.unit))) / Number(millimetresIn(unitNamed(other.unit))) || 1;
    const unit = gain === 1 ? (axis.unit ?? other.unit) : other.unit;
    return { ...axis, unit, scale: gain * axis.scale, translation: gain * axis.translation };
  });
  const levels = image.levels.map((level) =>
    axes.map((axis, k): Axis => {
      const [from, to] = [finest[places[k]], level[places[k]]];
      if (!from || !isSpace(axis)) return axis;
      if (isSame(axis, from)) return to;
      const gain = axis.scale / from.scale;
      const length = Math.max(1, Math.round((axis.length * to.length) / from.length));
      const translation = axis.translation + gain * (to.translation - from.translation);
      return { ...axis, length, scale: gain * to.scale, translation };
    }),
  );
  const common =
    image.common && places.map((place, k) => image.common?.[place] ?? { ...axes[k], scale: 1, translation: 0 });
  return {
    version: image.version,
    type: labels.type === "bool" ? "uint8" : labels.type,
    name,
    axes: levels[0],
    labels: { ...labels.labels, source: { image: "../../" } },
    orientation: isTwin && twin === finest && countIn(axes) === countIn(finest) ? image.orientation : undefined,
    pyramid: { levels, common },
  };
}

/** Of the group `labels`, in either version. */
interface LabelsGroup {
  labels?: unknown;
  ome?: { version?: string; labels?: unknown };
}

/** The names that the attributes of a group `labels` list. */
export function namesListed(attributes: LabelsGroup | undefined): string[] {
  const { labels = [] } = attributes?.ome ?? attributes ?? {};
  if (Array.isArray(labels) && labels.every((name) => typeof name === "string")) return labels;
  throw unsupported(`its list of label images is ${describe(labels)}`);
}

/** The same attributes, with one more name. */
export function withListed(attributes: LabelsGroup | undefined, name: string, version: Header["version"]): object {
  const labels = [...new Set([...namesListed(attributes), name])];
  const isPlain = version === 2 || (attributes?.labels !== undefined && !attributes.ome);
  return isPlain ? { ...attributes, labels } : { ...attributes, ome: { version: "0.5", ...attributes?.ome, labels } };
}
