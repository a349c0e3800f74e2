import { availableParallelism } from "node:os";
import type { Command } from "commander";
import type { BackendStatus } from "../kernels/choose.js";
import { print } from "./terminal.js";

export function addDoctor(program: Command): void {
  program
    .command("doctor")
    .description("say which backends load, and why the others do not")
    .option("--json", "print the report as JSON")
    .action(({ json }: { json?: boolean }) => doctor(program.version(), json));
}

async function doctor(version: string | undefined, json = false): Promise<void> {
  const { backends, chooseBackend } = await import("../kernels/choose.js");
  const report = {
    version,
    node: process.versions.node,
    platform: `${process.platform}-${process.arch}`,
    cores: availableParallelism(),
    backends: backends(),
  };
  if (json) print(JSON.stringify(report));
  else {
    print(`mcflow ${version}, Node ${report.node}, ${report.platform}, ${report.cores} cores`);
    for (const status of report.backends) print(lineOf(status));
  }
  // This is refused if no backend loads, or not the one that MCFLOW_BACKEND names.
  const { name } = chooseBackend();
  if (!json) print(`Flows run on ${name}.`);
}

function lineOf({ name, available, levels = [], reason, remedy }: BackendStatus): string {
  const state = available
    ? `available${levels.length > 0 ? ` (${levels.join(", ")})` : ""}`
    : `unavailable: ${reason}\n${" ".repeat(8)}To get it, ${remedy}`;
  return `${name.padEnd(8)}${state}`;
}
