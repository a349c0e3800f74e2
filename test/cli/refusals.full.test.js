import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { writeGrid } from "../../dist/io/index.js";
import { inDisk, pngOf } from "../io/pictures.js";
import { gridOf, scratch } from "../io/support.js";
import { commandIn } from "./support.js";

const at = scratch();
const mcflow = commandIn(at());

const disk = pngOf((x, y) => 255 * inDisk(x, y));
writeFileSync(at("disk.png"), disk);
writeFileSync(at("cut.png"), disk.subarray(0, 90));
writeFileSync(at("old.png"), "old");
await writeGrid(
  at("field.npy"),
  gridOf(Float32Array, [8, 8], (x) => x - 3.5),
);
await writeGrid(
  at("nan.npy"),
  gridOf(Float32Array, [8, 8], (x) => Math.sqrt(x - 1)),
);
await writeGrid(
  at("labels.npy"),
  gridOf(Uint8Array, [8, 8], (x) => x >> 1),
);
const files = readdirSync(at());

test.concurrent.each([
  ["rn disk.png", /unknown command 'rn'.*run/s],
  ["run disk.png", /--time/],
  ["run disk.png --time 1,5", /--time.*'1,5'.*number/],
  ["run disk.png --time -1 -o old.png --plot new.svg", /time must be .* got -1/],
  ["run disk.png --time 1 --timestep 1", /--timestep.*--time-step/s],
  ["run disk.png --time 1 --kernel explicit --time-step 9 -o old.png", /timeStep/],
  ["run disk.png --time 1 --kernel hat", /kernel must be explicit, implicit, heat or a file/],
  ["run disk.png --time 1 --spacing 1,0", /--spacing\[1\] must be a positive/],
  ["run disk.png --time 1 --spacing 1,1,1", /each of its 2 axes/],
  ["run disk.png --time 1 --as lables", /as must be one of/],
  ["run disk.png --time 1 --keep-inside labels.npy", /keepInside.shape/],
  ["run disk.png --time 1 --max-memory 1kB", /needs about 1.5 MB .* but maxMemory is .*1000 bytes/],
  ["run field.npy --time 1 --max-memory 1KiB", /needs about .* memory.*1024 bytes/],
  ["run disk.png --time 1 --checkpoint-every 5", /needs --checkpoint/],
  ["run disk.png --time 1 --checkpoint old.png", /old\.png/],
  ["run disk.png --time 1 --plot disk.png", /disk\.png would be overwritten/],
  ["run disk.png --time 1 -o new.png --plot ./new.png", /new\.png would be overwritten/],
  ["run disk.png --time 1e8 -o nowhere/out.png", /folder nowhere does not exist/],
  ["run disk.png --time 1e8 --mesh new.stl", /3 axes/],
  ["run field.npy --time 1e8 -o old.png", /PNG holds only whole numbers/],
  ["run cut.png --time 1 -o old.png", /cut\.png: it is truncated/],
  ["run nan.npy --time 1", /nan\.npy: .*NaN/],
  ["run labels.npy --time 1 --tolerance 0.1", /tolerance/],
  ["smooth disk.png", /--output/],
  ["smooth disk.png -o old.png --radius -2", /radius must be/],
  ["smooth field.npy -o new.npy", /not a field; add --as mask/],
  ["info old.png", /old\.png: its content is not/],
])("mcflow %s exits 2, names the cause and changes no file", async (line, message) => {
  const { code, stdout, stderr } = await mcflow(line);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr.slice(stderr.indexOf("mcflow: "))).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect([readdirSync(at()), readFileSync(at("old.png"), "utf8")]).toEqual([files, "old"]);
});

test("help is a result when it is asked for, and a refusal when no command is given", async () => {
  const usage = expect.stringContaining("Usage: mcflow");
  expect(await mcflow("run --help")).toEqual({ code: 0, stdout: usage, stderr: "" });
  expect(await mcflow("")).toEqual({ code: 2, stdout: "", stderr: usage });
});
