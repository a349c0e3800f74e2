/**
 * Mobilities are multiplied by Arrhenius's factor exp(−Q / RT). Every speed is proportional to a mobility, so a temperature
 * that is the same everywhere only changes the clock: the flow runs in the reduced time s = ∫ exp(−Q / RT) dt. Where T varies
 * in space, s is that of the hottest place, and each cell has a pace of at most 1: its own reduced time over that.
 */
import { checkShape, isBigIntArray, isTypedArray } from "../../core/check.js";
import { describe, FlowError, mustBe } from "../../core/errors.js";
import { type Grid, type NumberArray, product } from "../../core/grid.js";
import { type Check, expecting, isObject, nonNegative, numberThat } from "../../core/options.js";
import { dense } from "../../core/views.js";
import type { LabelOptions, Temperature } from "../types.js";

/** In J/(mol·K). */
const GAS_CONSTANT = 8.314462618;
/** A smaller pace would change no depth in float32. It is taken for 0, so that cold tiles are idle. */
const LEAST_PACE = 1e-7;
/** A factor that is e to this power below the largest adds nothing to a mean. */
const NEGLIGIBLE = 30;
const GAUSS_NODE = Math.sqrt(0.15);

const kelvin = numberThat("a temperature in kelvin, above 0", (value) => value > 0 && value < Infinity);

const atOneTime: Check = (value, name) =>
  (isObject(value) ? expecting("a grid", (grid) => "data" in (grid as object)) : kelvin)(value, name);

const temperatureCheck: Check = (value, name) => {
  if (!Array.isArray(value)) return atOneTime(value, name);
  if (value.length === 0) throw mustBe("INVALID_OPTION", name, "a number, a grid, or rows of [time, T]", value);
  for (const [k, row] of value.entries()) {
    if (!Array.isArray(row) || row.length !== 2) throw mustBe("INVALID_OPTION", `${name}[${k}]`, "[time, T]", row);
    nonNegative(row[0], `the time of ${name}[${k}]`);
    atOneTime(row[1], `the temperature of ${name}[${k}]`);
    if (k > 0 && row[0] < value[k - 1][0])
      throw mustBe("INVALID_OPTION", `the time of ${name}[${k}]`, `at least ${value[k - 1][0]}`, row[0]);
  }
};

export const temperatureChecks: Record<string, Check> = {
  temperature: temperatureCheck,
  activationEnergy: nonNegative,
};

/** As rows of a time and a temperature, whichever form it was given in. */
export function scheduleOf(temperature: Temperature): (readonly [number, number | Grid])[] {
  return Array.isArray(temperature) ? temperature : [[0, temperature as number | Grid]];
}

interface Knot {
  readonly time: number;
  readonly cells?: NumberArray;
  readonly hottest: number;
  /** The reduced time up to it. */
  reduced: number;
}

/** The temperatures of a run. They are linear in time between the rows of a schedule, and constant before and after. */
export class ThermalHistory {
  readonly variesInSpace: boolean;
  /** The paces change with time. */
  readonly moves: boolean;
  /** The largest factor. */
  readonly peak: number;
  /** Q / R, in kelvin. */
  private readonly barrier: number;
  private readonly knots: Knot[];
  private readonly before: number;

  /** The run starts at the time `start` of the schedule. Without a temperature, reduced time is time. */
  constructor(
    { temperature, activationEnergy }: LabelOptions,
    shape: readonly number[],
    private readonly start = 0,
  ) {
    if ((temperature === undefined) !== (activationEnergy === undefined)) {
      throw new FlowError("CONFLICTING_OPTIONS", "`temperature` and `activationEnergy` must be given together");
    }
    this.barrier = (activationEnergy ?? 0) / GAS_CONSTANT;
    const given = scheduleOf(temperature ?? 1).map(([time, value]) => knotOf(time, value, shape));
    const knots = given[0].time > 0 ? [{ ...given[0], time: 0 }, ...given] : given;
    this.knots = knots;
    for (let k = 1; k < knots.length; k++) {
      const [from, to] = [knots[k - 1], knots[k]];
      to.reduced = from.reduced + (to.time - from.time) * this.meanFactor(from.hottest, to.hottest);
    }
    this.variesInSpace = knots.some(({ cells }) => cells);
    this.moves = this.variesInSpace && given.length > 1;
    this.peak = Math.exp(-this.barrier / knots.reduce((most, { hottest }) => Math.max(most, hottest), 0));
    this.before = this.sinceZero(start);
  }

  /** The reduced time from the start of the run. */
  reducedAt(time: number): number {
    return this.knots.length === 1 ? time * this.peak : this.sinceZero(this.start + time) - this.before;
  }

