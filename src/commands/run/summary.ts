import { counted } from "../../core/words.js";
import { totalOf } from "../label-statistics.js";
import { change, figure } from "../words.js";
import type { RunSummary } from "./options.js";

export function summaryOfAll(layers: RunSummary[]): RunSummary {
  if (layers.length === 1) return layers[0];
  const errors = layers.flatMap(({ estimatedError }) => estimatedError ?? []);
  const warnings = layers.flatMap(({ warning }, index) => (warning ? `in layer ${index}, ${warning}` : []));
  return {
    time: Math.max(...layers.map(({ time }) => time)),
    steps: layers.reduce((sum, { steps }) => sum + steps, 0),
    extinct: layers.every(({ extinct }) => extinct),
    backend: layers[0].backend,
    volume: totalOf(layers.map(({ volume }) => volume)),
    estimatedError: errors.length > 0 ? Math.max(...errors) : undefined,
    warning: warnings[0] && warnings[0] + (warnings.length > 1 ? ` (and so in ${warnings.length - 1} more)` : ""),
    layers,
  };
}

export function inWords({ time, steps, extinct, backend, volume, labels, estimatedError, layers }: RunSummary): string {
  return [
    layers && `${layers.length} layers`,
    `time ${figure(time)} in ${counted(steps, "step")} on ${backend}`,
    labels && change("labels", labels),
    change("volume", volume),
    estimatedError !== undefined && `estimated error ${estimatedError.toPrecision(2)}`,
    extinct && "no boundary is left",
  ]
    .filter(Boolean)
    .join("; ");
}
