/** The charts that papers on grain growth show. */

import { short } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { seededRandom } from "../core/random.js";
import { counted } from "../core/words.js";
import { misorientation, quaternionOf, type Symmetry } from "../flows/multiphase/misorientation.js";
import type { WallOptions } from "../grains/bodies.js";
import { describeLabels, diameterOf } from "../grains/describe.js";
import { chart, extremesOf, histogram, pageOf, type Series } from "./chart.js";
import type { LabelFrame } from "./frame.js";
import { LabelStyle, type StyleOptions } from "./label-style.js";
import { captioned, type Drawing, formatNumber } from "./svg.js";
import { volumesOf } from "./table.js";

export type StatisticsOptions = Omit<StyleOptions, "colourBy"> & WallOptions;

/** In degrees: a little more than the largest misorientation, and the width of a bin. */
const ANGLE_BINS = { cubic: [63, 3], hexagonal: [95, 5], none: [180, 10] };

/** The grains of one frame, and their boundaries with each other. */
interface Sample {
  name: string;
  /** Over their mean. */
  diameters: number[];
  neighbours: number[];
  angles: number[];
  areas: number[];
}

export class GrainCharts {
  private readonly style: LabelStyle;
  private readonly isFlat: boolean;
  private readonly growth: number[][] = [];
  private first?: Sample;
  private last?: LabelFrame;

  constructor(
    private readonly box: Omit<Grid, "data">,
    private readonly options: StatisticsOptions,
  ) {
    const { background, frozen, orientations } = options;
    this.style = new LabelStyle({ background, frozen, orientations });
    this.isFlat = box.shape.filter((length) => length > 1).length < 3;
  }

  add(frame: LabelFrame): void {
    const labels = { ...this.box, data: frame.labels.data };
    const grains = [...volumesOf(labels)].filter(([label]) => this.style.isGrain(label));
    // Both the mean area in 2D and this square in 3D grow linearly where the pattern only changes its scale.
    const square = diameterOf(mean(grains.map(([, volume]) => volume)), this.box) ** 2;
    this.growth.push([frame.time, this.isFlat ? (Math.PI / 4) * square : square]);
    if (this.first) this.last = frame;
    else this.first = this.sampleOf(frame);
  }

  page(title?: string): Drawing {
    const samples = [this.first, this.last && this.sampleOf(this.last)].filter((sample) => sample !== undefined);
    const seriesOf = (points: (sample: Sample) => Series["points"]): Series[] =>
      samples.map((sample, k) => ({ name: sample.name, points: points(sample), style: k ? "line-dots" : "bars" }));
    const largest = (values: (sample: Sample) => number[]): number => extremesOf([0, ...samples.flatMap(values)])[1];
    const range = [0, Math.max(3, Math.ceil(largest(({ diameters }) => diameters)))];
    const most = largest(({ neighbours }) => neighbours);
    const charts = [
      this.growthChart(),
      chart({
        title: "Sizes",
        x: { label: "diameter / mean diameter" },
        y: { label: "density" },
        series: seriesOf(({ diameters }) => histogram(diameters, { bins: 15, range })),
      }),
      chart({
        title: "Neighbours",
        x: { label: "neighbours of a grain" },
        y: { label: "share of the grains" },
        series: seriesOf(({ neighbours }) => histogram(neighbours, { bins: most + 1, range: [-0.5, most + 0.5] })),
      }),
    ];
    const symmetry = this.options.orientations?.symmetry;
    if (symmetry) {
      const [top, width] = ANGLE_BINS[symmetry];
      const bins = { bins: top / width, range: [0, top] };
      const series = seriesOf(({ angles, areas }) => histogram(angles, { ...bins, weights: areas }));
      series.push({ name: "random", points: histogram(randomAngles(symmetry), bins), style: "guide" });
      const y = { label: `share of the boundaries' ${this.isFlat ? "length" : "area"} for each degree` };
      charts.push(chart({ title: "Misorientations", x: { label: "degrees" }, y, series }));
    }
    const page = pageOf(charts.length > 3 ? [charts.slice(0, 2), charts.slice(2)] : [charts]);
    return title ? pageOf([[captioned(page, title, 18)]]) : page;
  }

  /** With the line that fits the later half, when the first map's own shape is forgotten. */
  private growthChart(): Drawing {
    const points = this.growth.filter(([, size]) => Number.isFinite(size));
    const late = points.slice(Math.floor(points.length / 2));
    const [x0, y0] = [0, 1].map((k) => mean(late.map((point) => point[k])));
    const slope = mean(late.map(([x, y]) => (x - x0) * (y - y0))) / mean(late.map(([x]) => (x - x0) ** 2));
    const series: Series[] = [{ name: "each frame", points, style: "dots" }];
    const line = late.map(([time]) => [time, y0 + slope * (time - x0)]);
    if (late.length >= 3 && Number.isFinite(slope))
      series.push({ name: `slope ${short(slope)}`, points: line, style: "guide" });
    const label = this.isFlat ? "mean area" : "(diameter of the mean volume)²";
    return chart({ title: "Growth", x: { label: "time" }, y: { label }, series });
  }

  private sampleOf({ time, labels }: LabelFrame): Sample {
    const { style, box } = this;
    const { boundary, orientations } = this.options;
    const described = describeLabels({ shape: box.shape, spacing: box.spacing, data: labels.data }, { boundary });
    const grains = [...described].filter(([label]) => style.isGrain(label));
    const diameters = grains.map(([, { volume }]) => diameterOf(volume, box));
    const unit = mean(diameters);
    const sample: Sample = {
      name: `t = ${formatNumber(time)}, ${counted(grains.length, "grain")}`,
      diameters: diameters.map((diameter) => diameter / unit),
      neighbours: [],
      angles: [],
      areas: [],
    };
    for (const [label, { neighbours }] of grains) {
      const shared = [...neighbours].filter(([other]) => style.isGrain(other));
      sample.neighbours.push(shared.length);
      for (const [other, area] of shared) {
        const [a, b] = [style.quaternions.get(label), style.quaternions.get(other)];
        if (!orientations || !a || !b || other < label) continue;
        sample.angles.push(misorientation(a, b, orientations.symmetry));
        sample.areas.push(area);
      }
    }
    return sample;
  }
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The misorientations of a material without texture. For cubic crystals that is Mackenzie's distribution. */
function randomAngles(symmetry: Symmetry): number[] {
  const random = seededRandom(1);
  return Array.from({ length: 1e5 }, () => {
    const angles = [360 * random(), (Math.acos(2 * random() - 1) * 180) / Math.PI, 360 * random()];
    return misorientation([1, 0, 0, 0], quaternionOf(angles), symmetry);
  });
}
