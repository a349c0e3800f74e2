import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { crop, surveyLabels, widen } from "../../dist/core/region.js";
import { compare, smooth, surfaces } from "../../dist/index.js";
import { readGrid } from "../../dist/io/index.js";
import { bodyCells, eulerOf, farthest, isManifold, mayBeSpeck } from "./definitions.js";
import { areaOf, lostContours, newIslands } from "./slices.js";
import { bodiesOf, contactsOf, countsOf, facesOf, volumeOf, worstChange } from "./support.js";

const corpus = process.env.MCFLOW_CORPUS;

async function smoothed(file, radius) {
  const before = await readGrid(join(corpus, file));
  return [before, await smooth(before, { radius })];
}

describe.skipIf(!corpus)("other people's segmentations (skipped without MCFLOW_CORPUS)", () => {
  test("41 organs keep their volumes, their place and their contacts, and grow smoother", async () => {
    const [before, after] = await smoothed("volumes/example_seg.nii.gz", 6);
    expect({ ...after, data: after.data.constructor }).toEqual({ ...before, data: Uint8Array });
    expect(countsOf(after).size).toBe(1 + 41);
    expect(worstChange(before, after)).toBeLessThanOrEqual(0.005);
    expect(facesOf(after)).toBeLessThan(0.95 * facesOf(before));
    const contacts = contactsOf(after);
    const bodies = [...countsOf(before).keys()].filter(Boolean).flatMap((label) => bodyCells(before, label));
    const specks = new Set(bodies.filter((body) => body.length < 100 && mayBeSpeck(before, body, 6)).flat());
    const unspecked = { ...before, data: before.data.map((label, cell) => (specks.has(cell) ? 0 : label)) };
    expect([...contactsOf(unspecked).keys()].filter((pair) => !pair.startsWith("0 ") && !contacts.has(pair))).toEqual(
      [],
    );
    const ribs = [...countsOf(before).keys()].filter((label) => label >= 98 && label <= 115);
    expect(ribs.filter((rib) => bodiesOf(after, rib) > bodiesOf(before, rib))).toEqual([]);
  });

  test.each([
    [{ radius: 6 }, 6],
    [{ radius: 4, maxShift: 2 }, 2],
  ])("with %j no organ moves further than %d mm", async (options, bound) => {
    const before = await readGrid(join(corpus, "volumes/example_seg.nii.gz"));
    const after = await smooth(before, options);
    for (const [label, { dice, hausdorff, volume, bodies }] of await compare(before, after)) {
      if (volume.before >= 50 * 27) expect(dice).toBeGreaterThan(0.8);
      if (bodies.after === bodies.before) expect(hausdorff).toBeLessThanOrEqual(bound);
      else {
        const large = bodyCells(before, label).filter(
          (body) => body.length > 100 || !mayBeSpeck(before, body, options.radius),
        );
        expect(farthest(before, large.flat(), bodyCells(after, label).flat())).toBeLessThanOrEqual(bound);
      }
    }
  });

  test.each(["example_seg.nii.gz", "brain1_label.nrrd", "lung1_label.nrrd"])(
    "the surfaces of %s are manifold and of their cells' volume",
    async (name) => {
      const grid = await readGrid(join(corpus, "volumes", name));
      const counts = countsOf(grid);
      for (const [label, mesh] of await surfaces(grid)) {
        expect(isManifold(mesh)).toBe(true);
        const volume = grid.spacing.reduce((a, b) => a * b, counts.get(label));
        if (counts.get(label) >= 50) expect(Math.abs(volumeOf(mesh) / volume - 1)).toBeLessThan(0.05);
      }
    },
  );

  test.each([
    ["brain1_label.nrrd", [1, 2, 3, 5, 8]],
    ["lung1_label.nrrd", [1, 2, 3, 5, 8]],
    ["example_seg.nii.gz", [3, 5, 8]],
  ])("%s grows smoother with the radius, and its slices gain no island and lose no contour", async (name, radii) => {
    const scan = await readGrid(join(corpus, "volumes", name));
    const boxes = [...surveyLabels(scan)].filter(([label]) => label).map(([, box]) => box);
    const [low, high] = [
      ["low", Math.min],
      ["high", Math.max],
    ].map(([end, pick]) => scan.shape.map((_, axis) => pick(...boxes.map((box) => box[end][axis]))));
    const before = { ...crop(scan, widen({ low, high }, [3, 24, 24], scan.shape)), spacing: scan.spacing };
    let area = areaOf(before);
    for (const radius of radii) {
      const after = await smooth(before, { radius });
      expect(areaOf(after)).toBeLessThan(area);
      area = areaOf(after);
      expect(newIslands(before, after)).toBe(0);
      if (radius <= before.spacing[0]) expect(lostContours(before, after)).toEqual([]);
    }
  });

  test("a tumour keeps the one tunnel that it has, and gains none", async () => {
    const [before, after] = await smoothed("volumes/brain1_label.nrrd", 6);
    expect(eulerOf(after, 1)).toBe(eulerOf(before, 1));
  });

  test("a tumour on thick slices changes its shape, and keeps its volume", async () => {
    const [before, after] = await smoothed("volumes/lung1_label.nrrd", 3);
    const tumour = after.data.filter(Boolean).length;
    expect(Math.abs(tumour / 837 - 1)).toBeLessThanOrEqual(0.005);
    expect(after.data.filter((id, cell) => id !== before.data[cell]).length).toBeGreaterThan(50);
  });
});
