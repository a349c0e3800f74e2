/** `mcflow/commands`: each takes what its command takes, writes the same bytes, and gives what --json prints. */
import type { Change } from "../segmentation/types.js";
import { call } from "./call.js";
import type { GrainsSettings, GrainsSummary } from "./grains/grains-options.js";
import type { FileReport, InfoSettings, StoreReport } from "./info/options.js";
import type { MeshSettings, MeshSummary } from "./mesh/options.js";
import type { RunSettings, RunSummary } from "./run/options.js";
import type { SmoothSettings, SmoothSummary } from "./smooth/options.js";
import type { CommandInput, CompareSettings, Flags, Printed } from "./types.js";

export type { CommandInput, FileReport, GrainsSummary, MeshSummary, RunSummary, SmoothSummary, StoreReport };

/** Evolves a mask, a field or labels by mean curvature. */
export function run(input: CommandInput, options: Flags<RunSettings>): Promise<Printed<RunSummary>> {
  return call("run", [input], options);
}

/** Smooths a mask or labels, and keeps each one's volume, bodies and holes. */
export function smooth(input: CommandInput, options: Flags<SmoothSettings>): Promise<Printed<SmoothSummary>> {
  return call("smooth", [input], options);
}

/** Makes the surfaces or outlines of a mask, labels or probabilities. */
export function mesh(input: CommandInput, options: Flags<MeshSettings>): Promise<Printed<MeshSummary>> {
  return call("mesh", [input], options);
}

/** Finds the grains of an EBSD scan, each with its phase and its mean orientation. */
export function grains(scan: CommandInput, options?: Flags<GrainsSettings>): Promise<Printed<GrainsSummary>> {
  return call("grains", [scan], options);
}

/** Says how each label differs between two masks or maps of labels. */
export function compare(
  before: CommandInput,
  after: CommandInput,
  options?: Flags<CompareSettings>,
): Promise<{ labels: Record<string, Change> }> {
  return call("compare", [before, after], options);
}

/** Says what a file holds, and what it would be taken for. */
export function info(input: CommandInput, options?: Flags<InfoSettings>): Promise<Printed<FileReport | StoreReport>> {
  return call("info", [input], options);
}
