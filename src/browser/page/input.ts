/** A file as the page works on it. It is read, smoothed and written as the command line does. */
import { FlowError } from "../../core/errors.js";
import type { Field, Grid } from "../../core/grid.js";
import { toMask } from "../../core/mask.js";
import { checkOptions } from "../../core/options.js";
import type { Label } from "../../core/region.js";
import { decodeArrays } from "../../io/decode.js";
import { encodeFiles, writableName } from "../../io/encode.js";
import { about } from "../../io/format.js";
import { interpretLayers, layersOf } from "../../io/interpret/layers.js";
import { type Legend, legendOf } from "../../io/interpret/legend.js";
import { segmentationOf } from "../../io/interpret/segmentation.js";
import type { Subject } from "../../io/interpret/subject.js";
import { type ReadOptions, readChecks } from "../../io/read-grid.js";
import { type Body, bodiesOf, colourOf } from "../../render/bodies.js";
import { BACKGROUND_COLOUR, type Colour } from "../../render/colours.js";

/** The input at some stage of its smoothing or its flow. */
export interface Stage {
  /** The labels, or a mask of 0 and 1. */
  cells: Grid;
  /** Where the boundary is known more finely than the cells. */
  field?: Field;
}

export class Input {
  readonly start: Stage;
  /** What `smooth` and `surfaces` are given: the cells, or their probabilities where the file has soft edges. */
  readonly segmentation: Grid;
  private readonly legend: Legend;
  private readonly colours = new Map<Label, Colour>();

  static async read(file: File, options: ReadOptions): Promise<Input> {
    checkOptions(options, readChecks);
    const series = await about(`cannot read ${file.name}`, async () =>
      layersOf(await decodeArrays(file, options), options),
    );
    const [subject] = await about(file.name, () => interpretLayers(series, options));
    const axes = subject.grid.shape.length;
    if (axes < 2 || axes > 3) {
      throw new FlowError(
        "UNSUPPORTED_FILE",
        `${file.name}: the page shows grids of 2 or 3 axes, and this has ${axes}`,
      );
    }
    return new Input(file.name, subject, series.layers.length);
  }

  private constructor(
    readonly name: string,
    readonly subject: Subject,
    /** The time points or layers of segments in the file, of which this is the first. */
    readonly layers: number,
  ) {
    const mask = subject.kind === "mask" ? subject : undefined;
    this.start =
      subject.kind === "field"
        ? { cells: toMask(subject.grid), field: subject.grid as Field }
        : { cells: subject.grid };
    this.segmentation = subject.kind === "field" ? this.start.cells : segmentationOf(subject, name, "smooth").grid;
    this.legend = legendOf(mask?.source ?? subject.grid);
  }

  get isFlat(): boolean {
    return this.subject.grid.shape.length === 2;
  }

  /** Gives each label the id, the name and the colour that it has in the file. */
  bodiesOf<Shape>(shapes: ReadonlyMap<Label, Shape>): Body<Shape>[] {
    const own = this.subject.kind === "mask" ? this.subject.label : undefined;
    return bodiesOf(new Map(Array.from(shapes, ([label, shape]) => [own ?? label, shape])), this.legend);
  }

  readonly colourOf = (label: Label): Colour => {
    if (!label) return BACKGROUND_COLOUR;
    const colour = this.colours.get(label) ?? colourOf(this.bodiesOf(new Map([[label, undefined]]))[0]);
    this.colours.set(label, colour);
    return colour;
  };

  /** The name of the file without its ending, and the ending of the nearest format that can be written. */
  get nameParts(): [stem: string, ending: string] {
    const [, stem, ending] = /^(.*?)((?:\.seg|\.ome)?\.\w+(?:\.gz)?)$/is.exec(writableName(this.name)) ?? [];
    return [stem, ending];
  }

  /** The files that hold a stage in the values of the input, by their names. */
  encode({ cells, field }: Stage, name: string): Promise<Map<string, Uint8Array[]>> {
    const { subject } = this;
    const restored =
      subject.kind === "field"
        ? subject.restore(field as Field)
        : segmentationOf(subject, name, "smooth").restore({ data: cells.data, shape: cells.shape });
    return about(`cannot write ${name}`, () => encodeFiles(name, { layers: [restored] }));
  }
}
