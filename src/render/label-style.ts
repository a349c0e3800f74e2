import { FlowError } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { expecting, oneOf } from "../core/options.js";
import type { Label } from "../core/region.js";
import { CrystalMap } from "../crystals/crystal-map.js";
import { areTwins } from "../crystals/misorientation.js";
import type { CrystalPhase, Orientations } from "../crystals/orientations.js";
import { crystalDirection, directionColour } from "../crystals/pole-colours.js";
import { isCubic, type Symmetry } from "../crystals/symmetry.js";
import { materialChecks } from "../flows/multiphase/material-checks.js";
import type { Twins } from "../flows/types.js";
import { idOf } from "../labels/table.js";
import { type Background, backgroundCheck } from "../segmentation/background.js";
import { labelList } from "../segmentation/input.js";
import { BACKGROUND_COLOUR, type Colour, css, INK, labelColour, PAPER } from "./colours.js";
import { colourKey } from "./pole-figure.js";
import { captioned, type Drawing, formatNumber, stacked, text } from "./svg.js";

const AXES = ["x", "y", "z"] as const;

/** A label that has no orientation among those that do. */
const UNKNOWN_COLOUR: Colour = 0x9aa3af;

const MOST_KEYS = 8;

export interface StyleOptions {
  /** The label that is left out: 0 by default, and null for none. */
  background?: Background;
  /** Labels that are no grains. They are drawn dark, and not counted. */
  frozen?: readonly Label[];
  /** As the flow takes them. */
  orientations?: Orientations;
  /** As the flow takes it. Twin boundaries are then drawn white. */
  twins?: Twins | boolean;
  /** By id, or by the direction of the crystal that lies along an axis. With `orientations` it is "z" by default. */
  colourBy?: "label" | (typeof AXES)[number];
  /** What follows each time, such as "s". */
  timeUnit?: string;
}

export const styleChecks = {
  background: backgroundCheck,
  frozen: labelList,
  orientations: materialChecks.orientations,
  twins: materialChecks.twins,
  colourBy: oneOf("label", ...AXES),
  timeUnit: expecting("a string", (unit) => typeof unit === "string"),
};

/** Which labels are grains, and how each is drawn. */
export class LabelStyle {
  readonly crystals?: CrystalMap;
  private readonly background: Background;
  private readonly frozen: ReadonlySet<Label>;
  private readonly timeUnit: string;
  private readonly showsTwins: boolean;
  private readonly axis?: number;
  private readonly colours = new Map<Label, Colour>();

  constructor({
    background = 0,
    frozen = [],
    orientations,
    twins,
    timeUnit = "",
    colourBy = orientations ? "z" : "label",
  }: StyleOptions = {}) {
    this.background = background === null ? null : idOf(background);
    this.frozen = new Set(frozen.map(idOf));
    this.timeUnit = timeUnit;
    this.showsTwins = Boolean(twins && orientations);
    this.crystals = orientations && new CrystalMap(orientations);
    if (colourBy === "label") return;
    if (!orientations) throw new FlowError("CONFLICTING_OPTIONS", `\`colourBy: "${colourBy}"\` needs \`orientations\``);
    this.axis = AXES.indexOf(colourBy);
  }

  captionAt(time: number): string {
    return `t = ${formatNumber(time)} ${this.timeUnit}`.trimEnd();
  }

  isBackground(label: Label): boolean {
    return idOf(label) === this.background;
  }

  isGrain(label: Label): boolean {
    return !this.isBackground(label) && !this.frozen.has(idOf(label));
  }

  /** 1 in all cells but those of the background. */
  shown(labels: Grid): Grid<Uint8Array> {
    const data = new Uint8Array(labels.data.length);
    for (let cell = 0; cell < data.length; cell++) data[cell] = Number(!this.isBackground(labels.data[cell]));
    return { ...labels, data };
  }

  readonly colourOf = (label: Label): Colour => {
    if (!this.isGrain(label)) return this.isBackground(label) ? BACKGROUND_COLOUR : INK;
    if (this.axis === undefined) return labelColour(label, null);
    let colour = this.colours.get(label);
    if (colour === undefined) {
      const crystal = this.crystals?.of(label);
      colour = crystal
        ? directionColour(crystalDirection(crystal.quaternion, this.axis), crystal.phase.symmetry)
        : UNKNOWN_COLOUR;
      this.colours.set(label, colour);
    }
    return colour;
  };

  /** The colour of the line between two labels. */
  readonly inkOf = (one: Label, other: Label): Colour => {
    if (!this.showsTwins) return INK;
    const [a, b] = [this.crystals?.of(one), this.crystals?.of(other)];
    return a && a.phase === b?.phase && isCubic(a.phase.symmetry) && areTwins(a.quaternion, b.quaternion) ? PAPER : INK;
  };

  private drawnPhases(): Set<CrystalPhase> {
    const grains = [...(this.crystals?.orientations.euler.keys() ?? [])].filter((label) => this.isGrain(label));
    return new Set(grains.flatMap((label) => this.crystals?.of(label)?.phase ?? []));
  }

  /** What the colours mean, where they mean more than an id. */
  key(): Drawing | undefined {
    const named = new Map<Symmetry, string[]>();
    for (const { name, symmetry } of this.drawnPhases()) named.set(symmetry, [...(named.get(symmetry) ?? []), name]);
    const poles = [...named].slice(0, MOST_KEYS).map(([symmetry, names]) => {
      const caption = names.join(", ").replace(/(?<=^.{21}).{2,}/su, "…");
      return caption ? captioned(colourKey(symmetry), caption, 13) : colourKey(symmetry);
    });
    const line = `<path d="M0 7h22" stroke="${css(PAPER)}" stroke-width="2"/>`;
    const keys = [
      this.axis !== undefined &&
        poles.length > 0 &&
        captioned(stacked(poles, 10), `direction along ${AXES[this.axis]}`),
      this.showsTwins && swatch(UNKNOWN_COLOUR, "twin boundary", line),
      this.frozen.size > 0 && swatch(INK, "frozen"),
    ].filter((key) => key !== false);
    return keys.length > 0 ? stacked(keys, 10) : undefined;
  }
}

function swatch(colour: Colour, name: string, mark = ""): Drawing {
  const body = `<rect width="22" height="14" fill="${css(colour)}"/>${mark}${text(28, 12, name)}`;
  return { width: 28 + 6.5 * name.length, height: 14, body };
}
