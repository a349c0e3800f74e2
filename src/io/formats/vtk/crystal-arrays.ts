import type { Grid, TypedArray } from "../../../core/grid.js";
import type { Label } from "../../../core/region.js";
import type { Work } from "../../../core/work.js";
import { CrystalMap } from "../../../crystals/crystal-map.js";
import { crystalDirection, directionColour } from "../../../crystals/pole-colours.js";
import { STRETCH } from "../../../grains/scan.js";
import { metadataOf } from "../../format.js";

export interface ImageArray {
  name: string;
  data: TypedArray;
  components?: number;
}

/** The ids of the grains, in a file whose array "material" numbers them anew. */
export const LABEL_ARRAY = "GrainLabel";

/** For a map with orientations: each cell's phase from 1, and its colours in the inverse pole figures of x, y and z. */
export function* crystalArrays(grid: Grid): Work<ImageArray[]> {
  const { orientations } = metadataOf(grid);
  if (!orientations) return [];
  const crystals = new CrystalMap(orientations);
  const known = new Map<Label, number[]>();
  const valuesOf = (label: Label): number[] => {
    const crystal = crystals.of(label);
    const colourAlong = (axis: number): number =>
      crystal ? directionColour(crystalDirection(crystal.quaternion, axis), crystal.phase.symmetry) : 0;
    const values = [...[0, 1, 2].map(colourAlong), crystal ? crystals.phases.indexOf(crystal.phase) + 1 : 0];
    known.set(label, values);
    return values;
  };
  const { data } = grid;
  const [colours, phases] = [[0, 1, 2].map(() => new Uint8Array(3 * data.length)), new Uint16Array(data.length)];
  for (let cell = 0, values: number[] = []; cell < data.length; cell++) {
    if (data[cell] !== data[cell - 1]) values = known.get(data[cell]) ?? valuesOf(data[cell]);
    for (let axis = 0; axis < 3; axis++) {
      for (let channel = 0; channel < 3; channel++)
        colours[axis][3 * cell + channel] = values[axis] >> (16 - 8 * channel);
    }
    phases[cell] = values[3];
    if (cell % STRETCH === 0) yield cell / data.length;
  }
  return [
    { name: "phase", data: phases },
    ...colours.map((along, axis) => ({ name: `IPF_${"xyz"[axis]}`, data: along, components: 3 })),
  ];
}
