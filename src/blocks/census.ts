/** What a volume holds and is to be taken for, from a few values of each block and a sample of the busiest. */
import { describe, FlowError } from "../core/errors.js";
import { type Grid, positionOf } from "../core/grid.js";
import type { Label, Region } from "../core/region.js";
import { about, type Stored } from "../io/format.js";
import { interpret } from "../io/interpret/interpret.js";
import type { Meaning } from "../io/interpret/subject.js";
import { allocate, typeOf } from "../io/samples.js";
import { Runs } from "../labels/runs.js";
import { labelIn, storedAs } from "../labels/table.js";
import { type Layout, tilingOf } from "./halo.js";
import type { Site, Source } from "./site.js";

export interface Census {
  /** The least and the greatest, and a third if there is one. It is a fraction if any is. */
  values: string[];
  /** Between unequal values. */
  faces: number;
}

export type Subject =
  | { kind: "mask"; description: string; inside: Label; outside: Label }
  | { kind: "labels" | "field"; description: string };

/** The side of the sample, in cells. */
const SAMPLE = 96;

export function censusOf(
  { data, shape }: Grid,
  { low }: Region,
  input: string,
  runs = new Runs(data, { shape, spacing: shape, periodic: false }),
): Census {
  let [least, greatest] = [data[0], data[0]];
  const others = new Set<Label>();
  let fraction: Label | undefined;
  for (let run = 0; run < runs.count; run++) {
    const value = data[runs.starts[run]];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    if (others.size < 3) others.add(value);
    if (typeof value === "bigint") runs.phases[run] = Number(BigInt.asIntN(32, value));
    if (typeof value === "bigint" || Number.isInteger(value)) continue;
    fraction = value;
    if (Number.isFinite(value)) continue;
    const where = positionOf(runs.starts[run], shape).map((index, axis) => index + low[axis]);
    throw new FlowError(
      "INVALID_GRID",
      `${input}: its values must be finite, got ${value} at ${describe(where.reverse())} (x first)`,
    );
  }
  if (fraction !== undefined)
    for (let run = 0; run < runs.count; run++) runs.phases[run] = Number(data[runs.starts[run]] < 0);
  const values = new Set([least, greatest, fraction ?? least, ...others]);
  return { values: [...values].slice(0, 3).map(String), faces: runs.countFaces() };
}

/** Takes a volume for what it would be taken for whole, or refuses a meaning that needs the whole. */
export async function subjectOf(
  site: Site,
  source: Source,
  layout: Layout,
  censuses: readonly Census[],
  meaning: Meaning,
): Promise<Subject> {
  const found = [...new Set(censuses.flatMap(({ values }) => values))].map(labelIn).sort((a, b) => (a < b ? -1 : 1));
  const busiest = censuses.reduce((best, { faces }, block) => (faces > censuses[best].faces ? block : best), 0);
  const { low, high } = tilingOf(layout).regionOf(busiest);
  const starts = low.map((start, axis) => Math.max(start, Math.floor((start + high[axis] - SAMPLE) / 2)));
  const ends = starts.map((start, axis) => Math.min(high[axis], start + (found.length > 2 ? SAMPLE : 1)));
  let { data, shape } = await site.read(source, { low: starts, high: ends });
  const fraction = found.find((value) => typeof value === "number" && !Number.isInteger(value));
  const telling = [
    ...new Set([found[0], found[found.length - 1], fraction ?? found[found.length >> 1], ...found.slice(0, 3)]),
  ];
  if (found.length <= 2 || data.length < telling.length)
    [data, shape] = [allocate(typeOf(data), telling.length), [telling.length]];
  for (const [cell, value] of telling.entries()) data[cell] = storedAs(value, data);

  const subject = await about(site.input, () => interpret({ data, shape, metadata: {} } as Stored, meaning));
  const { kind, description } = subject;
  if (subject.kind === "mask" && found.length <= 2) {
    const [outside, inside] = subject.restore(Uint8Array.of(0, 1)).data;
    return { kind: "mask", description, inside: labelIn(String(inside)), outside: labelIn(String(outside)) };
  }
  if (kind === "field" || (kind === "labels" && fraction === undefined)) return { kind, description };
  const allowed = "in blocks it must be a mask of two values, labels that are whole numbers, or a field";
  throw new FlowError(
    "UNSUPPORTED_FILE",
    `${site.input} would be taken as ${description}, from more than two values; ${allowed}`,
  );
}
