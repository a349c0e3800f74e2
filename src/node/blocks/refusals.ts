import { FlowError } from "../../core/errors.js";
import { counted } from "../../core/words.js";
import { geometryOf, spaceOf } from "../../io/formats/zarr/header.js";
import { type Layout, tilingOf } from "./halo.js";
import type { BlockJob } from "./job.js";

/** The options that every job in blocks takes. */
const COMMON = ["as", "inside", "layer", "member", "spacing", "maxBytes", "backend", "threads", "maxMemory", "block"];

/** Refuses, by name, the first option that is given and is not known to split into blocks. */
export function refuseUnsplit(settings: Record<string, unknown>, known: readonly string[]): void {
  for (const [name, value] of Object.entries(settings)) {
    if (value === undefined || [...COMMON, ...known].includes(name) || (name === "boundary" && value === "neumann"))
      continue;
    const option = name === "boundary" ? `boundary: ${JSON.stringify(value)}` : name;
    throw unsplit(`\`${option}\``);
  }
}

export function unsplit(what: string): FlowError {
  return new FlowError("CONFLICTING_OPTIONS", `${what} needs the whole volume at once, and this job goes in blocks`);
}

export function noteOfCut({ site, header }: BlockJob, layout: Layout, description?: string): string {
  const crossed = (lengths: readonly number[]): string =>
    lengths
      .map((length) => Number(length.toPrecision(7)))
      .reverse()
      .join(" × ");
  const { spacing, unit } = geometryOf(header);
  const size = `${crossed(spaceOf(header))} cells of ${crossed(spacing)} ${unit ?? ""}`.trimEnd();
  const { count } = tilingOf(layout);
  const blocks = `${counted(count, "block")} of ${crossed(layout.block)} with a halo of ${crossed(layout.halo)}`;
  return `${site.input}: ${size}, in ${blocks}, taken as ${description}`;
}
