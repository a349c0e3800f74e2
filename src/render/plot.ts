import type { Grid } from "../core/grid.js";
import { blend, css, INK, PAPER, SHAPE_COLOUR, TIME_COLOURS, timeColour } from "./colours.js";
import type { Frame } from "./frame.js";
import { LabelStyle } from "./label-style.js";
import { Plane, stroked } from "./plane.js";
import { withScaleBar } from "./scale-bar.js";
import { captioned, type Drawing, formatNumber, moved, padded, px, sideBySide, text, ticks } from "./svg.js";
import { type Viewpoint, viewpointFor } from "./viewpoint.js";
import { volumePanel } from "./volume.js";

/** In pixels: the longer side of a picture of successive boundaries, and of one frame among several. */
const OVERLAY_SIZE = 720;
const PANEL_SIZE = 520;

/** How many frames an animation or an overlay shows at most, and a row of panels. */
const MOST_FRAMES = 128;
const MOST_PANELS = 3;
/** The frames that are drawn for a row of panels to choose from. All of a run in ten intervals fit. */
const PANEL_CHOICES = 11;

/** What is kept of a frame, whose size follows the picture and not the grid: a panel, or the path of a 2D boundary. */
type Sketch = { time: number } & ({ panel: Drawing } | { path: string });

/** The pictures of a flow. Of a long run it keeps every second frame, or every fourth, and so on, and the last. */
export class Plot {
  private sketches: Sketch[] = [];
  private stride = 1;
  private seen = 0;
  private skipped?: Frame;
  private viewpoint?: Viewpoint;
  private readonly overlay: Plane;

  constructor(
    private readonly box: Pick<Grid, "shape" | "spacing" | "metadata">,
    private readonly animated: boolean,
    private readonly title?: string,
    private readonly style = new LabelStyle(),
  ) {
    this.overlay = Plane.fitted(box, animated ? PANEL_SIZE : OVERLAY_SIZE);
  }

  add(frame: Frame): void {
    this.skipped = this.seen++ % this.stride === 0 ? undefined : frame;
    if (this.skipped) return;
    const sketch = this.sketch(frame);
    this.sketches.push(sketch);
    if (this.sketches.length > (this.animated || "path" in sketch ? MOST_FRAMES : PANEL_CHOICES)) {
      this.sketches = this.sketches.filter((_, k) => k % 2 === 0);
      this.stride *= 2;
    }
  }

  /** One picture for each frame of an animation, or else a single one. */
  pictures(): Drawing[] {
    const sketches = this.skipped ? [...this.sketches, this.sketch(this.skipped)] : this.sketches;
    const [first] = sketches;
    const panelOf = (sketch: Sketch): Drawing =>
      captioned("panel" in sketch ? sketch.panel : this.snapshot(sketch, first), this.style.captionAt(sketch.time));
    const isLoneMap = sketches.length === 1 && first.time === 0;
    const still = (): Drawing =>
      "path" in first
        ? this.boundaries(sketches)
        : isLoneMap
          ? first.panel
          : sideBySide(spreadOut(sketches, MOST_PANELS).map(panelOf), 24);
    const key = this.style.key();
    const withKey = (picture: Drawing): Drawing => (key ? sideBySide([picture, key], 24) : picture);
    const pictures = (this.animated ? sketches.map(panelOf) : [still()]).map(withKey);
    return pictures.map((picture) => padded(this.title ? captioned(picture, this.title, 18) : picture, 18));
  }

  private sketch(frame: Frame): Sketch {
    const { time } = frame;
    if (this.box.shape.length === 3) {
      this.viewpoint = viewpointFor(frame, this.viewpoint, this.style);
      return { time, panel: volumePanel(frame, this.viewpoint, PANEL_SIZE, this.style, this.box) };
    }
    if ("field" in frame) return { time, path: this.overlay.path(frame.field) };
    const plane = Plane.fitted(this.box, PANEL_SIZE);
    const map = plane.framed(plane.labels(frame.labels, this.style.colourOf, this.style.inkOf));
    return { time, panel: withScaleBar(map, plane.scale, this.box) };
  }

  /** A 2D shape over the outline that it started from. */
  private snapshot(sketch: Sketch, first: Sketch): Drawing {
    const start = stroked(pathOf(first), blend(INK, PAPER, 0.7));
    return this.overlay.withAxes(start + stroked(pathOf(sketch), INK, blend(SHAPE_COLOUR, PAPER, 0.4)));
  }

  private boundaries(sketches: readonly Sketch[]): Drawing {
    const [start, end] = [sketches[0].time, sketches[sketches.length - 1].time];
    const paths = sketches.map((sketch, k) => {
      const colour = timeColour(end > start ? (sketch.time - start) / (end - start) : 0);
      return stroked(pathOf(sketch), colour, k === 0 ? blend(SHAPE_COLOUR, PAPER, 0.88) : undefined);
    });
    const picture = this.overlay.withAxes(paths.join(""));
    return end > start ? sideBySide([picture, timeLegend(start, end)], 20) : picture;
  }
}

function pathOf(sketch: Sketch): string {
  return "path" in sketch ? sketch.path : "";
}

/** At most `count` items, evenly spread from the first to the last. */
function spreadOut<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, k) => items[Math.floor((k * (items.length - 1)) / (count - 1))]);
}

function timeLegend(start: number, end: number): Drawing {
  const length = 240;
  const stops = TIME_COLOURS.map(
    (colour, k) => `<stop offset="${k / (TIME_COLOURS.length - 1)}" stop-color="${css(colour)}"/>`,
  );
  const bar = `<linearGradient id="time" x2="0" y2="1">${stops.join("")}</linearGradient>
<rect width="14" height="${length}" fill="url(#time)"/>`;
  const marks = ticks(start, end, 5).map((time) => {
    const y = (length * (time - start)) / (end - start);
    return `<path d="M14 ${px(y)}h4" stroke="${css(INK)}"/>${text(22, y + 4, formatNumber(time))}`;
  });
  return { width: 64, height: length + 30, body: text(0, 12, "time") + moved(0, 24, bar + marks.join("")) };
}
