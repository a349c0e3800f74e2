// node scripts/check/memory.js [--scale N] [--jobs N] [WORD…]
// Runs each case under the least `maxMemory` that admits it, and fails if its peak is more than a fifth over that.
// With no arguments it is brief: small inputs, and not every option on each. Words choose the rows that have them all.
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs, promisify } from "node:util";
import { writeGrid } from "mcflow/io";
import { inRoot, say } from "../lib/shell.js";
import { needOf } from "./memory/attempt.js";
import { CASES } from "./memory/cases.js";
import { FORMS, INPUTS } from "./memory/inputs.js";

const OVER = 1.2;
/** Node's young heap and compiled code, which no estimate of a function counts. */
const HEAP = 20e6;
/** A command's bound covers its whole process. Below the least such bound, Node may come on top of it. */
const PROCESS = { leastBound: 200e6, node: 120e6 };

function mostAllowed(bound, isCommand) {
  if (!isCommand) return OVER * bound + HEAP;
  return Math.min(OVER * Math.max(bound, PROCESS.leastBound), OVER * bound + PROCESS.node);
}

const flags = { scale: { type: "string", default: "1" }, jobs: { type: "string" } };
const { values, positionals: words } = parseArgs({ options: flags, allowPositionals: true });
const folder = mkdtempSync(join(tmpdir(), "mcflow-memory-"));

const files = new Map();

/** The file of an input, which is made once. For a function it holds the bare values. */
function fileOf({ form, axes, ending = "raw" }, kind, cells) {
  const shape = Array(axes).fill(Math.round(cells ** (1 / axes)));
  const path = join(folder, `${kind}-${form}-${shape.join("x")}.${ending}`);
  const write = async () => {
    const grid = FORMS[form](INPUTS[kind].make(shape));
    await (ending === "raw" ? writeFileSync(path, grid.data) : writeGrid(path, grid));
    return { path, shape, type: grid.data.constructor.name };
  };
  return files.get(path) ?? files.set(path, write()).get(path);
}

async function attempt(job) {
  const program = [inRoot("scripts/check/memory/attempt.js"), JSON.stringify(job)];
  const { stdout } = await promisify(execFile)(process.execPath, program, { cwd: mkdtempSync(join(folder, "job-")) });
  return JSON.parse(stdout);
}

/** Raises the bound to what each refusal asks for. The first is too small for any job. */
async function admitted(row) {
  const input = await fileOf(row, row.kind, INPUTS[row.kind].cells * row.share * Number(values.scale));
  const small = row.ending ? undefined : await fileOf(row, row.kind, 200);
  for (
    let maxMemory = row.bound * Math.sqrt(Number(values.scale)) || (await needOf({ ...row, maxMemory: 1 }, input));
    ;
  ) {
    const { taken, needs, seconds } = await attempt({ ...row, input, small, maxMemory });
    const allowed = mostAllowed(maxMemory, Boolean(row.ending));
    // A refusal must keep to the bound too.
    if (!needs || taken > allowed) return { maxMemory, taken, seconds, holds: taken <= allowed };
    maxMemory = needs;
  }
}

function nameOf({ from, call, options, axes, ending, kind }) {
  const given = Object.entries(options).map(([name, value]) => `${name}=${value}`);
  return [ending ? `command ${call} .${ending}` : `${from} ${call}`, ...given, `${axes}D`, kind].join(" ");
}

const isBrief = values.scale === "1" && words.length === 0;
const rows = CASES.flatMap((one) =>
  (isBrief ? one.on.filter((kind) => one.brief.includes(kind)) : one.on).map((kind) => ({ ...one, kind })),
);
const chosen = rows.filter((row) => words.every((word) => nameOf(row).includes(word)));
const megabytes = (bytes) => (bytes / 1e6).toFixed(0).padStart(8);
process.chdir(folder);
let failures = 0;

async function work(queue) {
  for (const row of queue) {
    const { maxMemory, taken, seconds, holds } = await admitted(row);
    const figures = `${megabytes(maxMemory)}${megabytes(taken)}${seconds.toFixed(1).padStart(8)}`;
    console.log(`${figures}  ${holds ? "    " : "OVER"}  ${nameOf(row)}`);
    if (!holds) failures++;
  }
}

console.log("bound MB peak MB   CPU s");
const queue = chosen.values();
const workers = Array.from({ length: Number(values.jobs ?? availableParallelism()) }, () => work(queue));
const outcomes = await Promise.allSettled(workers);
process.chdir(tmpdir());
rmSync(folder, { recursive: true });
for (const { reason } of outcomes) if (reason) throw reason;
say(`${chosen.length - failures} of ${chosen.length} jobs kept to their bound`);
process.exitCode = Number(failures > 0 || chosen.length === 0);
