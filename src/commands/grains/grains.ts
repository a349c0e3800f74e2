/** `mcflow grains`: from a scan to the map of its grains. */
import { FlowError } from "../../core/errors.js";
import { counted } from "../../core/words.js";
import { isCubic } from "../../crystals/symmetry.js";
import { USUAL_THRESHOLD } from "../../grains/scan.js";
import { NO_SCAN } from "../../io/decode.js";
import { metadataOf } from "../../io/format.js";
import { phasesOf } from "../../io/interpret/report.js";
import { readChecks } from "../../io/read-grid.js";
import { machineChecks } from "../../segmentation/input.js";
import type { Command, Context } from "../command.js";
import { nameOfInput } from "../files.js";
import { type Input, readLayers } from "../input.js";
import { checkDistinct } from "../losses.js";
import { filesAmong, split } from "../options/option.js";
import { openOutputs } from "../recording.js";
import { phaseInWords } from "../words.js";
import {
  type GrainsSettings,
  type GrainsSummary,
  grainsOptions,
  readingOptions,
  type ScanSettings,
} from "./grains-options.js";
import { Lineage } from "./lineage.js";
import { checkCrystalOutputs, checkMaterialFlag, writeResults, writeTable } from "./outputs.js";

export const grainsCommand: Command<GrainsSettings, GrainsSummary> = {
  name: "grains",
  description: "find the grains of an EBSD scan, each with its phase and mean orientation",
  inputs: {
    scan: ".ang, .ctf or .cpr, a folder of such sections, or a DREAM.3D or Neper file with orientations for its cells",
  },
  options: grainsOptions,
  checks: { ...readChecks, ...machineChecks },
  check: checkMaterialFlag,

  async whole([path], settings, context) {
    const { files } = context;
    const [reading, { output, ...others }] = split(settings, readingOptions);
    const written = filesAmong(others, grainsOptions, "output").map(([, name]) => name);
    checkDistinct(files, [path], output, written);
    const input = await readScan(path, reading, context);
    const [subject] = input.subjects;
    const { grid } = subject;
    const { orientations, scan } = metadataOf(grid);
    if (!orientations || !scan) throw noScan(path);
    const { unindexed, pores, small } = scan;
    context.holdings?.check();
    await input.checkOutput(output, settings.format);
    await checkCrystalOutputs(files, settings, grid);

    const phases = phasesOf(grid) ?? [];
    const style = {
      orientations,
      colourBy: settings.colourBy,
      twins: phases.some(({ symmetry }) => isCubic(symmetry)),
    };
    for (const recorder of await openOutputs(files, settings, subject, undefined, style)) {
      recorder.add({ time: 0, labels: grid });
      await recorder.finish();
    }
    await writeTable(files, settings, grid, new Lineage(orientations));
    await writeResults(input, settings, [grid], context);
    return { grains: orientations.euler.size, phases, cells: { unindexed, pores, small } };
  },

  inWords: ({ grains, phases }) =>
    phases.length > 1 ? `${counted(grains, "grain")}: ${phases.map(phaseInWords).join("; ")}` : phaseInWords(phases[0]),
};

/** A threshold asks a file that has grains of its own for those of its cells. */
function readScan(path: string, settings: ScanSettings, context: Context): Promise<Input> {
  return readLayers(path, { threshold: USUAL_THRESHOLD, ...settings }, context).catch((error) => {
    throw error instanceof FlowError && error.message.includes(NO_SCAN) ? noScan(path) : error;
  });
}

function noScan(path: string): FlowError {
  const remedy = "if it is a map of grains already, mcflow run with --time 0 writes the same outputs";
  return new FlowError("UNSUPPORTED_FILE", `${nameOfInput(path)} is no scan: ${NO_SCAN}; ${remedy}`);
}
