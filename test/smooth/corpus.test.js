import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { smooth } from "../../dist/index.js";
import { readGrid } from "../../dist/io/index.js";
import { bodiesOf, contactsOf, countsOf, facesOf, worstChange } from "./support.js";

const corpus = process.env.MCFLOW_CORPUS;

async function smoothed(file, radius) {
  const before = await readGrid(join(corpus, file));
  return [before, await smooth(before, { radius })];
}

describe.skipIf(!corpus)("other people's segmentations (skipped without MCFLOW_CORPUS)", () => {
  test("41 organs keep their volumes, their place and their contacts, and grow smoother", async () => {
    const [before, after] = await smoothed("volumes/example_seg.nii.gz", 3);
    expect({ ...after, data: after.data.constructor }).toEqual({ ...before, data: Uint8Array });
    expect(countsOf(after).size).toBe(1 + 41);
    expect(worstChange(before, after)).toBeLessThanOrEqual(0.005);
    expect(facesOf(after)).toBeLessThan(0.9 * facesOf(before));
    const contacts = contactsOf(after);
    expect([...contactsOf(before)].filter(([pair, faces]) => faces > 1 && !contacts.has(pair))).toEqual([]);
    const ribs = [...countsOf(before).keys()].filter((label) => label >= 98 && label <= 115);
    expect(ribs.filter((rib) => bodiesOf(after, rib) > bodiesOf(before, rib))).toEqual([]);
  });

  test("a tumour on thick slices changes its shape, and keeps its volume", async () => {
    const [before, after] = await smoothed("volumes/lung1_label.nrrd", 3);
    const tumour = after.data.filter(Boolean).length;
    expect(Math.abs(tumour / 837 - 1)).toBeLessThanOrEqual(0.005);
    expect(after.data.filter((id, cell) => id !== before.data[cell]).length).toBeGreaterThan(50);
  });
});
