import { counted } from "../../core/words.js";
import { cleaningInWords, totalCleaning } from "../cleaning.js";
import { totalOf } from "../label-statistics.js";
import { change, figure } from "../words.js";
import type { SmoothSummary } from "./options.js";

export function summaryOfAll(layers: SmoothSummary[]): SmoothSummary {
  if (layers.length === 1) return layers[0];
  const sum = (part: (layer: SmoothSummary) => number): number =>
    layers.reduce((total, layer) => total + part(layer), 0);
  return {
    radius: layers[0].radius,
    cleaning: totalCleaning(layers.map(({ cleaning }) => cleaning)),
    changed: sum(({ changed }) => changed),
    volume: totalOf(layers.map(({ volume }) => volume)),
    worst: layers.flatMap(({ worst }) => worst ?? []).sort((one, other) => one.dice - other.dice)[0],
    specksRemoved: sum(({ specksRemoved }) => specksRemoved),
    pitsRemoved: sum(({ pitsRemoved }) => pitsRemoved),
    layers,
  };
}

export function inWords(summary: SmoothSummary): string {
  const { radius, changed, labels, volume, worst, specksRemoved, pitsRemoved } = summary;
  const words = [
    summary.layers && `${summary.layers.length} layers`,
    ...cleaningInWords(summary.cleaning),
    `radius ${figure(radius)}`,
    `${changed} cells changed`,
    labels && change("labels", labels),
    change("volume", volume),
    `${counted(specksRemoved, "speck")} and ${counted(pitsRemoved, "pit")} removed`,
    worst &&
      !(summary.cleaning && changed === 0) &&
      `most changed: label ${worst.label}${worst.name ? ` (${worst.name})` : ""}, ` +
        `Dice ${worst.dice.toFixed(3)}, moved by ${figure(worst.hausdorff)}`,
  ];
  return words.filter(Boolean).join("; ");
}
