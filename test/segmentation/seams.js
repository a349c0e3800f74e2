// Smoothing in blocks without a disk: the real stages and driver, on records that stay in memory.
import { bodyStages } from "../../dist/blocks/body-stages.js";
import { tilingOf } from "../../dist/blocks/halo.js";
import { smoothStages } from "../../dist/blocks/smooth-stages.js";
import { Volume } from "../../dist/blocks/smooth-volume.js";
import { Smoother } from "../../dist/blocks/smoother.js";
import { crop, wholeOf } from "../../dist/core/region.js";
import { haloOf } from "../../dist/segmentation/blocks/patch.js";
import { rulesOf, smoothingOf } from "../../dist/segmentation/plan-smoothing.js";

const stages = { ...bodyStages, ...smoothStages };
const asSent = (value) => JSON.parse(JSON.stringify(value));

/** As `smooth`, with each axis cut into so many parts. */
export async function smoothInBlocks(grid, options, parts) {
  const axes = [...grid.shape.keys()].filter((axis) => grid.shape[axis] > 1);
  const [shape, spacing] = [grid.shape, grid.spacing].map((values) => axes.map((axis) => values[axis]));
  const [records, written] = [[], []];
  const scratch = {
    save: async (arrays) => String(records.push(structuredClone(arrays)) - 1),
    load: (name, isWanted = () => true) =>
      Object.fromEntries(
        Object.entries(records[name]).flatMap(([key, array]) => (isWanted(key) ? [[key, array.slice()]] : [])),
      ),
  };
  const read = async (_, region) => crop({ data: grid.data, shape, spacing }, region);
  const site = { input: "labels", machine: {}, scratch, read, write: async (_, data) => written.push(data) };
  const stage = (name, orders) =>
    Promise.all(orders.map(async (order) => asSent(await stages[name](asSent(order), site))));
  const box = { shape, spacing, periodic: false };
  const halo = haloOf(spacing, rulesOf(box, options));
  const layout = { shape, spacing, halo, block: shape.map((length) => Math.ceil(length / parts)) };
  const surveys = await stage(
    "survey",
    tilingOf(layout).all.map((block) => ({ layout, block, background: "0", mostFaces: 1e9 })),
  );
  const volume = await Volume.join({ site, stage }, layout, surveys, 0);
  const smoother = new Smoother(volume, smoothingOf({ box, table: volume.table }, volume.counts[0] > 0, options));
  await smoother.smooth();
  const region = wholeOf(shape);
  await stage("writeSmoothed", [{ region, view: smoother.viewOf(region) }]);
  return { ...grid, data: written[0] };
}
