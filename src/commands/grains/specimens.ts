/** Reads what the settings of a run of grains name. */
import { FlowError } from "../../core/errors.js";
import type { Boundary } from "../../core/grid.js";
import type { Label } from "../../core/region.js";
import { metadataOf } from "../../io/format.js";
import type { LabelName } from "../../io/interpret/legend.js";
import type { LabelSubject } from "../../io/interpret/subject.js";
import { inUnitOf } from "../units.js";
import { labelsOfPhase, orientationsOfFlow, readCrystals, readTable, type SettingsSource } from "./crystals.js";
import { KnownLabels, type Material, type Specimen, specimenOf } from "./grain-settings.js";
import { type Heating, readTemperature } from "./heating.js";
import type { GrainSettings } from "./options.js";
import { fromSi, metresIn } from "./si.js";

/** One specimen for each map of an input. */
export async function readSpecimens(
  subjects: readonly LabelSubject[],
  settings: GrainSettings,
  context: SettingsSource & Partial<Heating> & { boundary?: Boundary },
): Promise<Specimen[]> {
  const [{ grid }, { files }] = [subjects[0], context];
  const known = new KnownLabels(subjects.map(({ grid }) => grid));
  const crystals = await readCrystals(settings, grid, context);
  // The name of a phase stands for all its grains.
  const labelsNamed = (names: LabelName[] = [], idOf: (name: LabelName) => Label): Label[] =>
    names.flatMap((name) => {
      const ofPhase = typeof name === "string" ? labelsOfPhase(crystals, name) : [];
      return ofPhase.length > 0 ? ofPhase.filter((label) => known.all.has(label)) : idOf(name);
    });
  // One command serves many scans, of which some have no unindexed cell.
  const missing = labelsNamed(settings.fill, (name) => known.idOf("fill", name));
  const still = labelsNamed(settings.frozen, (name) => known.present("frozen", name));
  if (metadataOf(grid).scan?.pores && ![...still, ...missing].includes(0)) still.push(0);
  const frozen = (settings.frozen ?? still[0]) === undefined ? undefined : still;
  const isFrozen = new Set(still);
  const both = missing.find((label) => isFrozen.has(label));
  if (both !== undefined)
    throw new FlowError("CONFLICTING_OPTIONS", `\`fill\` and \`frozen\` both name the label ${both}`);
  const name = settings.background ?? metadataOf(grid).background;
  const background = name === "none" ? null : name === undefined ? name : known.idOf("background", name);

  const pairsOf = (option: "tension" | "mobility"): Promise<Material["tension"]> | number | undefined => {
    const value = settings[option];
    return typeof value === "string"
      ? readTable(files, option, value, (read, bytes) => read.pairsIn(bytes, option, known.all))
      : value;
  };
  const noGrains = new Set([...still, ...missing]);
  const grains = [...known.all].filter((label) => !noGrains.has(label));
  const { energy } = settings;
  const radius = settings.nucleation?.radius;
  const nucleation = settings.nucleation && {
    ...settings.nucleation,
    radius: radius === undefined ? radius : inUnitOf(grid).convert(radius, "nucleation"),
  };
  const given: Material = {
    tension: await pairsOf("tension"),
    mobility: await pairsOf("mobility"),
    energy:
      typeof energy === "string"
        ? await readTable(files, "energy", energy, (read, bytes) => read.energiesIn(bytes, known.all))
        : energy === undefined
          ? undefined
          : new Map(grains.map((label) => [label, energy])),
    temperature: await readTemperature(settings.temperature, grid, context),
    activationEnergy: settings.activationEnergy,
    nucleation,
    orientations: crystals && orientationsOfFlow(crystals, settings, { grid, grains }, context),
    twins: settings.twins || undefined,
    frozen,
  };
  if (settings.units === "si" && given.mobility === undefined)
    context.onNote?.("without `mobility` it is 1 m⁴/(J·s), where a hot metal has some 1e-14");
  const material = settings.units === "si" ? fromSi(given, metresIn(grid), grid.shape.length) : given;
  const how = { crystals, missing, splitIds: settings.splitIds, background, boundary: context.boundary };
  const specimens: Specimen[] = [];
  for (const subject of subjects) specimens.push(await specimenOf(subject, material, how, context.onNote));
  return specimens;
}
