// The other packages that recipes use, and a network for onnxruntime to run.
import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cachedPackages, inRoot } from "../../scripts/lib/shell.js";

/** A field of a protocol buffer. Every number and length here fits one byte. */
function field(number, ...parts) {
  if (typeof parts[0] === "number") return Buffer.of(number << 3, parts[0]);
  const bytes = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.of((number << 3) | 2, bytes.length), bytes]);
}

/** The least of segmentation networks, probability = sigmoid(image), by the field numbers of onnx.proto. */
function network() {
  const floats = (name) => [field(1, name), field(2, field(1, field(1, 1)))];
  const node = field(1, field(1, "image"), field(2, "probability"), field(4, "Sigmoid"));
  const graph = field(7, node, field(2, "network"), field(11, ...floats("image")), field(12, ...floats("probability")));
  return Buffer.concat([field(1, 8), graph, field(8, field(2, 13))]);
}

export function addPackages(folder) {
  const heavy = cachedPackages("recipes", ["sharp@0.35", "onnxruntime-node@1.31"], ["--ignore-scripts"]);
  const homes = { sharp: heavy, "onnxruntime-node": heavy, ndarray: inRoot("node_modules") };
  for (const [name, home] of Object.entries(homes))
    symlinkSync(join(home, name), join(folder, "node_modules", name), "junction");
  writeFileSync(join(folder, "network.onnx"), network());
}