  /** When a reduced time is reached, between two times. */
  timeAt(reduced: number, from: number, to: number): number {
    if (this.knots.length === 1) return Math.max(from, Math.min(to, reduced / this.peak));
    for (let middle = (from + to) / 2; from < middle && middle < to; middle = (from + to) / 2) {
      if (this.reducedAt(middle) < reduced) from = middle;
      else to = middle;
    }
    return to;
  }

  /** What writes the paces of some cells between two times of the run. */
  pacesBetween(from: number, to: number): (paces: Float32Array, firstCell: number) => void {
    const pieces = this.moves && to > from ? this.piecesOf(this.start + from, this.start + to) : this.piecesOf(0, 1);
    const hottest = pieces.reduce((sum, piece) => sum + this.integralOver(piece), 0);
    return (paces, firstCell) => {
      for (let k = 0; k < paces.length; k++) {
        let own = 0;
        for (const piece of pieces) own += this.integralOver(piece, firstCell + k);
        paces[k] = own > LEAST_PACE * hottest ? Math.min(1, own / hottest) : 0;
      }
    };
  }

  private sinceZero(time: number): number {
    const { time: last, reduced } = this.knots[this.knotBefore(time)];
    return this.piecesOf(last, time).reduce((sum, piece) => sum + this.integralOver(piece), reduced);
  }

  private knotBefore(time: number): number {
    let [low, high] = [0, this.knots.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.knots[middle].time <= time) low = middle;
      else high = middle;
    }
    return low;
  }

  private piecesOf(from: number, to: number): Piece[] {
    const pieces: Piece[] = [];
    for (let k = this.knotBefore(from); k < this.knots.length && this.knots[k].time < to; k++) {
      const [early, late = { ...early, time: Infinity }] = this.knots.slice(k, k + 2);
      const ends = [Math.max(from, early.time), Math.min(to, late.time)];
      const [first, last] = ends.map((time) => (time - early.time) / (late.time - early.time));
      if (ends[1] > ends[0]) pieces.push({ early, late, first, last, length: ends[1] - ends[0] });
    }
    return pieces;
  }

  /** Of the factor at a cell, or at the hottest place. */
  private integralOver({ early, late, first, last, length }: Piece, cell = -1): number {
    const base = cell >= 0 && early.cells ? early.cells[cell] : early.hottest;
    const rise = (cell >= 0 && late.cells ? late.cells[cell] : late.hottest) - base;
    return length * this.meanFactor(base + first * rise, base + last * rise);
  }

  /** Over a linear ramp, by Gauss's rule of three points, on panels over which the factor changes by about e at most. */
  private meanFactor(one: number, other: number): number {
    const { barrier } = this;
    const hot = Math.max(one, other);
    if (one === other || barrier === 0) return Math.exp(-barrier / hot);
    const cold = Math.max(Math.min(one, other), barrier / (barrier / hot + NEGLIGIBLE));
    let sum = 0;
    for (let high = hot; high > cold; ) {
      const low = Math.max(cold, high / (1 + Math.min(0.5, Math.max(1e-3, high / barrier))));
      const [middle, aside] = [(low + high) / 2, GAUSS_NODE * (high - low)];
      const outer = Math.exp(-barrier / (middle - aside)) + Math.exp(-barrier / (middle + aside));
      sum += ((high - low) * (8 * Math.exp(-barrier / middle) + 5 * outer)) / 18;
      high = low;
    }
    return sum / Math.abs(one - other);
  }
}

/** A stretch of time between two knots, whose ends lie at the shares `first` and `last` of the way. */
interface Piece {
  readonly early: Knot;
  readonly late: Knot;
  readonly first: number;
  readonly last: number;
  readonly length: number;
}

function knotOf(time: number, value: number | Grid, shape: readonly number[]): Knot {
  if (typeof value === "number") return { time, hottest: value, reduced: 0 };
  const { data, shape: own } = dense(value, "temperature");
  checkShape(own, "temperature.shape");
  if (String(own) !== String(shape))
    throw mustBe("INVALID_OPTION", "temperature.shape", `that of the labels, ${describe(shape)}`, own);
  if (!isTypedArray(data) || isBigIntArray(data) || data.length !== product(shape))
    throw mustBe("INVALID_OPTION", "temperature.data", `a typed array of ${product(shape)} numbers`, data);
  let hottest = 0;
  for (let cell = 0; cell < data.length; cell++) {
    if (!(data[cell] > 0 && data[cell] < Infinity)) kelvin(data[cell], `temperature.data[${cell}]`);
    hottest = Math.max(hottest, data[cell]);
  }
  return { time, cells: data, hottest, reduced: 0 };
}
