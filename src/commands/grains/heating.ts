/** The temperature of a run, from a number, a table of times, or a grid's file. */
import type { Grid } from "../../core/grid.js";
import type { Temperature } from "../../flows/types.js";
import { about, type Stored } from "../../io/format.js";
import { lightnessOf } from "../../io/interpret/lightness.js";
import { readTable, type SettingsSource } from "./crystals.js";
import { isUniform } from "./options.js";

/** What the grids of a file need: the time of the run, and a reader that lays them onto the input's cells. */
export interface Heating {
  time: number;
  readOnto(path: string): Promise<Stored[]>;
}

export async function readTemperature(
  given: number | string | undefined,
  { shape }: Grid,
  { files, time = 0, readOnto }: SettingsSource & Partial<Heating>,
): Promise<Temperature | undefined> {
  if (typeof given !== "string") return given;
  if (isUniform(given) || !readOnto)
    return readTable(files, "temperature", given, (read, bytes) => read.scheduleIn(bytes));
  const layers = await about("`temperature` must be a number, a CSV or a grid's file", () => readOnto(given));
  const grids = layers.map((stored): Grid => ({ data: lightnessOf(stored).data, shape }));
  return grids.length === 1 ? grids[0] : grids.map((grid, k) => [(k * time) / (grids.length - 1), grid]);
}
