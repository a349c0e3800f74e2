import type { Command } from "commander";
import type { Report } from "../io/interpret/report.js";
import type { InputSettings } from "../node/files/input.js";
import { addInputFlags } from "./flags.js";
import { columns, figure, print } from "./terminal.js";

/** More labels than these are listed only with --json. */
const LISTED_LABELS = 120;

export function addInfo(program: Command): void {
  const command = program
    .command("info")
    .description("say what a file holds, and what it would be taken for")
    .argument("<input>", "PNG, JPEG, TIFF, NIfTI, NRRD, NPY or NPZ")
    .option("--json", "print the report as JSON");
  addInputFlags(command).action(info);
}

async function info(input: string, { json, ...settings }: InputSettings & { json?: boolean }): Promise<void> {
  const [{ readInput, sizeOf }, { reportOn }, { about }] = await Promise.all([
    import("../node/files/input.js"),
    import("../io/interpret/report.js"),
    import("../io/format.js"),
  ]);
  const stored = await readInput(input, settings);
  const { as, inside, level } = settings;
  const report = await about(input, () => reportOn(stored, { as, inside, level }));
  print(json ? JSON.stringify(report) : inWords(report, sizeOf(stored)));
}

function inWords(report: Report, size: string): string {
  const { format, type, bits, channels, orientation, min, max, kind, description, volume, labels = [] } = report;
  const vector = (parts: readonly number[]): string => `(${parts.map(figure).join(", ")})`;
  const rows = {
    format: [format, bits ? `${bits}-bit` : type, ...(channels > 1 ? [`${channels} channels`] : [])].join(", "),
    size,
    origin: orientation && `${vector(orientation.origin)} ${orientation.space ?? ""}`.trimEnd(),
    directions: orientation?.directions.map(vector).join(" "),
    values: min <= max ? `${figure(min)} to ${figure(max)}` : "none is finite",
    "taken as": kind ? description : `nothing yet: ${description}`,
    volume: volume === undefined ? undefined : figure(volume),
    labels:
      labels.length > 0 ? `${labels.length}${labels.some(({ id }) => id === 0) ? ", 0 among them" : ""}` : undefined,
  };
  const lines = Object.entries(rows).flatMap(([name, value]) => (value ? [`${name.padEnd(12)}${value}`] : []));
  if (labels.length > 0) lines.push("", columns("id", "cells", "volume"));
  for (const { id, cells, volume, name, colour } of labels.slice(0, LISTED_LABELS)) {
    lines.push(`${columns(id, cells, figure(volume))}  ${name ?? (colour ? vector(colour) : "")}`.trimEnd());
  }
  if (labels.length > LISTED_LABELS) lines.push(`and ${labels.length - LISTED_LABELS} more, which --json lists`);
  return lines.join("\n");
}
