/** The crystals of a run of grains: where they come from, and what the flow is told of them. */
import { describe, FlowError } from "../../core/errors.js";
import type { Grid } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { CrystalMap } from "../../crystals/crystal-map.js";
import type { Orientations } from "../../crystals/orientations.js";
import { isCubic, type Symmetry } from "../../crystals/symmetry.js";
import { about, metadataOf } from "../../io/format.js";
import { innerEndingOf } from "../../io/formats/table.js";
import { type Files, readOneGrid } from "../files.js";
import type { GrainSettings } from "./options.js";

/** In bytes: some five million rows. */
const LARGEST_TABLE = 2 ** 28;

/** Where the files that the settings name are read. */
export interface SettingsSource {
  files: Files;
  input: string;
  maxBytes?: number;
  onNote?: (note: string) => void;
}

export function readTable<T>(
  files: Files,
  option: string,
  path: string,
  read: (readers: typeof import("./grain-tables.js"), bytes: Uint8Array) => T,
): Promise<T> {
  return about(`\`${option}\` ${path}`, async () =>
    read(await import("./grain-tables.js"), await files.read(path, LARGEST_TABLE)),
  );
}

function asksForCrystals({ orientations, symmetry, cutoff, twins, mobilityLaw }: GrainSettings): boolean {
  return (orientations ?? symmetry ?? cutoff ?? mobilityLaw ?? (twins || undefined)) !== undefined;
}

/** Those of the file that `orientations` names, or else the map's own, if it has any. */
export async function readCrystals(
  settings: GrainSettings,
  grid: Grid,
  source: SettingsSource,
): Promise<Orientations | undefined> {
  const { files, input } = source;
  const { orientations: path = input, symmetry } = settings;
  const isOwn = files.placeOf(path) === files.placeOf(input);
  const found = isOwn ? metadataOf(grid).orientations : await crystalsOfFile(path, source);
  if (!found) {
    if (!asksForCrystals(settings)) return undefined;
    throw new FlowError("INVALID_OPTION", `${path} holds no orientations; name a table of them with \`orientations\``);
  }
  if (symmetry) return withSymmetry(found, symmetry);
  if (found.symmetry) return found;
  const allowed = "cubic, hexagonal, none or a Laue class such as 4/mmm";
  throw new FlowError("INVALID_OPTION", `\`orientations\` needs \`symmetry\`, which is ${allowed}`);
}

async function crystalsOfFile(path: string, { files, maxBytes }: SettingsSource): Promise<Orientations | undefined> {
  if (!innerEndingOf(path)?.format.hasCrystals && !/\.(h5|hdf5)(\.gz)?$/i.test(path))
    return readTable(files, "orientations", path, (read, bytes) => read.orientationsIn(bytes));
  const { orientations, scan } = metadataOf(await readOneGrid(files, path, { maxBytes }));
  if (!scan) return orientations;
  const cause = `${path} is a scan, whose grains have no ids until they are found`;
  throw new FlowError("INVALID_OPTION", `${cause}; give \`orientations\` the table that mcflow grains wrote of it`);
}

function withSymmetry({ euler, phases }: Orientations, symmetry: Symmetry): Orientations {
  const renewed = phases && new Map(Array.from(phases, ([label, phase]) => [label, { ...phase, symmetry }]));
  return { euler, symmetry, ...(renewed && { phases: renewed }) };
}

/** The labels of the phase of that name, in any case. */
export function labelsOfPhase(crystals: Orientations | undefined, name: string): Label[] {
  const plain = (text: string): string =>
    text
      .normalize("NFKC")
      .replace(/\p{Cc}/gu, "")
      .trim()
      .toLowerCase();
  const wanted = plain(name);
  return [...(crystals?.phases ?? [])].flatMap(([label, phase]) => (plain(phase.name) === wanted ? label : []));
}

/** The flow's `orientations`. Those of a scan always set its boundaries, and any others when a setting asks for that. */
export function orientationsOfFlow(
  crystals: Orientations,
  settings: GrainSettings,
  { grid, grains }: { grid: Grid; grains: readonly Label[] },
  { input, onNote }: SettingsSource,
): Orientations | undefined {
  const { orientations: path = input, cutoff, mobilityLaw, twins } = settings;
  if (!asksForCrystals(settings) && !metadataOf(grid).scan) {
    onNote?.(`all boundaries are alike, though ${input} holds orientations; \`orientations: "${input}"\` uses them`);
    return undefined;
  }
  const { euler, phases } = crystals;
  const lacking = grains.filter((label) => !euler.has(label)).sort((one, other) => (one < other ? -1 : 1));
  if (lacking.length > 0) {
    const which = lacking.length > 1 ? `${lacking.length} labels, ${describe(lacking)}` : `the label ${lacking[0]}`;
    const remedy = "what is no grain belongs under `fill` or `frozen`";
    throw new FlowError(
      "INVALID_OPTION",
      `${path} has no row for ${which}: every grain needs an orientation, and ${remedy}`,
    );
  }
  const map = new CrystalMap(crystals);
  const moving = [...new Set(grains.flatMap((label) => map.of(label)?.phase ?? []))];
  if (twins && !moving.some(({ symmetry }) => isCubic(symmetry)))
    onNote?.("`twins` changes nothing: it is for cubic phases, and no grain that moves is of one");
  if (moving.length > 1) {
    const names = describe(moving.map(({ name }) => name));
    onNote?.(
      `the phases ${names} grow into each other as grains do; \`frozen\` with the name of one keeps it as it is`,
    );
  }
  return {
    euler,
    symmetry: crystals.symmetry,
    ...(map.phases.length > 1 && { phases }),
    ...(cutoff !== undefined && { cutoff }),
    ...(mobilityLaw !== undefined && { mobility: mobilityLaw }),
  };
}
