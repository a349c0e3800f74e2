import type { Command } from "commander";
import type { Boundary } from "../core/grid.js";
import type { FileReport } from "../node/files/info-file.js";
import type { InputSettings } from "../node/files/input.js";
import { addInputFlags, INPUT_HELP, parseWord } from "./flags.js";
import { columns, figure, print, withFlags } from "./terminal.js";

type Flags = InputSettings & { json?: boolean; table?: string; boundary?: Boundary; values?: boolean };

/** More labels than these are listed only with --json. */
const LISTED_LABELS = 120;

export function addInfo(program: Command): void {
  const command = program
    .command("info")
    .description("say what a file holds, and what it would be taken for")
    .argument("<input>", INPUT_HELP)
    .option("--json", "print the report as JSON")
    .option("--table <file>", "write each label's size, centroid and neighbours as CSV")
    .option("--boundary <walls>", "for --table: neumann or periodic (default: neumann)", parseWord)
    .option("--values", "read the values of an OME-Zarr store too");
  addInputFlags(command).action(info);
}

async function info(input: string, { json, table, boundary, values, ...settings }: Flags): Promise<void> {
  const [{ describeFile }, { sizeOf }, { isZarr }] = await Promise.all([
    import("../node/files/info-file.js"),
    import("../node/files/input.js"),
    import("../node/zarr/store.js"),
  ]);
  const { member, maxBytes: _maxBytes, ...ofValues } = settings;
  // A store may be larger than memory, so its values are read only if they are asked about.
  if (isZarr(input) && !values && table === undefined && Object.keys(ofValues).length === 0) {
    const [{ zarrFacts }, { about }] = await Promise.all([import("../node/zarr/files.js"), import("../io/format.js")]);
    const facts = await about(`cannot read ${input}`, () => zarrFacts(input, { member }));
    const rows = {
      format: `${facts.format} ${facts.version}, ${facts.type}`,
      axes: facts.axes.join(", "),
      layers: facts.layers > 1 ? String(facts.layers) : undefined,
      size: sizeOf({ ...facts, metadata: { unit: facts.unit } }),
      origin: facts.orientation && vector(facts.orientation.origin),
      chunks: facts.chunks.toReversed().join(" × "),
      levels: String(facts.levels),
      values: "not read; --values reads them",
    };
    print(json ? JSON.stringify(facts) : linesOf(rows).join("\n"));
    return;
  }
  const report = await describeFile({ input, table, boundary, settings });
  const worded = { ...report, description: withFlags(report.description), notes: report.notes?.map(withFlags) };
  const spacing = report.unit || report.spacing.some((step) => step !== 1) ? report.spacing : undefined;
  print(
    json
      ? JSON.stringify(worded)
      : inWords(worded, sizeOf({ shape: report.shape, spacing, metadata: { unit: report.unit } })),
  );
}

function vector(parts: readonly number[]): string {
  return `(${parts.map(figure).join(", ")})`;
}

function linesOf(rows: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(rows).flatMap(([name, value]) => (value ? [`${name.padEnd(12)}${value}`] : []));
}

function inWords(report: FileReport, size: string): string {
  const { format, type, bits, channels, orientation, min, max, kind, description, volume, labels = [] } = report;
  const { layers, symmetry, notes = [] } = report;
  const rows = {
    format: [format, bits ? `${bits}-bit` : type, ...(channels > 1 ? [`${channels} channels`] : [])].join(", "),
    layers: layers && `${layers.description}; this is --layer ${layers.shown}, of 0 to ${layers.count - 1}`,
    size,
    origin: orientation && `${vector(orientation.origin)} ${orientation.space ?? ""}`.trimEnd(),
    directions: orientation?.directions.map(vector).join(" "),
    values: Number(min) <= Number(max) ? `${figure(min)} to ${figure(max)}` : "none is finite",
    "taken as": kind ? description : `nothing yet: ${description}`,
    crystals: symmetry && `orientations are given; the symmetry is ${symmetry}`,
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
