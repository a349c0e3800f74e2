import { execFileSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect } from "vitest";
import { pythonWith } from "../../scripts/lib/python.js";

/** A folder for one test file. It returns the path of a name in that folder. */
export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "mcflow-files-")));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return (name = "") => join(folder, name);
}

/** A grid of `value(x, y, z)`. */
export function gridOf(Type, shape, value, rest = {}) {
  const [width, height = 1] = shape.toReversed();
  const length = shape.reduce((a, b) => a * b);
  const convert = Type.name.startsWith("Big") ? BigInt : Number;
  const at = (cell) => value(cell % width, Math.floor(cell / width) % height, Math.floor(cell / width / height));
  return { data: Type.from({ length }, (_, cell) => convert(at(cell))), shape, ...rest };
}

export const numbers = (data) => Array.from(data, Number);
export const distinct = (data) => [...new Set(numbers(data))].sort((a, b) => a - b);
export const count = (data, value) => numbers(data).filter((other) => other === value).length;

/** The first three rows of the matrix that takes x, y, z indices to RAS coordinates. */
export function affineOf({ spacing, orientation: { origin, directions, space } }) {
  const signs = space === "LPS" ? [-1, -1, 1] : [1, 1, 1];
  const steps = directions.map((direction, axis) => direction.map((part) => part * spacing.at(-1 - axis)));
  return signs.map((sign, row) => [...steps, origin].map((column) => sign * column[row]));
}

export function expectClose(actual, expected, digits = 5) {
  const near = (value) => (Array.isArray(value) ? value.map(near) : expect.closeTo(value, digits));
  expect(actual).toEqual(near(expected));
}

/** The message with which a promise is refused. */
export async function refusalOf(promise) {
  const error = await promise.then(
    () => expect.fail("it was not refused"),
    (reason) => reason,
  );
  if (error.name !== "FlowError") throw error;
  return `${error.code}: ${error.message}`;
}

/** The folder of other people's files. Without it, the tests that need it say that they were skipped. */
export const corpus = process.env.MCFLOW_CORPUS;
export const NO_CORPUS = "skipped without other people's files, whose folder MCFLOW_CORPUS names";

/** A Python with the readers that we test against. One of those that MCFLOW_PYTHON names must have them. */
export function findPython(modules = "nibabel, tifffile, PIL, imagecodecs, SimpleITK") {
  const python = pythonWith(modules);
  if (!python && process.env.MCFLOW_PYTHON) throw new Error(`no Python of MCFLOW_PYTHON has ${modules}`);
  if (!python) console.warn(`skipped without ${modules}, which \`npm run python\` installs`);
  const run = (script, folder) => {
    const path = fileURLToPath(new URL(`python/${script}`, import.meta.url));
    return JSON.parse(execFileSync(python, ["-B", path, folder], { maxBuffer: 2 ** 28 }));
  };
  return python && run;
}
