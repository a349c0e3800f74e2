/** Puts nuclei into a partition. Each is a ball, less the cells of grains that are not deformed. */
import { FlowError } from "../../../core/errors.js";
import { type Euler, randomOrientation } from "../../../crystals/rotations.js";
import type { NucleationEvent, NucleationProcess } from "../nucleation.js";
import type { ProfileScheme } from "./scheme.js";
import { A, AB, AC, B, BC, C, DEEP, NONE, type Slabs } from "./slabs.js";

/** The draws for one site, after which the cells are searched in order. */
const MOST_DRAWS = 10_000;

/** The nuclei of a run are its last phases, in the order of their births. */
export interface Birth {
  readonly time: number;
  readonly parent: number;
  readonly euler: Euler;
  /** On the three axes, in cells from the corner of the box. */
  readonly centre: readonly number[];
}

type Site = Pick<Birth, "parent" | "centre">;

export class Nucleator {
  private readonly shape: readonly number[];
  /** The chance that a face across each axis is drawn, which is as its area. */
  private readonly chances: number[];

  constructor(
    private readonly scheme: ProfileScheme,
    private readonly process: NucleationProcess,
    private readonly firstPhase: number,
  ) {
    const { shape, spacing } = scheme.geometry;
    this.shape = shape;
    this.chances = spacing.map((step, axis) => (shape[axis] > 1 ? scheme.finest / step : 0));
  }

  /** Whether a nucleus can still arise. */
  isActive({ counts }: Slabs): boolean {
    return this.process.frequency > 0 && counts.view.some((cells, phase) => cells > 0 && this.isDeformed(phase));
  }

  /** Adds the nuclei of the start to a partition and to `births`. Each finds a site, while there is one. */
  atStart(slabs: Slabs, births: Birth[]): void {
    for (const event of this.process.first()) {
      const site = this.siteOf(slabs, event.random);
      if (!site) return;
      this.bear(slabs, births, event, site);
    }
  }

  /** The same for those that arise between two times. */
  between(slabs: Slabs, births: Birth[], from: number, to: number): void {
    if (!this.isActive(slabs)) return;
    for (const event of this.process.between(from, to)) {
      const hit = this.draw(slabs, event.random, false);
      if (!hit) continue;
      const site = this.process.isAtBoundaries ? this.siteOf(slabs, event.random) : hit;
      if (!site) return;
      this.bear(slabs, births, event, site);
    }
  }

  /** Gives the crystals those of a checkpoint. */
  recall(births: readonly Birth[]): void {
    for (const [k, { euler, parent }] of births.entries())
      this.scheme.material.crystals?.add(this.firstPhase + k, euler, parent);
  }

  private isDeformed(phase: number): boolean {
    const { energies, isFrozen } = this.scheme.material;
    return energies[phase] > 0 && !isFrozen[phase];
  }

  private siteOf(slabs: Slabs, random: () => number): Site | undefined {
    const { shape, chances } = this;
    const { isAtBoundaries } = this.process;
    for (let draw = 0; draw < MOST_DRAWS; draw++) {
      const site = this.draw(slabs, random, isAtBoundaries);
      if (site) return site;
    }
    const first = Math.floor(random() * shape[0] * shape[1]);
    for (let row = 0; row < shape[0] * shape[1]; row++) {
      const [z, y] = [Math.floor((first + row) / shape[1]) % shape[0], (first + row) % shape[1]];
      for (let x = 0; x < shape[2]; x++) {
        if (!this.isDeformed(slabs.holderAt(z, y, x))) continue;
        for (let axis = 0; axis < 3; axis++) {
          const site = chances[axis] > 0 && this.siteAt(slabs, [z + 0.5, y + 0.5, x + 0.5], isAtBoundaries, axis);
          if (site) return site;
        }
      }
    }
    return undefined;
  }

  private draw(slabs: Slabs, random: () => number, isAtBoundaries: boolean): Site | undefined {
    const point = this.shape.map((cells) => (cells > 1 ? cells * random() : 0.5));
    const axis = isAtBoundaries ? Math.floor(3 * random()) : 0;
    return isAtBoundaries && random() >= this.chances[axis]
      ? undefined
      : this.siteAt(slabs, point, isAtBoundaries, axis);
  }

