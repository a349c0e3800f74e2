/** Reads what the settings of a run of grains name. */
import { describe, FlowError } from "../../core/errors.js";
import type { Boundary } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import type { Symmetry } from "../../crystals/symmetry.js";
import { about, metadataOf } from "../../io/format.js";
import type { LabelSubject } from "../../io/interpret/subject.js";
import { type Files, readOneGrid } from "../files.js";
import { KnownLabels, type Material, type Specimen, specimenOf } from "./grain-settings.js";
import type { Euler } from "./grain-tables.js";
import type { GrainSettings } from "./options.js";

/** In bytes: some five million rows. */
const LARGEST_TABLE = 2 ** 28;
const MAP_WITH_ORIENTATIONS = /\.(dream3d|h5|hdf5|tesr)(\.gz)?$/i;

interface Reading {
  files: Files;
  input: string;
  boundary?: Boundary;
  maxBytes?: number;
  onNote?: (note: string) => void;
}

interface Orientations {
  euler: Map<Label, Euler>;
  symmetry?: Symmetry;
}

/** One specimen for each map of an input. */
export async function readSpecimens(
  subjects: readonly LabelSubject[],
  settings: GrainSettings,
  context: Reading,
): Promise<Specimen[]> {
  const known = new KnownLabels(subjects.map(({ grid }) => grid));
  const frozen = settings.frozen?.map((name) => known.present("frozen", name));
  // One command serves many scans, of which some have no unindexed cell.
  const missing = settings.fill?.map((name) => known.idOf("fill", name)) ?? [];
  const both = missing.find((label) => frozen?.includes(label));
  if (both !== undefined)
    throw new FlowError("CONFLICTING_OPTIONS", `\`fill\` and \`frozen\` both name the label ${both}`);
  const name = settings.background ?? metadataOf(subjects[0].grid).background;
  const background = name === "none" ? null : name === undefined ? name : known.idOf("background", name);

  const pairsOf = (option: "tension" | "mobility"): Promise<Material["tension"]> | number | undefined => {
    const value = settings[option];
    return typeof value === "string"
      ? table(context.files, option, value, (read, bytes) => read.pairsIn(bytes, option, known.all))
      : value;
  };
  const noGrains = new Set([...(frozen ?? []), ...missing]);
  const grains = [...known.all].filter((label) => !noGrains.has(label));
  const material: Material = {
    tension: await pairsOf("tension"),
    mobility: await pairsOf("mobility"),
    energy:
      settings.energy === undefined
        ? undefined
        : await table(context.files, "energy", settings.energy, (read, bytes) => read.energiesIn(bytes, known.all)),
    orientations: await readOrientations(settings, subjects[0], grains, context),
    frozen,
  };
  const how = { missing, splitIds: settings.splitIds, background, boundary: context.boundary };
  const specimens: Specimen[] = [];
  for (const subject of subjects) specimens.push(await specimenOf(subject, material, how, context.onNote));
  return specimens;
}

function table<T>(
  files: Files,
  option: string,
  path: string,
  read: (readers: typeof import("./grain-tables.js"), bytes: Uint8Array) => T,
): Promise<T> {
  return about(`\`${option}\` ${path}`, async () =>
    read(await import("./grain-tables.js"), await files.read(path, LARGEST_TABLE)),
  );
}

async function readOrientations(
  settings: GrainSettings,
  { grid }: LabelSubject,
  grains: readonly Label[],
  { files, input, maxBytes, onNote }: Reading,
): Promise<Material["orientations"]> {
  const { orientations: path = input, cutoff } = settings;
  const own = grid.metadata?.orientations as Orientations | undefined;
  if ([settings.orientations, settings.symmetry, cutoff].every((value) => value === undefined)) {
    if (own)
      onNote?.(
        `all boundaries are alike, though ${input} holds orientations; \`symmetry: "${own.symmetry ?? "cubic"}"\` uses them`,
      );
    return;
  }
  let found = own;
  if (files.placeOf(path) !== files.placeOf(input)) {
    found = MAP_WITH_ORIENTATIONS.test(path)
      ? ((await readOneGrid(files, path, { maxBytes })).metadata as { orientations?: Orientations }).orientations
      : await table(files, "orientations", path, (read, bytes) => ({ euler: read.orientationsIn(bytes) }));
  }
  if (!found)
    throw new FlowError("INVALID_OPTION", `${path} holds no orientations; name a table of them with \`orientations\``);
  const { euler } = found;
  const symmetry = settings.symmetry ?? found.symmetry;
  if (!symmetry) {
    throw new FlowError("INVALID_OPTION", "`orientations` needs `symmetry`, which is cubic, hexagonal or none");
  }
  const lacking = grains.filter((label) => !euler.has(label)).sort((one, other) => (one < other ? -1 : 1));
  if (lacking.length > 0) {
    const which = lacking.length > 1 ? `${lacking.length} labels, ${describe(lacking)}` : `the label ${lacking[0]}`;
    const remedy = "what is no grain belongs under `fill` or `frozen`";
    throw new FlowError(
      "INVALID_OPTION",
      `${path} has no row for ${which}: every grain needs an orientation, and ${remedy}`,
    );
  }
  return { euler, symmetry, ...(cutoff !== undefined && { cutoff }) };
}
