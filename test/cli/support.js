import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";

export const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** The command line in a folder. Its arguments are the words of `line`, and then `more` as they are. */
export function commandIn(cwd, env = {}) {
  const mcflow = (line, ...more) =>
    new Promise((resolve) => {
      const args = [main, ...line.split(" ").filter(Boolean), ...more];
      execFile(process.execPath, args, { cwd, env: { ...process.env, ...env } }, (error, stdout, stderr) =>
        resolve({ code: error ? error.code : 0, stdout, stderr }),
      );
    });
  /** What a command that must succeed prints with --json, and its notes. */
  mcflow.json = async (line, ...more) => {
    const { code, stdout, stderr } = await mcflow(line, ...more, "--json");
    expect(code, stderr).toBe(0);
    return { ...JSON.parse(stdout), notes: stderr };
  };
  return mcflow;
}

/** How many cells each label has. */
export function cellsOf({ data }) {
  const cells = new Map();
  for (const label of data) cells.set(Number(label), (cells.get(Number(label)) ?? 0) + 1);
  return cells;
}

/** How many faces lie between cells of different labels. */
export function facesOf({ data, shape }) {
  let faces = 0;
  for (let axis = shape.length - 1, stride = 1; axis >= 0; stride *= shape[axis--]) {
    for (let cell = 0; cell < data.length; cell++) {
      if (data[cell] !== data[cell + stride] && Math.floor(cell / stride) % shape[axis] < shape[axis] - 1) faces++;
    }
  }
  return faces;
}
