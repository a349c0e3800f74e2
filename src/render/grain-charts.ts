/** The charts that papers on grain growth show. */

import { short } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { seededRandom } from "../core/random.js";
import { counted } from "../core/words.js";
import { misorientation } from "../crystals/misorientation.js";
import type { CrystalPhase } from "../crystals/orientations.js";
import { quaternionOf, randomOrientation } from "../crystals/rotations.js";
import type { Symmetry } from "../crystals/symmetry.js";
import type { WallOptions } from "../grains/bodies.js";
import { describeLabels, diameterOf } from "../grains/describe.js";
import { chart, extremesOf, histogram, pageOf, type Series } from "./chart.js";
import type { LabelFrame } from "./frame.js";
import { LabelStyle, type StyleOptions } from "./label-style.js";
import { symbolOf } from "./scale-bar.js";
import { captioned, type Drawing } from "./svg.js";
import { volumesOf } from "./table.js";

export type StatisticsOptions = Omit<StyleOptions, "colourBy"> & WallOptions;

const MOST_PHASES = 3;

/** The grains of one frame, and their boundaries with each other. */
interface Sample {
  name: string;
  /** Over their mean. */
  diameters: number[];
  neighbours: number[];
  /** Those within a phase. */
  boundaries: { phase: CrystalPhase; angle: number; area: number }[];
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
    const { background, frozen, orientations, timeUnit } = options;
    this.style = new LabelStyle({ background, frozen, orientations, timeUnit });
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
      ...(this.last ? [this.growthChart()] : []),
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
    const phases = new Set(samples.flatMap(({ boundaries }) => boundaries.map(({ phase }) => phase)));
    const { orientations } = this.options;
    if (orientations && phases.size === 0) phases.add({ name: "", symmetry: orientations.symmetry ?? "none" });
    for (const phase of [...phases].slice(0, MOST_PHASES)) {
      const random = randomAngles(phase.symmetry);
      const widest = extremesOf(random)[1];
      const width = widest < 70 ? 3 : widest < 130 ? 5 : 10;
      const bins = { bins: Math.ceil(widest / width), range: [0, width * Math.ceil(widest / width)] };
      const series = seriesOf(({ boundaries }) => {
        const own = boundaries.filter((boundary) => boundary.phase === phase);
        return histogram(
          own.map(({ angle }) => angle),
          { ...bins, weights: own.map(({ area }) => area) },
        );
      });
      series.push({ name: "random", points: histogram(random, bins), style: "guide" });
      const y = { label: `share of the boundaries' ${this.isFlat ? "length" : "area"} for each degree` };
      const heading = phase.name ? `Misorientations in ${phase.name}` : "Misorientations";
      charts.push(chart({ title: heading, x: { label: "degrees" }, y, series }));
    }
    const columns = charts.length === 4 ? 2 : 3;
    const page = pageOf([charts.slice(0, columns), charts.slice(columns)].filter((row) => row.length > 0));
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
    const [name, unit] = [this.isFlat ? "mean area" : "(diameter of the mean volume)²", symbolOf(this.box)];
    const label = unit ? `${name} in ${unit}²` : name;
    const { timeUnit } = this.options;
    return chart({ title: "Growth", x: { label: timeUnit ? `time in ${timeUnit}` : "time" }, y: { label }, series });
  }

  private sampleOf({ time, labels }: LabelFrame): Sample {
    const { style, box } = this;
    const { boundary } = this.options;
    const described = describeLabels({ shape: box.shape, spacing: box.spacing, data: labels.data }, { boundary });
    const grains = [...described].filter(([label]) => style.isGrain(label));
    const diameters = grains.map(([, { volume }]) => diameterOf(volume, box));
    const unit = mean(diameters);
    const sample: Sample = {
      name: `${style.captionAt(time)}, ${counted(grains.length, "grain")}`,
      diameters: diameters.map((diameter) => diameter / unit),
      neighbours: [],
      boundaries: [],
    };
    for (const [label, { neighbours }] of grains) {
      const shared = [...neighbours].filter(([other]) => style.isGrain(other));
      sample.neighbours.push(shared.length);
      for (const [other, area] of shared) {
        const [a, b] = [style.crystals?.of(label), style.crystals?.of(other)];
        if (!a || a.phase !== b?.phase || other < label) continue;
        const angle = misorientation(a.quaternion, b.quaternion, a.phase.symmetry);
        sample.boundaries.push({ phase: a.phase, angle, area });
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
  return Array.from({ length: 1e5 }, () =>
    misorientation([1, 0, 0, 0], quaternionOf(randomOrientation(random)), symmetry),
  );
}
