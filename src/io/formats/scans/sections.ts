/** The scans of a folder as the serial sections of one volume, through which grains go on. */
import { FlowError } from "../../../core/errors.js";
import { product, spacingOf } from "../../../core/grid.js";
import { PhaseList } from "../../../crystals/orientations.js";
import { SCAN_BYTES_PER_CELL } from "../../../grains/scan.js";
import { ambiguous, type Contents, type Reading, type Stored } from "../../format.js";
import { withinLimit } from "../../samples.js";
import { grainsIn } from "./contents.js";

/** They are taken to be aligned, with their first points above each other. Their phases are matched by name. */
export async function grainsOfSections(
  names: readonly string[],
  read: (name: string) => Promise<Stored>,
  reading: Parameters<typeof grainsIn>[2] & Pick<Reading, "maxBytes">,
): Promise<Contents> {
  const first = await read(names[0]);
  const [cells, { section: _, ...metadata }] = [product(first.shape), first.metadata];
  withinLimit(names.length * cells * SCAN_BYTES_PER_CELL, reading);
  const [euler, phaseOfCell] = [new Float32Array(3 * names.length * cells), new Uint16Array(names.length * cells)];
  const [list, notes] = [new PhaseList(), new Set<string>()];
  for (const [z, name] of names.entries()) {
    const stored = await read(name);
    const { section } = stored.metadata;
    if (!section || stored.shape.length !== 2) throw ambiguous(`it holds scans, and ${name} is no scan of a plane`);
    if (gridInWords(stored) !== gridInWords(first))
      throw new FlowError(
        "INVALID_GRID",
        `${names[0]} has ${gridInWords(first)}, but ${name} has ${gridInWords(stored)}`,
      );
    const numbers = [0, ...section.phases.map((phase) => list.numberOf(phase) + 1)];
    for (let cell = 0; cell < cells; cell++) phaseOfCell[z * cells + cell] = numbers[Number(stored.data[cell])];
    euler.set(section.euler, 3 * z * cells);
    for (const note of stored.notes ?? []) notes.add(note);
  }
  const [y, x] = spacingOf(first);
  const volume = {
    shape: [names.length, ...first.shape],
    spacing: [x, y, x],
    shiftedRows: first.metadata.section?.shiftedRows,
  };
  notes.add(`its ${names.length} scans are sections, taken to be aligned and one cell apart; \`spacing\` says how far`);
  return grainsIn({ ...volume, euler, phaseOfCell, phases: list.phases, notes: [...notes] }, metadata, reading);
}

function gridInWords(stored: Stored): string {
  const { format, section } = stored.metadata;
  const steps = spacingOf(stored).map((step) => Number(step.toPrecision(4)));
  const kind = section?.shiftedRows ? ` with its ${section.shiftedRows} rows shifted` : "";
  return `${stored.shape.toReversed().join(" × ")} cells of ${steps.reverse().join(" × ")}${kind} as ${format}`;
}
