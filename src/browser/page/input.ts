/** An open file, as the commands read it. */
import { mesh } from "../../async.js";
import { noteDrawnLines } from "../../commands/grains/grain-run.js";
import { readLayers } from "../../commands/input.js";
import { nameOf } from "../../commands/memory.js";
import { checkDeclared } from "../../commands/options/option.js";
import { inputOptions } from "../../commands/options/shared.js";
import { FlowError } from "../../core/errors.js";
import { type Field, type Grid, product, spacingOf } from "../../core/grid.js";
import { toMask } from "../../core/mask.js";
import { type Label, surveyLabels } from "../../core/region.js";
import type { Wall } from "../../core/walls.js";
import { Inspection } from "../../grains/inspect.js";
import { metadataOf } from "../../io/format.js";
import { usualEnding } from "../../io/formats/table.js";
import { isMedical, unitOf } from "../../io/geometry.js";
import { type Legend, legendOf } from "../../io/interpret/legend.js";
import { segmentationOf, usualRadius } from "../../io/interpret/segmentation.js";
import type { Subject } from "../../io/interpret/subject.js";
import { readChecks } from "../../io/read-grid.js";
import { idOf } from "../../labels/table.js";
import { type Body, bodiesOf, colourOf } from "../../render/bodies.js";
import type { Colour } from "../../render/colours.js";
import type { Frame } from "../../render/frame.js";
import { resultOnPool } from "../../run/evolve.js";
import { compare } from "../../run/smooth.js";
import type { Change } from "../../segmentation/types.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { withArguments } from "./commands.js";
import type { Typed } from "./fields.js";
import { partsOfName } from "./names.js";
import type { Task } from "./tasks.js";

/** A layer at some stage of its smoothing or its flow. */
export interface Stage {
  /** The labels, or a mask of 0 and 1. */
  cells: Grid;
  /** Where the boundary is known more finely than the cells. */
  field?: Field;
}

export function stageOf(frame: Frame): Stage {
  return "field" in frame ? { cells: toMask(frame.field), field: frame.field as Field } : { cells: frame.labels };
}

/** A label of one layer. Two layers may use one value. */
export type Segment<Shape = unknown> = Body<Shape> & { layer: Layer };

export function isSame(one: Segment, other: Segment | undefined): boolean {
  return one.layer === other?.layer && one.label === other.label;
}

/** One time point or layer of segments, and usually all of a file. */
export class Layer {
  readonly start: Stage;
  /** The value that is not drawn. Grains may count from 0, and then there is none. */
  readonly background: Label | null;
  private readonly legend: Legend;
  private readonly colours = new Map<Label, Colour>();

  constructor(
    readonly subject: Subject,
    private readonly walls?: Wall[],
  ) {
    const { kind, grid } = subject;
    this.start = stageOf(kind === "field" ? { time: 0, field: subject.grid } : { time: 0, labels: grid });
    this.legend = legendOf(kind === "mask" ? subject.source : grid);
    const isGrain = kind === "labels" && !isMedical(grid) && new Inspection(grid, {}).backgroundNote();
    this.background = (kind === "labels" ? metadataOf(grid).background : 0) ?? (isGrain ? null : 0);
  }

  /** The value of a segment's cells. A mask has 1 for the label of its file. */
  valueOf({ label }: Segment): Label {
    return this.subject.kind === "labels" ? (label as Label) : 1;
  }

  /** Undefined for the background. */
  readonly colourOf = (value: Label): Colour | undefined => {
    if (idOf(value) === this.background) return undefined;
    const colour = this.colours.get(value) ?? colourOf(this.segmentsOf(new Map([[value, undefined]]))[0]);
    this.colours.set(value, colour);
    return colour;
  };

  async changesTo({ cells }: Stage, signal: AbortSignal): Promise<Segment<Change>[]> {
    return this.segmentsOf(await compare(this.start.cells, cells, { signal, background: this.background }));
  }

  async surfacesOf(stage: Stage, signal: AbortSignal): Promise<Segment<Mesh>[]> {
    const { subject, background, walls: boundary } = this;
    if (stage.field) return this.segmentsOf(new Map([[1, await mesh(stage.field, { signal })]]));
    const grid = stage === this.start ? segmentationOf(subject, "", "mesh").grid : stage.cells;
    const options = { signal, background, boundary };
    return this.segmentsOf(await resultOnPool({ kind: "surfaces", grid, options, framed: false }));
  }

