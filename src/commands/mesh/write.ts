import type { Body } from "../../render/bodies.js";
import { type Geometry, surfaceFiles } from "../../render/surface-files.js";
import type { Contours } from "../../surface/levelset/contours.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import type { Files } from "../files.js";

export async function writeSurfaces(
  files: Files,
  path: string,
  bodies: readonly Body<Mesh | Contours>[],
  grid: Geometry,
  time?: number,
): Promise<string[]> {
  const contents = await surfaceFiles(path, bodies, grid, time);
  for (const [name, content] of contents) await files.write(name, content);
  return [...contents.keys()];
}
