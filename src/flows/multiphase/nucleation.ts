/**
 * When and where nuclei may arise. Their times are a Poisson process over the whole box, of which the events outside the
 * deformed grains are dropped. It is cut into intervals that each expect one event and have their own random numbers, so the
 * events between two times follow from the seed alone, however a run is cut into steps, frames and calls.
 */
import type { Lattice } from "../../band/lattice.js";
import { FlowError, mustBe, short } from "../../core/errors.js";
import { type Check, nonNegative, numberThat, oneOf, positive } from "../../core/options.js";
import { scramble, seededRandom } from "../../core/random.js";
import type { LabelOptions, Nucleation } from "../types.js";
import { members } from "./material-checks.js";

/** In cells: the least default radius. Smaller nuclei grow too slowly. */
const USUAL_RADIUS = 3;
/** In cells. A larger ball is no nucleus, but most likely a radius in another unit than the spacing. */
const LARGEST_RADIUS = 64;
/** A rate that would hit each cell more often than this in a run is in another unit than the caller had in mind. */
const MOST_EVENTS = 1000;

export const nucleationCheck: Check = members("{ count, rate, radius, sites, seed }", {
  count: numberThat("a whole number of at least 0", (count) => Number.isSafeInteger(count) && count >= 0),
  rate: nonNegative,
  radius: positive,
  sites: oneOf("anywhere", "boundaries"),
  seed: numberThat("an integer", Number.isSafeInteger),
});

/** A nucleus that may arise, with the random numbers for its place and its orientation. */
export interface NucleationEvent {
  readonly time: number;
  readonly random: () => number;
}

export class NucleationProcess {
  readonly radius: number;
  readonly isAtBoundaries: boolean;
  /** The nuclei of the start. A call that goes on has none. */
  readonly count: number;
  /** The events in a unit of time. */
  readonly frequency: number;
  /** A bound on the nuclei of the run. */
  readonly most: number;
  readonly warning: string | undefined;
  private readonly seed: number;
  private readonly start: number;

  /** The call starts at the time `now` of a series, `lag` after a whole step. The process began at `since`, if earlier. */
  constructor(options: LabelOptions, lattice: Lattice, now: number, since?: number, lag = 0) {
    const { count = 0, rate = 0, radius, sites, seed = 0 } = options.nucleation as Nucleation;
    checkConflicts(options);
    const { cell, cells, cellVolume, shape, spacing } = lattice;
    const axes = shape.filter((length) => length > 1).length;
    const critical = criticalRadius(options, axes);
    const widest = Math.max(...shape.map((length, axis) => length * spacing[axis]));
    this.radius =
      radius ?? Math.max(USUAL_RADIUS * cell, Math.min(2 * critical, widest / 8, (LARGEST_RADIUS / 2) * cell));
    this.isAtBoundaries = sites === "boundaries";
    this.count = since === undefined ? count : 0;
    this.frequency = rate * cells * cellVolume;
    // A process that begins later in a series must not repeat the sites of one before it.
    const began = new Int32Array(Float32Array.of(since ?? now).buffer)[0];
    this.seed = scramble(scramble(Math.floor(seed / 2 ** 32) ^ began) ^ seed);
    this.start = now - (since ?? now);

    if (this.radius > LARGEST_RADIUS * cell)
      throw mustBe(
        "LIMIT_EXCEEDED",
        "nucleation.radius",
        `at most ${short(LARGEST_RADIUS * cell)}, which is ${LARGEST_RADIUS} cells`,
        radius,
      );
    if (count > cells || this.frequency * options.time > MOST_EVENTS * cells) {
      const asked = count > cells ? `count is ${count}` : `rate gives ${short(this.frequency * options.time)} nuclei`;
      throw new FlowError("LIMIT_EXCEEDED", `nucleation.${asked}, and the map has only ${cells} cells`);
    }
    // No centre lies in an earlier nucleus, so balls of half the radius are disjoint, unless nuclei die.
    const fit = Math.ceil((2 * cells) / Math.max(1, (this.radius / cell) ** axes / 2));
    const expected = this.frequency * (lag + options.time);
    this.most = this.count + (rate > 0 ? Math.min(fit + 1000, Math.ceil(expected + 8 * Math.sqrt(expected) + 16)) : 0);
    if (this.radius <= critical && critical < Infinity) {
      const found = `the nuclei will shrink, since their radius ${short(this.radius)} is not above the critical ${short(critical)}`;
      this.warning = `${found}; give \`nucleation\` a larger radius, or the grains more \`energy\``;
    }
  }

  *first(): Generator<NucleationEvent> {
    for (let k = 0; k < this.count; k++) yield { time: 0, random: this.stream(-1 - k) };
  }

  /** Those after one time of the run and up to another, in order. */
  *between(from: number, to: number): Generator<NucleationEvent> {
    const { frequency, start } = this;
    const [low, high] = [(start + from) * frequency, (start + to) * frequency];
    for (let interval = Math.floor(low); interval < high; interval++) {
      const random = this.stream(interval);
      const gap = (): number => -Math.log(random());
      for (let at = gap(); at < 1; at += gap()) {
        const seed = Math.floor(random() * 2 ** 32) + 2 ** 32 * (interval % 2 ** 20);
        if (interval + at > low && interval + at <= high)
          yield { time: (interval + at) / frequency - start, random: seededRandom(seed) };
      }
    }
  }

  private stream(index: number): () => number {
    return seededRandom(2 ** 32 * (this.seed >>> 12) + (scramble(this.seed ^ scramble(index)) >>> 0));
  }
}

function checkConflicts({ nucleation, energy, keepVolume, maxShift }: LabelOptions): void {
  if (nucleation?.count === undefined && nucleation?.rate === undefined)
    throw new FlowError("INVALID_OPTION", "`nucleation` needs a count, a rate, or both");
  if (!energy)
    throw new FlowError("CONFLICTING_OPTIONS", "`nucleation` needs `energy`: nuclei arise where it is stored");
  const bound = keepVolume ? "keepVolume" : maxShift !== undefined && "maxShift";
  if (bound) throw new FlowError("CONFLICTING_OPTIONS", `\`nucleation\` cannot be given with \`${bound}\``);
}

/** Of a ball in a deformed grain of the mean energy, with the usual tension. */
function criticalRadius({ energy, tension = 1 }: LabelOptions, axes: number): number {
  const stored = [...(energy?.values() ?? [])].filter((value) => value > 0);
  const usual = typeof tension === "number" ? tension : (tension.default ?? 1);
  return stored.length > 0
    ? ((axes - 1) * usual * stored.length) / stored.reduce((sum, value) => sum + value)
    : Infinity;
}
