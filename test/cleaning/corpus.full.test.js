import { join } from "node:path";
import { readGrid } from "mcflow/io";
import { describe, expect, test } from "vitest";
import { seededRandom } from "../../dist/core/random.js";
import { meanOf, restored } from "../../scripts/bench/interpolation.js";
import { blanked, every, flawsIn, interpolated } from "./drawing.js";

const corpus = process.env.MCFLOW_CORPUS;
const organs = () => readGrid(join(corpus, "volumes/example_seg.nii.gz"));

describe.skipIf(!corpus)("other people's segmentations (skipped without MCFLOW_CORPUS)", () => {
  test.each([3, 4, 5])("from one slice in %i, organs come out better than by linear interpolation", async (step) => {
    const { sparse, result, ours, theirs } = await restored(await organs(), { step, first: 2 });
    expect(meanOf(ours)).toBeGreaterThan(meanOf(theirs) + 0.03);
    expect(Math.min(...ours.map((dice, k) => dice - theirs[k]))).toBeGreaterThan(-0.05);
    expect(Buffer.compare(blanked(result, every(step, 2)).data, sparse.data)).toBe(0);
    expect(flawsIn(sparse).skips).toMatchObject({ axis: "z", step });
  });

  test("organs that were drawn on every slice stay as they are", async () => {
    const full = await organs();
    expect(Buffer.compare((await interpolated(full, { interpolate: "z" })).data, full.data)).toBe(0);
  });

  test("organs whose slices are shaken by a cell jitter", async () => {
    const [full, random] = [await organs(), seededRandom(1)];
    const area = full.shape[1] * full.shape[2];
    const shifts = Array.from({ length: full.shape[0] }, () => Math.floor(3 * random()) - 1);
    const data = full.data.map((_, cell) => full.data[cell + shifts[Math.floor(cell / area)]] ?? 0);
    // The shifts have a standard deviation of 2.4 mm.
    expect(flawsIn({ ...full, data }).jitter).toMatchObject({ axis: "z", by: expect.closeTo(2.4, -0.3) });
  });

  test.each([
    "volumes/example_seg.nii.gz",
    "volumes/brain1_label.nrrd",
    "volumes/lung1_label.nrrd",
    "labels2d/stardist_mask2d.tif",
    "labels2d/ebsd_grains_5deg_0.npy",
    "masks2d/grains_steel_highlighted_segmented.tif",
    "more/2phase_irregularGrid_v8.dream3d",
    "more/SegmentationOverlapping.seg.nrrd",
  ])("%s has no flaw to speak of", async (file) => {
    expect(flawsIn(await readGrid(join(corpus, file), { as: "labels", layer: 0 }))).toEqual({});
  });
});
