import type { Command } from "commander";
import { counted } from "../core/words.js";
import type { MeshJob, MeshSummary } from "../node/files/mesh-file.js";
import { addInputFlags, addMachineFlags, INPUT_HELP, parseLabels, parseLength, parseWord } from "./flags.js";
import { parseBackground } from "./grain-flags.js";
import { withProgress } from "./progress.js";
import { note, print } from "./terminal.js";

type Flags = MeshJob["settings"] & { output: string; format?: string; json?: boolean; quiet?: boolean };

export function addMesh(program: Command): void {
  const command = program
    .command("mesh")
    .description("make the surfaces or outlines of a mask, labels or probabilities")
    .argument("<input>", INPUT_HELP)
    .optionsGroup("Output:")
    .requiredOption("-o, --output <file>", ".stl, .ply, .obj or .glb in 3D, .geojson or .svg in 2D (required)")
    .option("--format <ending>", "of standard output, which is -o -", parseWord)
    .option("--json", "print the summary as JSON")
    .option("-q, --quiet", "print no notes and no progress");
  addMeshFlags(command).action(mesh);
}

export function addMeshFlags(command: Command): Command {
  command
    .option("--split", "write NAME-LABEL.ext for each label")
    .optionsGroup("Surfaces:")
    .option("--radius <length>", "the size of the noise to remove (default: 0, only the cells' steps)", parseLength)
    .option("--simplify <length>", "fewer triangles or points, within this of the full surface", parseLength)
    .option("--only <labels>", "the labels to write, by id or name", parseLabels)
    .option("--background <label>", "the label to leave out, or none (default: 0)", parseBackground);
  return addInputFlags(addMachineFlags(command));
}

async function mesh(input: string, { output, format, json, quiet, ...settings }: Flags): Promise<void> {
  const { meshFile } = await import("../node/files/mesh-file.js");
  const job = { input, output, format, settings };
  const summary = await (quiet
    ? meshFile(job)
    : withProgress((onProgress) => meshFile(job, { onProgress, onNote: note })));
  print(json ? JSON.stringify(summary) : meshInWords(summary));
}

export function meshInWords(summary: MeshSummary): string {
  const labels = Object.values(summary.labels);
  const unit = labels[0]?.points === undefined ? "triangles" : "points";
  const count = labels.reduce((sum, label) => sum + (label[unit] ?? 0), 0);
  const files = ![1, 2].includes(summary.files.length) ? `${summary.files.length} files` : summary.files.join(" and ");
  return `${counted(labels.length, "label")}, ${count} ${unit}, in ${files}`;
}
