import { FlowError } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { oneOf } from "../core/options.js";
import type { Label } from "../core/region.js";
import { CrystalMap } from "../crystals/crystal-map.js";
import type { Orientations } from "../crystals/orientations.js";
import { crystalDirection, directionColour } from "../crystals/pole-colours.js";
import { orientationsCheck } from "../flows/multiphase/material-checks.js";
import { idOf } from "../labels/phases.js";
import { type Background, backgroundCheck } from "../segmentation/background.js";
import { labelList } from "../segmentation/input.js";
import { BACKGROUND_COLOUR, type Colour, INK, labelColour } from "./colours.js";
import { colourKey } from "./pole-figure.js";
import { captioned, type Drawing, stacked } from "./svg.js";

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
  /** By id, or by the direction of the crystal that lies along an axis. With `orientations` it is "z" by default. */
  colourBy?: "label" | (typeof AXES)[number];
}

export const styleChecks = {
  background: backgroundCheck,
  frozen: labelList,
  orientations: orientationsCheck,
  colourBy: oneOf("label", ...AXES),
};

/** Which labels are grains, and how each is drawn. */
export class LabelStyle {
  readonly crystals?: CrystalMap;
  private readonly background: Background;
  private readonly frozen: ReadonlySet<Label>;
  private readonly axis?: number;
  private readonly colours = new Map<Label, Colour>();

  constructor({
    background = 0,
    frozen = [],
    orientations,
    colourBy = orientations ? "z" : "label",
  }: StyleOptions = {}) {
    this.background = background === null ? null : idOf(background);
    this.frozen = new Set(frozen.map(idOf));
    this.crystals = orientations && new CrystalMap(orientations);
    if (colourBy === "label") return;
    if (!orientations) throw new FlowError("CONFLICTING_OPTIONS", `\`colourBy: "${colourBy}"\` needs \`orientations\``);
    this.axis = AXES.indexOf(colourBy);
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

  /** What the colours mean, where they mean more than an id. */
  key(): Drawing | undefined {
    if (this.axis === undefined) return undefined;
    const keys = (this.crystals?.phases ?? []).slice(0, MOST_KEYS).map(({ name, symmetry }) => {
      const key = colourKey(symmetry);
      return name ? captioned(key, name.slice(0, 22), 13) : key;
    });
    return captioned(stacked(keys, 10), `direction along ${AXES[this.axis]}`);
  }
}
