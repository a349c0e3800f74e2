import { readdirSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { findPython, scratch } from "./support.js";

const python = findPython("SimpleITK, nibabel, nrrd, scipy, vtkmodules");
const at = scratch();
const TARGETS = ["nii.gz", "hdr", "nrrd", "mha", "mhd", "mgz", "vti", "vtk"];

describe.skipIf(!python)("other programs find each cell at the same place before and after a conversion", () => {
  let sources;
  let found;
  beforeAll(async () => {
    python("write_placed.py", at());
    sources = readdirSync(at()).filter((name) => !/\.(img|raw)$/.test(name));
    for (const source of sources) {
      const grid = await readGrid(at(source));
      await Promise.all(TARGETS.map((ending) => writeGrid(at(`${source}.to.${ending}`), grid)));
    }
    found = python("locate.py", at());
  });

  test.each(TARGETS)("to .%s", (ending) => {
    const wrong = sources.flatMap((source) => {
      const before = Object.values(found[source]).find(Array.isArray);
      const readers = Object.entries(found[`${source}.to.${ending}`]);
      expect(readers.length).toBeGreaterThan(0);
      return readers.flatMap(([program, after]) => {
        if (typeof after === "string") return `${source}: ${program}: ${after}`;
        const error = Math.max(
          ...before.map((place, cell) => Math.hypot(...place.map((part, k) => part - after[cell][k]))),
        );
        return error < 1e-4 ? [] : `${source}: ${program} is off by ${error}`;
      });
    });
    expect(wrong).toEqual([]);
    expect(sources.length).toBeGreaterThan(90);
  });
});
