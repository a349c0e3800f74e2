import { join } from "node:path";
import { compare, smooth } from "mcflow";
import { readGrid, writeGrid } from "mcflow/io";
import { expect, test } from "vitest";
import { patchOf } from "../../../dist/blocks/halo.js";
import { loadView } from "../../../dist/blocks/patches.js";
import { crop, widen } from "../../../dist/core/region.js";
import { ScratchFolder } from "../../../dist/node/zarr/scratch.js";
import { smoothFile } from "../../commands/support.js";
import { cellsWith } from "../../segmentation/definitions.js";
import { expectPromisesKept } from "../../segmentation/promises.js";
import { countsOf, labelsOf } from "../../segmentation/support.js";
import { scratchFolder } from "../support.js";
import { expectAgreement, maskOf, roughGrains, runHere, throughBlocks } from "./support.js";

const smoothed = (grid, settings, controls) => throughBlocks(scratchFolder(), "smooth", grid, settings, controls);

test.each([
  ["labels", () => roughGrains([40, 48, 56], 10), { radius: 2 }, [28, 24, 20]],
  ["many small labels", () => roughGrains([48, 48, 48], 70, { isBackground: (id) => id % 4 }), { radius: 2 }, [24]],
  ["a mask", () => maskOf(roughGrains([40, 48, 56], 10)), { radius: 2, keepVolume: "each" }, [29]],
  ["thick slices", () => roughGrains([16, 64, 64], 10, { spacing: [4, 1, 1] }), { radius: 2 }, [32, 32, 8]],
  ["a plane", () => roughGrains([300, 400], 40), { radius: 3 }, [100]],
  ["labels that may shrink", () => roughGrains([40, 40, 40], 8), { radius: 2, keepVolume: false }, [20]],
])("%s in blocks is as it is whole, at the seams too", async (_, make, options, block) => {
  const before = make();
  const { result } = await smoothed(before, { ...options, block });
  expectAgreement(before, await smooth(before, options), result, block);
});

test("what is a speck is settled for the whole volume, and plain blocks are skipped", async () => {
  const near = (point, centre, radius) => Math.hypot(...point.map((x, axis) => x - centre[axis])) < radius;
  // Label 1 has a speck on a corner of four blocks, and a tip that only just enters a block. Label 2 is all one speck.
  const label = (point) =>
    near(point, [-40, -50], 11.2) || near(point, [0, 0], 1.7) ? 1 : near(point, [40, 0], 1.7) ? 2 : 0;
  const before = labelsOf([240, 240], label);
  const stages = [];
  const run = (tasks, watcher) => {
    stages.push(...tasks.map(({ settings }) => settings.order.stage));
    return runHere(tasks, watcher);
  };
  const { result, summary } = await smoothed(before, { radius: 2, block: [40] }, { run });
  expectPromisesKept(before, result, { radius: 2 });
  expect([summary.specksRemoved, countsOf(result).get(2)]).toEqual([1, countsOf(before).get(2)]);
  expect(stages.filter((stage) => stage === "survey")).toHaveLength(36);
  // Nine blocks hold labels, and two more lie beside the box around those of one block.
  expect(stages.filter((stage) => stage === "guide")).toHaveLength(11);
});

test("the summary is what compare finds, and names, units, locks and 64-bit ids are as in a whole job", async () => {
  const folder = scratchFolder();
  const grains = roughGrains([90, 80], 9, { spacing: [0.5, 0.5] });
  const data = BigUint64Array.from(grains.data, (id) => (id === 4 ? 2n ** 60n + 1n : BigInt(id)));
  const keyValues = { Segment0_LabelValue: "2", Segment0_Name: "Liver" };
  const before = { ...grains, data, metadata: { unit: "um", keyValues } };
  const settings = { radius: "1000nm", lock: ["liver"] };
  const { result, summary } = await throughBlocks(folder, "smooth", before, { ...settings, block: [32] });
  expect(cellsWith(result, 2n)).toEqual(cellsWith(before, 2n));
  const [[label, worst]] = [...(await compare(before, result))].sort(([, one], [, other]) => one.dice - other.dice);
  const whole = await smoothFile({ input: join(folder, "in.zarr"), output: join(folder, "whole.zarr"), settings });
  expect(summary).toEqual({
    ...whole,
    changed: result.data.filter((id, cell) => id !== data[cell]).length,
    worst: {
      label: typeof label === "bigint" ? String(label) : label,
      dice: worst.dice,
      hausdorff: whole.worst.hausdorff,
    },
    blocks: 9,
  });
});

test("each time point is smoothed by itself", async () => {
  const folder = scratchFolder();
  const frames = [1, 2].map((seed) => roughGrains([50, 60], 5, { seed }));
  const data = Uint16Array.from(frames.flatMap((frame) => [...frame.data]));
  await writeGrid(join(folder, "in.zarr"), { data, shape: [2, 50, 60], axes: "TYX" });
  const { summary } = await throughBlocks(folder, "smooth", undefined, { radius: 2, block: [32] });
  expect(summary.layers).toHaveLength(2);
  for (const [layer, frame] of frames.entries()) {
    const { result } = await smoothed(frame, { radius: 2, block: [32] });
    expect((await readGrid(join(folder, "out.zarr"), { layer })).data).toEqual(result.data);
  }
});

test("a block is told only of the labels near it, however many the volume has", async () => {
  const before = roughGrains([160, 160], 270, { isBackground: () => false });
  const strangers = [];
  const run = (tasks, watcher) => {
    for (const { output, settings } of tasks) {
      const { view, block } = settings.order;
      if (!view || block === undefined) continue;
      const patch = patchOf(view.layout, block);
      // The blocks that reach its halo have halos of their own.
      const reach = view.layout.halo.map((cells) => 20 + cells);
      const near = new Set(crop(before, widen(patch, reach, before.shape)).data).add(0);
      strangers.push(
        loadView(new ScratchFolder(output), view, patch).table.values.filter((id) => !near.has(id)).length,
      );
    }
    return runHere(tasks, watcher);
  };
  await smoothed(before, { radius: 2, block: [20] }, { run });
  expect(new Set(strangers)).toEqual(new Set([0]));
});