  /** Gives each label the id, the name and the colour that it has in the file. */
  private segmentsOf<Shape>(shapes: ReadonlyMap<Label, Shape>): Segment<Shape>[] {
    const own = this.subject.kind === "mask" ? this.subject.label : undefined;
    const byId = new Map(Array.from(shapes, ([label, shape]) => [idOf(own ?? label), shape]));
    return bodiesOf(byId, this.legend).map((body) => ({ ...body, layer: this }));
  }
}

export class Input {
  readonly name: string;
  /** The first layer's cells. All have the same box. */
  readonly box: Grid;
  readonly unit: string;
  readonly nameParts: [stem: string, ending: string];

  static read(files: readonly File[], reading: Typed, task: Task): Promise<Input> {
    const notes: string[] = [];
    const [command, watcher] = [{ inputs: { input: "" }, options: inputOptions }, { onNote: notes.push.bind(notes) }];
    return withArguments(command, { files, options: reading }, task, watcher, async ({ inputs, options, context }) => {
      const [name] = inputs;
      if (/\.dream3d$/i.test(name)) {
        const remedy = "convert it with mcflow run IN --time 0 -o OUT.nrrd";
        throw new FlowError("UNSUPPORTED_FILE", `cannot read ${name}: the page reads no HDF5; ${remedy}`);
      }
      checkDeclared(options, inputOptions, readChecks);
      const { subjects, along, walls } = await readLayers(name, options, context);
      const axes = subjects[0].grid.shape.length;
      if (axes < 2 || axes > 3) {
        const remedy = "`axes` says which are time or channels";
        throw new FlowError("UNSUPPORTED_FILE", `${name}: the page shows 2 or 3 axes, and this has ${axes}; ${remedy}`);
      }
      if (reading.as === undefined) noteDrawnLines(subjects[0], context.onNote);
      const boundary = walls<Wall[]>(undefined);
      const layers = subjects.map((subject) => new Layer(subject, boundary));
      return new Input(files, reading, layers, along === "L", notes);
    });
  }

  private constructor(
    readonly files: readonly File[],
    readonly reading: Typed,
    readonly layers: readonly Layer[],
    /** Whether its layers are segments that overlap, and not time points. */
    readonly isOverlaid: boolean,
    readonly notes: readonly string[],
  ) {
    this.name = nameOf(files);
    this.box = layers[0].start.cells;
    const { grid } = layers[0].subject;
    this.unit = unitOf(grid) ?? (isMedical(grid) ? "mm" : "");
    this.nameParts = partsOfName(this.name, usualEnding(metadataOf(grid).format));
  }

  get isFlat(): boolean {
    return this.box.shape.length === 2;
  }

  has(kind: Subject["kind"]): boolean {
    return this.layers.some(({ subject }) => subject.kind === kind);
  }

  /** The options by which a result is taken for what it is, whatever is left in it. */
  get meaningOfResults(): Typed {
    const [{ subject }, other] = this.layers;
    if (other) return {};
    if (subject.kind === "labels") return { as: "labels" };
    return { as: "mask", inside: subject.kind === "field" ? "dark" : (this.reading.inside ?? subject.side) };
  }

  /** The command's, rounded. */
  get usualRadius(): number {
    const radius = usualRadius(this.box);
    const [round, finer] = [1, 2].map((digits) => Number(radius.toPrecision(digits)));
    return Math.abs(round / radius - 1) < 0.1 ? round : finer;
  }

  /** Half the life of a ball of the shape's volume, or several lives of a grain of the mean volume. */
  get usualTime(): number {
    const { box } = this;
    const sizes = Array.from(surveyLabels(box), ([label, { cells }]) => (label ? cells : 0)).filter(Boolean);
    const count = sizes.reduce((sum, cells) => sum + cells, 0);
    const axes = box.shape.length;
    const volume = (Math.max(count, 1) * product(spacingOf(box))) / Math.max(sizes.length, 1);
    const life = (volume / (axes === 2 ? Math.PI : (4 * Math.PI) / 3)) ** (2 / axes) / (2 * (axes - 1));
    const isPartition = this.has("labels") && count > 0.8 * box.data.length;
    return Number(((isPartition ? 8 : 0.5) * life).toPrecision(2));
  }
}
