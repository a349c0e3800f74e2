import type { Body } from "../../render/bodies.js";
import type { Placement } from "../../render/meshes/placement.js";
import { cutTo } from "../../render/meshes/text.js";
import { surfaceFiles } from "../../render/surface-files.js";
import type { Contours } from "../../surface/levelset/contours.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import type { Files } from "../files.js";

/** File systems allow 255 for a whole name. */
const NAME_BYTES = 120;

export async function writeSurfaces(
  files: Files,
  path: string,
  bodies: readonly Body<Mesh | Contours>[],
  placement: Placement,
  time?: number,
): Promise<string[]> {
  const contents = await surfaceFiles(path, bodies, placement.grid, time, placement);
  for (const [name, content] of contents) await files.write(name, content);
  return [...contents.keys()];
}

/** The file of one body. Its name keeps only what is safe in any file system and shell, and its label keeps it apart. */
export function splitPath(output: string, { name, label }: Body<unknown>): string {
  const word = (name ?? "").replace(/[^\p{L}\p{M}\p{N}-]+/gu, "_").replace(/^[_-]+|_$/g, "");
  return output
    .replace(/\.\w+$/, (ending) => `-${label}${ending}`)
    .replaceAll("%s", cutTo(NAME_BYTES, word) || "label");
}
