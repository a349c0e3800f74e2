/** One time point or layer of a file, and usually all of it. It is read, smoothed and written as the command line does. */

import { arraysOf, nameOf } from "../../commands/memory.js";
import { FlowError } from "../../core/errors.js";
import type { Field, Grid } from "../../core/grid.js";
import { toMask } from "../../core/mask.js";
import { checkOptions } from "../../core/options.js";
import type { Label } from "../../core/region.js";
import { encodeFiles, writableName } from "../../io/encode.js";
import { about, type Series } from "../../io/format.js";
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

  /** The first layer of the files. */
  static async read(files: readonly File[], options: ReadOptions): Promise<Input> {
    checkOptions(options, readChecks);
    const name = nameOf(files);
    if (/\.dream3d$/i.test(name)) {
      const remedy = "convert it with mcflow run IN --time 0 -o OUT.nrrd";
      throw new FlowError("UNSUPPORTED_FILE", `cannot read ${name}: the page reads no HDF5; ${remedy}`);
    }
    const series = await about(`cannot read ${name}`, async () => layersOf(await arraysOf(files, options), options));
    const [subject, ...others] = await about(name, () => interpretLayers(series, options));
    const axes = subject.grid.shape.length;
    if (axes < 2 || axes > 3) {
      throw new FlowError(
        "UNSUPPORTED_FILE",
        `${name}: the page shows grids of 2 or 3 axes, and this has ${axes}; \`axes\` says which are time or channels`,
      );
    }
    const { along, order, keyValues } = series;
    const otherLayers = others.map((other) => new Input(name, other));
    return new Input(name, subject, otherLayers, { along, order, keyValues });
  }

  private constructor(
    readonly name: string,
    readonly subject: Subject,
    /** The further time points or layers of segments in the file. */
    readonly others: readonly Input[] = [],
    private readonly series: Omit<Series, "layers"> = {},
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

  /** The files that hold a stage of this layer and of each other one, in the values of the input, by their names. */
  encode(stages: readonly Stage[], name: string): Promise<Map<string, Uint8Array[]>> {
    const layers = [this, ...this.others].map((layer, index) => layer.restore(stages[index]));
    return about(`cannot write ${name}`, () => encodeFiles(name, { ...this.series, layers }));
  }

  private restore({ cells, field }: Stage): Grid {
    const { subject, name } = this;
    if (subject.kind === "field") return subject.restore(field as Field);
    return segmentationOf(subject, name, "smooth").restore({ data: cells.data, shape: cells.shape });
  }
}
