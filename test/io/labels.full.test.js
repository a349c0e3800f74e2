// Labels that go beside their image in an OME-Zarr store.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { inBlocks } from "../commands/support.js";
import { runHere } from "../node/blocks/support.js";
import { findPython, scratch } from "./support.js";

const at = scratch();
const python = findPython("ome_zarr");

function filesUnder(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return new Map(files.map(({ path, name }) => [join(path, name), readFileSync(join(path, name), "hex")]));
}

test.skipIf(!python)(
  "ome-zarr-py finds the labels that we add to its stores, on every level of the image",
  async () => {
    python("ome_labels.py", at());
    const before = filesUnder(at());
    const { data, shape } = await readGrid(at("labelled-0.4.zarr/labels/cells"));
    for (const store of readdirSync(at())) {
      const [plain, channel] = ["plain", "channel"].map((name) => at(`${store}/labels/${name}`));
      await writeGrid(plain, { data: data.map(() => 9), shape });
      await writeGrid(plain, { data, shape });
      await writeGrid(channel, await readGrid(at(store), { layer: 0 }));
      const task = { command: "smooth", input: plain, output: at(`${store}/labels/blocks`) };
      await inBlocks({ ...task, settings: { radius: 0, block: [80] } }, { run: runHere });
    }

    const after = filesUnder(at());
    const changed = [...before].filter(([path, bytes]) => after.get(path) !== bytes).map(([path]) => path);
    const lists = /labels.(\.zattrs|zarr\.json)$|consolidated-0\.\d\.zarr.(\.zmetadata|zarr\.json)$/;
    expect(changed.filter((path) => !lists.test(path))).toEqual([]);
    expect([...after.keys()].filter((path) => !before.has(path) && !path.includes("labels"))).toEqual([]);

    const found = Object.entries(python("ome_labels.py", at()));
    expect(found).toHaveLength(6);
    for (const [store, { image, labels, counts }] of found) {
      const names = [...(store.startsWith("bare") ? [] : ["cells"]), "plain", "channel", "blocks"];
      expect(Object.keys(labels), store).toEqual(names);
      expect(counts, store).toEqual(Object.fromEntries(names.map((name) => [name, 3])));
      for (const { shapes, places, cells } of Object.values(labels)) {
        expect([shapes, places], store).toEqual([image.shapes, image.places]);
        // Where cells are a third as many, the script takes the first of three and we the middle one.
        const count = store.startsWith("consolidated") ? 1 : 3;
        expect(String(cells.slice(0, count)) === String(image.cells.slice(0, count)), store).toBe(true);
      }
    }
  },
);
