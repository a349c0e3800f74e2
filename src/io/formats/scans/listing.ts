/** What the writers of scans share: a line for each cell, of its place and of its grain's crystal. */
import { type Grid, spacingOf } from "../../../core/grid.js";
import type { Label } from "../../../core/region.js";
import type { Work } from "../../../core/work.js";
import { CrystalMap } from "../../../crystals/crystal-map.js";
import { type CrystalPhase, withOwnNames } from "../../../crystals/orientations.js";
import { type Euler, eulerOfQuaternion, times } from "../../../crystals/rotations.js";
import { fromText } from "../../bytes.js";
import { metadataOf, unsupported } from "../../format.js";
import { millimetresIn, unitOf } from "../../geometry.js";
import { FRAMES, MOST_PHASES, type SpecimenFrame, USUAL_FRAMES } from "./conventions.js";
import { plainName } from "./text.js";

export function checkCrystals(grid: Grid, format: string, mostAxes: number): void {
  if (!metadataOf(grid).orientations) {
    throw unsupported(`${format} holds orientations, and these labels have none; give them with \`orientations\``);
  }
  const { shape } = grid;
  if (shape.length >= 2 && shape.length <= 3 && (shape.length <= mostAxes || shape[0] === 1)) return;
  throw unsupported(
    `${format} holds ${mostAxes === 2 ? "a plane" : "2 or 3 axes"}, not ${shape.length} axes; use .ctf or .vti`,
  );
}

/** A number without an exponent, which not every program reads. */
export function decimal(value: number, digits = 9): string {
  const plain = value.toFixed(Math.min(20, Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value) || 1)))));
  return plain.includes(".") ? plain.replace(/\.?0+$/, "") : plain;
}

export class Listing {
  readonly phases: readonly CrystalPhase[];
  /** Along x, y and, in a volume, z. Lengths are in micrometres, which is also what a grid with no unit is taken to have. */
  readonly sizes: number[];
  readonly steps: number[];
  private readonly origin: number[];
  private readonly crystals: CrystalMap;
  private readonly frame?: SpecimenFrame;

  /** Angles that were turned into the map's axes are turned back: as they came, or as is usual for another vendor. */
  constructor(
    private readonly grid: Grid,
    format: string,
  ) {
    const { orientations = { euler: new Map() }, scan, format: source = "" } = metadataOf(grid);
    this.crystals = new CrystalMap(orientations);
    this.phases = withOwnNames(this.crystals.phases.map((phase) => ({ ...phase, name: plainName(phase.name) })));
    if (this.phases.length > MOST_PHASES) throw unsupported(`${format} holds ${MOST_PHASES} phases at most`);
    this.frame = scan?.frame && (USUAL_FRAMES[source] === USUAL_FRAMES[format] ? scan.frame : USUAL_FRAMES[format]);
    const scale = 1000 * (millimetresIn(unitOf(grid)) ?? 1e-3);
    this.sizes = grid.shape.toReversed().filter((size, axis) => axis < 2 || size > 1);
    this.steps = this.sizes.map((_, axis) => scale * spacingOf(grid).toReversed()[axis]);
    this.origin = this.sizes.map((_, axis) => scale * (grid.orientation?.origin[axis] ?? 0));
  }

  /** `around` gives the text before and after a cell's coordinates. Phases count from 1, and a label with no crystal gets none. */
  *lines(around: (crystal?: { euler: Euler; phase: number }) => [string, string], gap: string): Work<Uint8Array[]> {
    const { crystals, frame, grid } = this;
    const known = new Map<Label, [string, string]>();
    const textOf = (label: Label): [string, string] => {
      const crystal = crystals.of(label);
      const turned = crystal && (frame ? times(FRAMES[frame], crystal.quaternion) : crystal.quaternion);
      const text = around(
        turned && { euler: eulerOfQuaternion(turned), phase: crystals.phases.indexOf(crystal.phase) + 1 },
      );
      known.set(label, text);
      return text;
    };
    const [xs, ys, zs = [""]] = this.sizes.map((size, axis) =>
      Array.from({ length: size }, (_, k) => (axis ? gap : "") + decimal(this.origin[axis] + k * this.steps[axis])),
    );
    const parts: Uint8Array[] = [];
    let cell = 0;
    for (const z of zs) {
      for (const y of ys) {
        let row = "";
        for (const x of xs) {
          const label = grid.data[cell++];
          const [before, after] = known.get(label) ?? textOf(label);
          row += before + x + y + z + after;
        }
        parts.push(fromText(row));
        yield cell / grid.data.length;
      }
    }
    return parts;
  }
}
