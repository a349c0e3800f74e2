import { columns, crossed, figure, phaseInWords, sizeOf } from "../words.js";
import type { FileReport, StoreReport } from "./options.js";

/** More labels than these are listed only with --json. */
const LISTED_LABELS = 120;

export function inWords(report: FileReport | StoreReport): string {
  return "chunks" in report ? storeInWords(report) : fileInWords(report);
}

function storeInWords(store: StoreReport): string {
  const rows = {
    format: `${store.format} ${store.version}, ${store.type}`,
    axes: store.axes.join(", "),
    layers: store.layers > 1 ? String(store.layers) : undefined,
    size: sizeOf({ ...store, metadata: { unit: store.unit } }),
    origin: store.orientation && vector(store.orientation.origin),
    chunks: crossed(store.chunks),
    levels: String(store.levels),
    labels: store.labelImages?.map((name) => `labels/${name}`).join(", "),
    values: "not read; --values reads them",
  };
  return linesOf(rows).join("\n");
}

function vector(parts: readonly number[]): string {
  return `(${parts.map(figure).join(", ")})`;
}

function linesOf(rows: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(rows).flatMap(([name, value]) => (value ? [`${name.padEnd(12)}${value}`] : []));
}

function fileInWords(report: FileReport): string {
  const { format, type, bits, channels, orientation, min, max, kind, description, volume, labels = [] } = report;
  const { shape, unit, layers, phases, notes = [] } = report;
  const spacing = unit || report.spacing.some((step) => step !== 1) ? report.spacing : undefined;
  const rows = {
    format: [format, bits ? `${bits}-bit` : type, ...(channels > 1 ? [`${channels} channels`] : [])].join(", "),
    layers: layers && `${layers.description}; this is --layer ${layers.shown}, of 0 to ${layers.count - 1}`,
    size: sizeOf({ shape, spacing, metadata: { unit } }),
    origin: orientation && `${vector(orientation.origin)} ${orientation.space ?? ""}`.trimEnd(),
    directions: orientation?.directions.map(vector).join(" "),
    values: Number(min) <= Number(max) ? `${figure(min)} to ${figure(max)}` : "none is finite",
    "taken as": kind ? description : `nothing yet: ${description}`,
    name: report.name,
    crystals: phases?.map(phaseInWords).join("; "),
    volume: volume === undefined ? undefined : figure(volume),
    labels:
      labels.length > 0 ? `${labels.length}${labels.some(({ id }) => id === 0) ? ", 0 among them" : ""}` : undefined,
  };
  const lines = [...linesOf(rows), ...notes.flatMap((note) => linesOf({ note }))];
  if (labels.length > 0) lines.push("", columns("id", "cells", "volume"));
  for (const { id, cells, volume, name, colour } of labels.slice(0, LISTED_LABELS)) {
    lines.push(`${columns(id, cells, figure(volume))}  ${name ?? (colour ? vector(colour) : "")}`.trimEnd());
  }
  if (labels.length > LISTED_LABELS) lines.push(`and ${labels.length - LISTED_LABELS} more, which --json lists`);
  return lines.join("\n");
}
