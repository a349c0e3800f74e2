import { labelComponents } from "../../dist/grid/components.js";
import { stridesOf } from "../../dist/grid/grid.js";
import { sample } from "../grid/shapes.js";

/** Labels from a function of the point, measured from the middle of the box. */
export function labelsOf(shape, label, spacing) {
  const grid = sample(shape, label, spacing);
  return { ...grid, data: Uint8Array.from(grid.data) };
}

export function countsOf({ data }) {
  const counts = new Map();
  for (const id of data) counts.set(id, (counts.get(id) ?? 0) + 1);
  return counts;
}

/** The largest share by which a label's count of cells has changed; 1 if one was lost. */
export function worstChange(before, after) {
  const now = countsOf(after);
  return Math.max(...Array.from(countsOf(before), ([id, cells]) => Math.abs((now.get(id) ?? 0) / cells - 1)));
}

/** How many cell faces each pair of labels shares, by "lower higher". */
export function contactsOf({ data, shape }) {
  const contacts = new Map();
  for (const [axis, stride] of stridesOf(shape).entries()) {
    for (let cell = 0; cell < data.length; cell++) {
      const [one, other] = [data[cell], data[cell + stride]];
      if (one === other || Math.floor(cell / stride) % shape[axis] === shape[axis] - 1) continue;
      const pair = `${Math.min(one, other)} ${Math.max(one, other)}`;
      contacts.set(pair, (contacts.get(pair) ?? 0) + 1);
    }
  }
  return contacts;
}

export function facesOf(grid) {
  return [...contactsOf(grid).values()].reduce((sum, faces) => sum + faces, 0);
}

export function bodiesOf({ data, shape }, label) {
  const cells = new Uint8Array(data.length);
  for (let cell = 0; cell < data.length; cell++) if (data[cell] === label) cells[cell] = 1;
  return labelComponents(cells, shape).count;
}
