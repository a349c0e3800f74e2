import { expecting } from "../core/options.js";
import type { Label } from "../core/region.js";

/** The label that plots, meshes and outlines leave out, or null for none. */
export type Background = Label | null;

export const backgroundCheck = expecting(
  "a label, which is a whole number, or null for none",
  (label) => label === null || typeof label === "bigint" || Number.isInteger(label),
);
