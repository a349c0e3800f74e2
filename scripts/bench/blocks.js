// Smoothing a store that is larger than the memory which it may take: what a cell costs, and what a second worker gains.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { executeInBlocks } from "../../dist/commands/blocks.js";
import { COMMANDS } from "../../dist/commands/table.js";
import { host } from "../../dist/node/host.js";
import { isolated } from "./lib/isolated.js";
import { atLeast, atMost, count, duration, figure, heading, line, megabytes, noteMissing, show } from "./lib/report.js";
import { generateStore } from "./lib/stores.js";
import { median } from "./lib/timing.js";

const MAX_MEMORY = 1e9;
const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** One job in this process, whole or in blocks, with what it took. */
export async function timed(job, how) {
  const [start, cpu, thread] = [performance.now(), process.cpuUsage(), performance.eventLoopUtilization()];
  const orders = { count: 0, bytes: 0, stages: 0 };
  const [command, options] = [await COMMANDS[job.command](), { output: job.output, ...job.settings }];
  if (how.whole) await command.whole([job.input], options, { ...host, inline: true });
  else {
    const runner = await host.runnerFor({ redis: how.redis, threads: options.threads });
    const run = (tasks, ...rest) => {
      orders.stages++;
      orders.count += tasks.length;
      for (const task of tasks) orders.bytes += JSON.stringify(task).length;
      return runner(tasks, ...rest);
    };
    orders.blocks = (
      await executeInBlocks(command, job.input, options, { ...host, runnerFor: async () => run })
    ).blocks;
  }
  const { user, system } = process.cpuUsage(cpu);
  const io = existsSync("/proc/self/io") ? readFileSync("/proc/self/io", "utf8") : "";
  const [read, written] = ["rchar", "wchar"].map((name) => Number(new RegExp(`${name}: (\\d+)`).exec(io)?.[1]));
  const submitter = performance.eventLoopUtilization(thread).active / 1000;
  return { seconds: (performance.now() - start) / 1000, cpu: (user + system) / 1e6, submitter, read, written, orders };
}

function bytesIn(folder) {
  const found = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  return found.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
}

async function started(program, args, ready) {
  const child = spawn(program, args.map(String));
  await new Promise((resolve, reject) => {
    child.on("exit", () => reject(new Error(`${program} ended before it was ready`)));
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => ready.test(text) && resolve());
  });
  // Nothing reads its notes while a job is timed.
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  return child;
}

/** Node compiles and collects garbage on threads of its own, so a worker that is alone would take part of a second core. */
function onOneCore(index, command) {
  const cores = /: ([\d,-]+)$/m.exec(
    spawnSync("taskset", ["--cpu-list", "--pid", String(process.pid)]).stdout ?? "",
  )?.[1];
  const listed = cores?.split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, k) => first + k);
  });
  return listed ? ["taskset", "--cpu-list", listed[index % listed.length], ...command] : command;
}

/** The seconds on a queue with one worker and with two, each of which is held to one core where `taskset` can do that. */
async function onQueue(folder, smooth) {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  const redis = `redis://127.0.0.1:${port}`;
  const children = [await started("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", ""], /Ready to/)];
  try {
    const seconds = [];
    while (seconds.length < 2) {
      const worker = [process.execPath, MAIN, "worker", "--redis", redis, "--root", folder, "--concurrency", 1];
      const [program, ...args] = onOneCore(seconds.length, worker);
      children.push(await started(program, args, /taking jobs/));
      seconds.push(smooth({ redis }).seconds);
    }
    return seconds;
  } finally {
    for (const child of children) child.kill("SIGKILL");
  }
}

export async function benchBlocks({ rounds, brief, size = brief ? [128, 128, 64] : [2048, 2048, 1024] }) {
  const folder = mkdtempSync(join(tmpdir(), "mcflow-blocks-"));
  const output = join(folder, "out.zarr");
  const storeOf = async (name, most) => {
    const sides = size.map((length, axis) => Math.min(length, most[axis]));
    const input = join(folder, `${name}.zarr`);
    heading(`${sides.join(" × ")} labels of 32 bits`);
    await generateStore(input, sides.toReversed());
    const block = brief ? [64] : undefined;
    const time = (command, settings, how = {}) => {
      const all = { ...settings, ...(!how.whole && { maxMemory: MAX_MEMORY, block }) };
      return isolated(import.meta.url, "timed", { command, input, output, settings: all }, how);
    };
    return { input, cells: sides.reduce((cells, length) => cells * length), time };
  };
  const perCell = ({ cpu }, { cells }) => (1e9 * cpu) / cells;
  const nanoseconds = { format: (value) => `${figure(value)} ns` };
  try {
    const sample = await storeOf("sample", [768, 768, 512]);
    const hasRedis = !spawnSync("redis-server", ["--version"]).error;
    if (!hasRedis) noteMissing("workers of a queue: redis-server is not installed");
    const turns = [];
    while (turns.length < rounds) {
      const smooth = (threads, how) => sample.time("smooth", { threads }, how);
      const [undivided, one, two] = [smooth(1, { whole: true }), smooth(1), smooth(2)];
      const [alone, paired] = hasRedis ? await onQueue(folder, (how) => smooth(1, how)) : [];
      turns.push({ undivided, one, two, alone, paired });
    }
    const showEach = (name, of, ...rest) => show(name, turns.map(of), ...rest);
    const whole = median(turns.map(({ undivided }) => perCell(undivided, sample)));
    showEach(
      "smooth, whole: processor for a cell",
      ({ undivided }) => perCell(undivided, sample),
      undefined,
      nanoseconds,
    );
    showEach("in blocks on one thread, over that", ({ one, undivided }) => one.cpu / undivided.cpu, atMost(1.3));
    showEach("two threads, over one", ({ one, two }) => one.seconds / two.seconds, atLeast(1.8));
    showEach("cores that they keep busy", ({ two }) => two.cpu / two.seconds);
    if (hasRedis) {
      showEach("one worker of a queue, over a thread", ({ alone, one }) => alone / one.seconds);
      showEach("two workers, over one", ({ alone, paired }) => alone / paired, atLeast(1.8));
    }

    const small = await storeOf("small", [384, 384, 256]);
    const [undivided, divided] = [true, false].map((whole) => small.time("run", { time: 48, threads: 2 }, { whole }));
    show("run in blocks, over whole", divided.cpu / undivided.cpu);
    show("its peak memory", divided.peak, atMost(MAX_MEMORY), { format: megabytes });

    const large = await storeOf("large", size);
    const found = large.time("smooth", { threads: 2 });
    const { blocks, count: jobs, stages, bytes } = found.orders;
    line("smooth on two threads", duration(found.seconds), `${count(blocks)} blocks`);
    show("peak memory", found.peak, atMost(MAX_MEMORY), { format: megabytes });
    show("processor for a cell", perCell(found, large), undefined, nanoseconds);
    show("over that of the whole sample", perCell(found, large) / whole, atMost(1.3));
    line("the submitter's share of that", duration(found.submitter));
    line("jobs", `${count(jobs)} in ${stages} stages`, megabytes(bytes));
    line("input and result, as stored", [large.input, output].map((store) => megabytes(bytesIn(store))).join(" and "));
    if (found.read) line("read and written", [found.read, found.written].map(megabytes).join(" and "));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
