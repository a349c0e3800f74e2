import type { Command } from "commander";
import type { InputSettings } from "../node/files/input.js";
import { addInputFlags } from "./flags.js";
import { columns, figure, note, print } from "./terminal.js";

type Flags = InputSettings & { json?: boolean; quiet?: boolean };

export function addCompare(program: Command): void {
  const command = program
    .command("compare")
    .description("say how each label differs between two masks or maps of labels")
    .argument("<before>")
    .argument("<after>")
    .option("--json", "print the changes as JSON")
    .option("-q, --quiet", "print no notes");
  addInputFlags(command).action(compare);
}

async function compare(before: string, after: string, { json, quiet, ...settings }: Flags): Promise<void> {
  const { compareFiles } = await import("../node/files/compare-files.js");
  const { labels, names } = await compareFiles([before, after], settings, quiet ? undefined : note);
  const rows = Object.entries(labels).map(([id, { dice, hausdorff, volume, bodies }]) => {
    const figures = [hausdorff, volume.before, volume.after].map(figure);
    return `${columns(id, dice.toFixed(3), ...figures, `${bodies.before} → ${bodies.after}`)}  ${names[id] ?? ""}`.trimEnd();
  });
  print(
    json
      ? JSON.stringify({ labels })
      : [columns("id", "Dice", "Hausdorff", "volume", "after", "bodies"), ...rows].join("\n"),
  );
}
