import { readdirSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { readGrid, writeGrid } from "../../dist/io/index.js";
import { findPython, scratch } from "./support.js";

const python = findPython("SimpleITK, nibabel, nrrd, scipy, vtkmodules");
const at = scratch();
const TARGETS = ["nii.gz", "hdr", "nrrd", "mha", "mhd", "mgz", "vti", "vtk"];

const isTurned = (source) => /oblique|both|tilted/.test(source);

describe.skipIf(!python)("other programs find each cell at the same place before and after a conversion", () => {
  const refusals = {};
  let sources;
  let found;
  beforeAll(async () => {
    python("write_placed.py", at());
    sources = readdirSync(at()).filter((name) => !/\.(img|raw)$/.test(name));
    for (const source of sources) {
      const grid = await readGrid(at(source));
      const write = (name) =>
        writeGrid(at(name), grid).catch(({ message }) => Object.assign(refusals, { [name]: message }));
      await Promise.all(TARGETS.map((ending) => write(`${source}.to.${ending}`)));
    }
    found = python("locate.py", at());
  });

  test.each(TARGETS)("to .%s", (ending) => {
    const wrong = sources.flatMap((source) => {
      const name = `${source}.to.${ending}`;
      if (ending === "vtk" && isTurned(source)) return /axes are turned.*\.vti/.test(refusals[name]) ? [] : name;
      // ITK reads no values that lie in VTK's cells.
      const readers = Object.entries(found[name]).filter(
        ([program]) => !(program === "SimpleITK" && /cells.*vtk$/.test(name)),
      );
      expect(readers.length).toBeGreaterThan(0);
      return readers.flatMap(([program, after]) => {
        // It lays a tilted 2D NIfTI flat, and should do the same to a copy.
        const isFlattened = /nii\.gz|hdr/.test(ending) && source.startsWith("2d") && found[source].nibabel;
        const before = (isFlattened && found[source][program]) || Object.values(found[source]).find(Array.isArray);
        if (typeof after === "string") return `${name}: ${program}: ${after}`;
        const error = Math.max(
          ...before.map((place, cell) => Math.hypot(...place.map((part, k) => part - after[cell][k]))),
        );
        return error < 1e-4 ? [] : `${name}: ${program} is off by ${error}`;
      });
    });
    expect(wrong).toEqual([]);
    expect(sources.length).toBeGreaterThan(90);
  });
});
