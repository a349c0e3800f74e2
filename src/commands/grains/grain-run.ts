/** What the run of a map of grains adds to the library's flow: notes on the map, and finer cells for its thin parts. */
import { type Grid, product } from "../../core/grid.js";
import { positiveInteger } from "../../core/options.js";
import { thinnestKept } from "../../flows/multiphase/plan.js";
import type { LabelOptions, LabelResult } from "../../flows/types.js";
import { Inspection } from "../../grains/inspect.js";
import { Subdivision } from "../../grains/subdivide.js";
import type { Subject } from "../../io/interpret/subject.js";
import { chooseBackend } from "../../kernels/choose.js";
import { checkMemory } from "../../kernels/machine.js";
import type { Specimen } from "./grain-settings.js";

type Note = (note: string) => void;

/** The least that a flow of labels needs. */
const BYTES_PER_CELL = 24;

export class GrainRun {
  /** For the library. */
  readonly options: LabelOptions;
  private readonly refine: number;
  private readonly subdivision?: Subdivision;

  constructor(
    private readonly specimen: Specimen,
    { refine = 1, ...options }: LabelOptions & { refine?: number },
  ) {
    positiveInteger(refine, "`refine`");
    this.options = { ...options, ...specimen.material };
    this.refine = refine;
    if (refine > 1) this.subdivision = new Subdivision(specimen.subject.grid, refine);
  }

  /** The map that flows. */
  start(): Grid {
    const { subdivision, specimen, options } = this;
    if (!subdivision) return specimen.subject.grid;
    // The flow would refuse a job that is too large only after the finer map has taken its share.
    const host = BYTES_PER_CELL * product(subdivision.box.shape);
    checkMemory({ host, workspace: 0, block: 0 }, chooseBackend(options.backend), options.maxMemory);
    return subdivision.fine();
  }

  /** With its labels on the cells of the input. Its volumes and neighbours are those of the finer cells. */
  onInput(frame: LabelResult): LabelResult {
    return this.subdivision ? { ...frame, labels: this.subdivision.merged(frame.labels) } : frame;
  }

  /** Notes what looks wrong in the map, and returns the warning about parts that are too thin for the step, if any are. */
  inspect(isDrawn: boolean, onNote?: Note): string | undefined {
    const { specimen, options, refine } = this;
    const { grid } = specimen.subject;
    const inspection = new Inspection(grid, { boundary: options.boundary, frozen: options.frozen });
    for (const note of inspection.notes()) onNote?.(note);
    const onZero = isDrawn && specimen.background === undefined && inspection.backgroundNote();
    if (onZero) onNote?.(onZero);
    if (options.time === 0) return;
    const onParticles = inspection.particlesNote(refine);
    if (onParticles) onNote?.(onParticles);

    const box = this.subdivision?.box ?? grid;
    const thinnest = thinnestKept(grid.data, box, options);
    return inspection.thinParts(thinnest, (width) => {
      // A given step would diffuse as far on finer cells.
      const usual = thinnestKept(grid.data, box, { ...options, timeStep: undefined });
      const finer = Math.ceil((refine * usual) / width);
      const remedies = [
        options.timeStep !== undefined && "leave out `timeStep`",
        (finer > refine || options.timeStep === undefined) && `use \`refine: ${Math.max(finer, refine + 1)}\``,
      ];
      return remedies.filter(Boolean).join(" and ");
    });
  }
}

/** A drawing of boundaries is taken for a mask, whose thin lines vanish at once. */
export function noteDrawnLines({ kind, grid }: Subject, onNote?: Note): void {
  const note = kind === "mask" && grid.shape.length === 2 && onNote && new Inspection(grid).linesNote();
  if (note) onNote(note);
}
