import type { Command } from "commander";
import { counted } from "../core/words.js";
import type { BlockOption } from "../node/blocks/choice.js";
import type { SmoothJob, SmoothSummary } from "../node/files/smooth-file.js";
import { addBlockFlags, dividedIfNeeded } from "./blocks.js";
import {
  addInputFlags,
  addMachineFlags,
  addOutputFlags,
  INPUT_HELP,
  type OutputFlags,
  parseLabels,
  parseLength,
  parseSpacing,
  parseWord,
} from "./flags.js";
import { withProgress } from "./progress.js";
import { change, figure, note, print } from "./terminal.js";

type Flags = SmoothJob["settings"] & OutputFlags & BlockOption & { output: string; redis?: string };

export function addSmooth(program: Command): void {
  const command = program
    .command("smooth")
    .description("smooth a mask or labels, and keep each one's volume, bodies and holes")
    .argument("<input>", INPUT_HELP)
    .optionsGroup("Output:")
    .requiredOption("-o, --output <file>", "the result, of the input's kind (required)");
  addBlockFlags(addSmoothFlags(addOutputFlags(command))).action(smooth);
}

export function addSmoothFlags(command: Command): Command {
  command
    .optionsGroup("Smoothing:")
    .option(
      "--radius <length>",
      "the size of the features to remove, in the file's unit (default: 2 cells)",
      parseLength,
    )
    .option(
      "--keep-volume <which>",
      "total, each or false",
      (which) => parseWord(which) !== "false" && parseWord(which),
    )
    .option("--no-keep-volume", "let shapes shrink as they are smoothed")
    .option("--max-shift <length>", "the most that a label may move (default: the radius; inf lifts it)", (text) =>
      /^\s*(inf(inity)?|∞)\s*$/i.test(text) ? Infinity : parseLength(text),
    )
    .option("--only <labels>", "the labels to smooth, by id or name", parseLabels)
    .option("--lock <labels>", "labels whose cells stay exactly as they are", parseLabels)
    .option("--resample <x,y,z>", "the spacing of the result, or one length for all axes", parseSpacing)
    .option("--boundary <walls>", "neumann or periodic (default: neumann)", parseWord);
  return addInputFlags(addMachineFlags(command));
}

async function smooth(
  input: string,
  { output, format, plot, csv, mesh, json, quiet, redis, ...settings }: Flags,
): Promise<void> {
  const { smoothFile } = await import("../node/files/smooth-file.js");
  const job = { input, output, format, plot, csv, mesh, settings };
  const summary = await dividedIfNeeded({ command: "smooth", ...job }, { redis, quiet }, () =>
    quiet ? smoothFile(job) : withProgress((onProgress) => smoothFile(job, { onProgress, onNote: note })),
  );
  if (summary) print(json ? JSON.stringify(summary) : smoothingInWords(summary));
}

export function smoothingInWords(summary: SmoothSummary): string {
  const { radius, changed, labels, volume, worst, specksRemoved, pitsRemoved } = summary;
  const words = [
    summary.layers && `${summary.layers.length} layers`,
    `radius ${figure(radius)}`,
    `${changed} cells changed`,
    labels && change("labels", labels),
    change("volume", volume),
    `${counted(specksRemoved, "speck")} and ${counted(pitsRemoved, "pit")} removed`,
    worst &&
      `most changed: label ${worst.label}${worst.name ? ` (${worst.name})` : ""}, ` +
        `Dice ${worst.dice.toFixed(3)}, moved by ${figure(worst.hausdorff)}`,
  ];
  return words.filter(Boolean).join("; ");
}