  /** A point in a deformed grain, or its projection on the next face along an axis, if another such grain lies beyond. */
  private siteAt(slabs: Slabs, point: number[], isAtBoundaries: boolean, axis: number): Site | undefined {
    const cell = point.map(Math.floor);
    const parent = slabs.holderAt(cell[0], cell[1], cell[2]);
    if (!this.isDeformed(parent)) return undefined;
    if (!isAtBoundaries) return { parent, centre: point };
    const next = this.wrapped(cell.with(axis, cell[axis] + 1));
    const other = next ? slabs.holderAt(next[0], next[1], next[2]) : parent;
    // The centre stays in the parent's cell.
    return other !== parent && this.isDeformed(other)
      ? { parent, centre: point.with(axis, cell[axis] + 1 - 1e-6) }
      : undefined;
  }

  private wrapped(position: readonly number[]): number[] | undefined {
    const cell = position.map((at, axis) => (at + this.shape[axis] * Math.ceil(Math.abs(at))) % this.shape[axis]);
    return this.scheme.geometry.periodic || cell.every((at, axis) => at === position[axis]) ? cell : undefined;
  }

  private bear(slabs: Slabs, births: Birth[], { time, random }: NucleationEvent, site: Site): void {
    if (births.length >= this.process.most) {
      const cause = "most of them die; give `nucleation` a larger radius or a lower rate";
      throw new FlowError("LIMIT_EXCEEDED", `${births.length} nuclei have arisen, and ${cause}`);
    }
    const [phase, euler] = [this.firstPhase + births.length, randomOrientation(random)];
    births.push({ time, euler, ...site });
    this.scheme.material.crystals?.add(phase, euler, site.parent);
    this.fill(slabs, phase, site.centre);
  }

  /** From the centre outward, so that a nucleus is one body. The cells on both sides of its rim get their depths in it. */
  private fill(slabs: Slabs, phase: number, centre: readonly number[]): void {
    const { spacing } = this.scheme.geometry;
    const { columns } = slabs;
    const counts = slabs.counts.view;
    const waiting = [centre.map(Math.floor)];
    for (const [k, position] of waiting.entries()) {
      const cell = this.wrapped(position);
      if (!cell) continue;
      const { integers, floats, at } = slabs.recordAt(cell[0], cell[1], cell[2]);
      const [a, b, c, ab, ac, bc] = [A, B, C, AB, AC, BC].map((plane) => at + plane * columns);
      const holder = integers[a];
      if (!this.isDeformed(holder) || integers[b] === phase) continue;
      const offsets = position.map((index, axis) => (index + 0.5 - centre[axis]) * spacing[axis]);
      const distance = Math.hypot(...offsets);
      // Depths are in cells along the normal.
      const length =
        Math.hypot(...offsets.map((offset, axis) => offset * spacing[axis])) / distance || this.scheme.cell;
      const depth = (this.process.radius - distance) / length;
      if (depth > 0 || k === 0) {
        [integers[a], integers[b], integers[c]] = [phase, holder, NONE];
        [floats[ab], floats[ac], floats[bc]] = [Math.min(DEEP, Math.max(0, depth)), DEEP, DEEP];
        counts[holder]--;
        counts[phase]++;
        for (const [axis, chance] of this.chances.entries())
          if (chance > 0)
            waiting.push(position.with(axis, position[axis] - 1), position.with(axis, position[axis] + 1));
      } else if (-depth < floats[ab]) {
        if (integers[b] !== NONE) [integers[c], floats[ac], floats[bc]] = [integers[b], floats[ab], floats[ab] + depth];
        [integers[b], floats[ab]] = [phase, -depth];
      }
    }
  }
}

/** As a checkpoint holds them: rows of the time, the parent, the angles and the centre. */
export function packed(births: readonly Birth[]): Float64Array {
  return Float64Array.from(births.flatMap(({ time, parent, euler, centre }) => [time, parent, ...euler, ...centre]));
}

export function unpacked(rows: ArrayLike<number> = []): Birth[] {
  return Array.from({ length: rows.length / 8 }, (_, k) => {
    const [time, parent, phi1, Phi, phi2, ...centre] = Array.from({ length: 8 }, (_, column) => rows[8 * k + column]);
    return { time, parent, euler: [phi1, Phi, phi2], centre };
  });
}
