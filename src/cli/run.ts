import { existsSync } from "node:fs";
import type { Command } from "commander";
import { FlowError } from "../core/errors.js";
import type { BlockOption } from "../node/blocks/choice.js";
import type { FileJob, FileSettings, Summary } from "../node/files/run-file.js";
import { AbortError } from "../run/abort.js";
import { addBlockFlags, dividedIfNeeded } from "./blocks.js";
import { addFlowFlags, addOutputFlags, INPUT_HELP, type OutputFlags, parseNumber } from "./flags.js";
import { addGrainFlags, parseBackground } from "./grain-flags.js";
import { exitCodeOf, interruption } from "./interruption.js";
import { withProgress } from "./progress.js";
import { change, figure, note, print, withFlags } from "./terminal.js";

interface Flags
  extends Omit<FileSettings, "checkpoint">,
    OutputFlags,
    BlockOption,
    Pick<FileJob, "charts" | "frames" | "colourBy"> {
  redis?: string;
  checkpoint?: string;
  checkpointEvery?: number;
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("evolve a mask, a field or labels by mean curvature")
    .argument("<input>", INPUT_HELP)
    .optionsGroup("Output:")
    .option("-o, --output <file>", "the result, of the input's kind")
    .option("--every <time>", "the time between the frames of --plot, --csv, --charts and --frames", parseNumber)
    .option("--frames <pattern>", "a grid or a mesh for each frame, such as frame-%04d.npy, or NAME.pvd")
    .option("--charts <file>", "the growth of grains and their distributions: .svg or .png")
    .option("--colour-by <what>", "label, or the direction of the crystals along x, y or z")
    .option("--background <label>", "what plots and meshes leave out, or none (default: 0)", parseBackground);
  addOutputFlags(command)
    .option("--checkpoint <file>", "save the run there as it goes, and go on from there")
    .option("--checkpoint-every <steps>", "the steps between checkpoints (default: 5 seconds)", parseNumber);
  addBlockFlags(addGrainFlags(addFlowFlags(command))).action(run);
}

async function run(input: string, flags: Flags): Promise<void> {
  const {
    output,
    format,
    plot,
    csv,
    mesh,
    charts,
    frames,
    colourBy,
    json,
    quiet,
    redis,
    checkpoint: path,
    checkpointEvery: everySteps,
    ...rest
  } = flags;
  if (everySteps !== undefined && path === undefined) {
    throw new FlowError("INVALID_OPTION", "--checkpoint-every needs --checkpoint FILE");
  }
  const settings = { ...rest, ...(path !== undefined && { checkpoint: { path, everySteps } }) };
  const job = { input, output, format, plot, csv, mesh, charts, frames, colourBy, settings };
  const onNote = quiet ? undefined : note;
  // With no checkpoint there is nothing to save, and a signal ends the process at once.
  const signal = path === undefined ? undefined : interruption();
  if (path !== undefined && existsSync(path)) onNote?.(`going on from ${path}`);

  const { runFile } = await import("../node/files/run-file.js");
  try {
    const summary = await dividedIfNeeded({ command: "run", ...job }, { redis, quiet }, () =>
      quiet
        ? runFile(job, { signal })
        : withProgress((show) =>
            runFile(job, { signal, onNote, onProgress: (progress) => show(progress, settings.time) }),
          ),
    );
    if (!summary) return;
    if (summary.warning) note(`warning: ${summary.warning}`);
    const isFallback =
      summary.backend !== "native" && (flags.backend ?? (process.env.MCFLOW_BACKEND || "auto")) === "auto";
    if (isFallback) onNote?.(`ran on ${summary.backend}, since the native addon did not load; mcflow doctor says why`);
    print(
      json ? JSON.stringify({ ...summary, warning: summary.warning && withFlags(summary.warning) }) : inWords(summary),
    );
  } catch (error) {
    if (!(error instanceof AbortError && path !== undefined)) throw error;
    note(existsSync(path) ? `interrupted; the same command goes on from ${path}` : "interrupted before the first step");
    process.exitCode = exitCodeOf(error);
  }
}

export function inWords({ time, steps, extinct, backend, volume, labels, estimatedError, layers }: Summary): string {
  return [
    layers && `${layers.length} layers`,
    `time ${figure(time)} in ${steps} steps on ${backend}`,
    labels && change("labels", labels),
    change("volume", volume),
    estimatedError !== undefined && `estimated error ${estimatedError.toPrecision(2)}`,
    extinct && "no boundary is left",
  ]
    .filter(Boolean)
    .join("; ");
}
