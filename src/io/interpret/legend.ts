/** The names and colours that a file gives its labels. */
import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { describe, FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { idOf, labelIn } from "../../labels/table.js";
import { fromBase64, textOf } from "../bytes.js";
import { metadataOf } from "../format.js";
import { type Header, labelEntriesOf } from "../formats/zarr/header.js";

export interface LegendEntry {
  name?: string;
  /** Red, green and blue, from 0 to 255. */
  colour?: number[];
}

export type Legend = ReadonlyMap<Label, LegendEntry>;

export function legendOf(grid: Pick<Grid, "metadata">): Legend {
  const { keyValues = {}, nifti, colours, palette, zarr } = metadataOf(grid);
  const gain = colours?.bits === 16 ? 1 / 257 : 1;
  const shown = (palette ?? colours?.entries ?? []).map((channels, id): [Label, LegendEntry] => {
    const colour = [0, 1, 2].map((k) => Math.round(gain * channels[channels.length < 3 ? 0 : k]));
    return [id, { colour }];
  });
  const tables = (nifti?.extensions ?? []).flatMap(({ base64 }) => labelTableIn(textOf(fromBase64(base64))));
  return new Map([...shown, ...tables, ...segmentsIn(keyValues), ...(zarr ? labelEntriesOf(zarr as Header) : [])]);
}

/** A label's id, or the name that its file gives it. */
export type LabelName = Label | string;

/** The label that an id, its digits or a name in any case stands for. No cell need have it. */
export function labelNamed(name: LabelName, legend: Legend): Label | undefined {
  if (typeof name !== "string") return idOf(name);
  if (/^[+-]?\d+$/.test(name)) return labelIn(name);
  return [...legend].find(([, entry]) => entry.name?.toLowerCase() === name.toLowerCase())?.[0];
}

export function refuseName(option: string, name: LabelName, file: string): never {
  const cause = `\`${option}\` names ${describe(name)}, which is no label of ${file}`;
  throw new FlowError("INVALID_OPTION", `${cause}; mcflow info lists them`);
}

/** 3D Slicer describes segment N in the keys SegmentN_…. In older files each has a layer to itself, and the value 1. */
function segmentsIn(keyValues: Readonly<Record<string, string>>): [Label, LegendEntry][] {
  const segments = new Set(Object.keys(keyValues).flatMap((key) => /^Segment\d+_/.exec(key)?.[0] ?? []));
  return Array.from(segments, (segment) => [
    labelIn(keyValues[`${segment}LabelValue`] ?? "1"),
    { name: keyValues[`${segment}Name`], colour: colourOf(keyValues[`${segment}Color`]?.trim().split(/\s+/)) },
  ]);
}

/** The XML of Connectome Workbench, which TotalSegmentator writes too: <Label Key="5" Red="1" …>liver</Label>. */
function labelTableIn(text: string): [Label, LegendEntry][] {
  const [table] = /<LabelTable[\s>].*?<\/LabelTable>/s.exec(text) ?? [];
  try {
    return (table ? (parseXml(table).root?.children ?? []) : [])
      .filter((node) => node instanceof XmlElement)
      .map(({ attributes: { Key, Red, Green, Blue }, text }) => [
        labelIn(Key),
        { name: text.trim() || undefined, colour: colourOf([Red, Green, Blue]) },
      ]);
  } catch {
    // Names are a courtesy. The labels are whole without them.
    return [];
  }
}

function colourOf(shares: readonly string[] = []): number[] | undefined {
  const colour = shares.slice(0, 3).map((share) => Math.round(255 * Number(share)));
  return colour.length === 3 && colour.every((part) => part >= 0 && part <= 255) ? colour : undefined;
}
