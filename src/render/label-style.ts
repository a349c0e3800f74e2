import { FlowError } from "../core/errors.js";
import type { Grid } from "../core/grid.js";
import { checkOptions, expecting, oneOf } from "../core/options.js";
import type { Label } from "../core/region.js";
import { type Quaternion, quaternionOf, SYMMETRIES, type Symmetry } from "../flows/multiphase/misorientation.js";
import { idOf } from "../labels/phases.js";
import { type Background, backgroundCheck } from "../segmentation/background.js";
import { labelList } from "../segmentation/input.js";
import { BACKGROUND_COLOUR, type Colour, INK, labelColour } from "./colours.js";
import { colourKey, crystalDirection, directionColour } from "./pole-figure.js";
import type { Drawing } from "./svg.js";

const AXES = ["x", "y", "z"] as const;

/** A label that has no orientation among those that do. */
const UNKNOWN_COLOUR: Colour = 0x9aa3af;

export interface StyleOptions {
  /** The label that is left out: 0 by default, and null for none. */
  background?: Background;
  /** Labels that are no grains. They are drawn dark, and not counted. */
  frozen?: readonly Label[];
  /** As the flow takes them. */
  orientations?: { euler: ReadonlyMap<Label, readonly number[]>; symmetry: Symmetry; cutoff?: number };
  /** By id, or by the direction of the crystal that lies along an axis. With `orientations` it is "z" by default. */
  colourBy?: "label" | (typeof AXES)[number];
}

const isEuler = (angles: unknown): boolean =>
  Array.isArray(angles) && angles.length === 3 && angles.every(Number.isFinite);

export const styleChecks = {
  background: backgroundCheck,
  frozen: labelList,
  orientations(value: unknown): void {
    const isMap = (euler: unknown): boolean => euler instanceof Map && [...euler.values()].every(isEuler);
    const euler = expecting("a Map from each label to three angles in degrees", isMap);
    checkOptions(value, { euler, symmetry: oneOf(...SYMMETRIES), cutoff: () => {} }, ["euler", "symmetry"]);
  },
  colourBy: oneOf("label", ...AXES),
};

/** Which labels are grains, and how each is drawn. */
export class LabelStyle {
  readonly quaternions: ReadonlyMap<Label, Quaternion>;
  private readonly background: Background;
  private readonly frozen: ReadonlySet<Label>;
  private readonly poles?: { axis: number; symmetry: Symmetry };
  private readonly colours = new Map<Label, Colour>();

  constructor({
    background = 0,
    frozen = [],
    orientations,
    colourBy = orientations ? "z" : "label",
  }: StyleOptions = {}) {
    this.background = background === null ? null : idOf(background);
    this.frozen = new Set(frozen.map(idOf));
    this.quaternions = new Map(
      Array.from(orientations?.euler ?? [], ([id, angles]) => [idOf(id), quaternionOf(angles)]),
    );
    if (colourBy === "label") return;
    if (!orientations) throw new FlowError("CONFLICTING_OPTIONS", `\`colourBy: "${colourBy}"\` needs \`orientations\``);
    this.poles = { axis: AXES.indexOf(colourBy), symmetry: orientations.symmetry };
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
    if (!this.poles) return labelColour(label, null);
    let colour = this.colours.get(label);
    if (colour === undefined) {
      const quaternion = this.quaternions.get(idOf(label));
      const { axis, symmetry } = this.poles;
      colour = quaternion ? directionColour(crystalDirection(quaternion, axis), symmetry) : UNKNOWN_COLOUR;
      this.colours.set(label, colour);
    }
    return colour;
  };

  /** What the colours mean, where they mean more than an id. */
  key(): Drawing | undefined {
    return this.poles && colourKey(this.poles.symmetry, AXES[this.poles.axis]);
  }
}
