/** Gmsh's format, version 4.1, as text. */
import { NO_REGION, type SidedMesh } from "../../surface/joint.js";
import type { Mesh } from "../../surface/levelset/mesh.js";
import { sharpestCorner } from "../../surface/simplify/angles.js";
import { solidsOf } from "../../surface/solids.js";
import { welded } from "../../surface/weld.js";
import type { Body } from "../bodies.js";
import { utf8 } from "../bytes.js";
import type { Placement } from "./placement.js";
import { cutTo, distinctNames, linesOf, pointAt, signatureOf } from "./text.js";

/** Gmsh cuts a name at 128 bytes. The rest is for the label that may tell two apart. */
const NAME_BYTES = 100;

/** What Gmsh calls a surface. */
interface Wall {
  readonly triangles: number[];
  /** The lowest x, y and z, and the highest. */
  readonly box: number[];
}

/**
 * The joint surface, with empty volumes for `gmsh -3` to fill. Two habits of Gmsh shape the file.
 *
 * It knows a volume by the set of surfaces around one connected space. So each connected solid is a volume, each label a
 * physical group of those, and all that lies between the same two shells is one surface.
 *
 * It fills only a volume that has some geometry beside its mesh. So one triangle of each solid is a surface by itself,
 * a facet, which has a parametrization and a curve around it. Gmsh meshes that again, and finds the same triangle.
 */
export function encodeMsh(bodies: readonly Body<Mesh>[], placement: Placement): Uint8Array[] {
  const solids = bodies.flatMap(({ shape }, body) => solidsOf(shape).map((shells) => ({ shells, body })));
  const joint = welded(solids.flatMap(({ shells }) => shells));
  const solidOf = solids.flatMap(({ shells }, solid) => shells.map(() => solid));
  const { vertices, triangles } = joint;
  const { facets, walls, around } = wallsOf(joint, solidOf, solids.length, placement);
  const groups = groupTagsOf(bodies);
  const names = distinctNames(bodies, (line) => cutTo(NAME_BYTES, line.replace(/["\\]/g, "_")));
  const [nodes, faces] = [vertices.length / 3, triangles.length / 3];
  const nodeAt = (triangle: number, k: number): number => triangles[3 * triangle + (k % 3)] + 1;
  const range = (count: number): string => `${count} ${Math.min(1, count)} ${count}`;
  const volumeLine = (solid: number): string => {
    const tags = around[solid];
    const box = tags
      .map((tag) => walls[Math.abs(tag) - 1].box)
      .reduce((whole, part) => whole.map((x, k) => (k < 3 ? Math.min : Math.max)(x, part[k])));
    return [solid + 1, ...box, 1, groups[solids[solid].body], tags.length, tags.join(" ")].join(" ");
  };
  const curveBlock = (facet: number): string => {
    const lineAt = (k: number): string =>
      `${faces + 3 * facet + k + 1} ${nodeAt(facets[facet], k)} ${nodeAt(facets[facet], k + 1)}`;
    return [`1 ${facet + 1} 1 3`, ...[0, 1, 2].map(lineAt)].join("\n");
  };
  const parametrization = (facet: number): string => {
    // A node has its place, its two parameters, and two vectors of curvature.
    const nodeLine = (uv: string, k: number): string =>
      `${pointAt(vertices, nodeAt(facets[facet], k) - 1, placement)} ${uv} 0 0 0 0 0 0`;
    return [facet + 1, "3 1", ...["0 0", "1 0", "0 1"].map(nodeLine), "0 1 2"].join("\n");
  };
  return [
    utf8(`$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Comments\n${signatureOf(placement)}\n$EndComments\n`),
    utf8(`$PhysicalNames\n${bodies.length}\n`),
    ...linesOf(bodies.length, (body) => `3 ${groups[body]} "${names[body]}"`),
    utf8(`$EndPhysicalNames\n$Entities\n0 ${facets.length} ${walls.length} ${solids.length}\n`),
    ...linesOf(facets.length, (at) => `${at + 1} ${walls[at].box.join(" ")} 0 0`),
    ...linesOf(
      walls.length,
      (at) => `${at + 1} ${walls[at].box.join(" ")} 0 ${at < facets.length ? `1 ${at + 1}` : 0}`,
    ),
    ...linesOf(solids.length, volumeLine),
    // All nodes go to the last surface, since a facet would lose its own.
    utf8(`$EndEntities\n$Nodes\n${nodes > 0 ? `1 ${range(nodes)}\n2 ${walls.length} 0 ${nodes}` : "0 0 0 0"}\n`),
    ...linesOf(nodes, (vertex) => `${vertex + 1}`),
    ...linesOf(nodes, (vertex) => pointAt(vertices, vertex, placement)),
    utf8(`$EndNodes\n$Elements\n${facets.length + walls.length} ${range(faces + 3 * facets.length)}\n`),
    ...linesOf(facets.length, curveBlock),
    ...walls.flatMap(({ triangles: own }, at) => [
      utf8(`2 ${at + 1} 2 ${own.length}\n`),
      ...linesOf(own.length, (k) => `${own[k] + 1} ${nodeAt(own[k], 0)} ${nodeAt(own[k], 1)} ${nodeAt(own[k], 2)}`),
    ]),
    utf8(`$EndElements\n$Parametrizations\n0 ${facets.length}\n`),
    ...linesOf(facets.length, parametrization),
    utf8("$EndParametrizations\n"),
  ];
}

/**
 * The walls of a mesh whose regions are shells. Those of the facets come first. `around` has the tags of each solid's
 * walls, negative where they face inward.
 */
function wallsOf(
  { vertices, triangles, sides }: SidedMesh,
  solidOf: readonly number[],
  solids: number,
  { offset }: Placement,
) {
  const [sharpest, roundest] = [new Float64Array(solids).fill(Infinity), new Int32Array(solids)];
  for (let side = 0; side < sides.length; side++) {
    if (sides[side] === NO_REGION) continue;
    const [solid, first] = [solidOf[sides[side]], 3 * (side >> 1)];
    const cosine = sharpestCorner(vertices, triangles[first], triangles[first + 1], triangles[first + 2]);
    if (cosine < sharpest[solid]) [sharpest[solid], roundest[solid]] = [cosine, side >> 1];
  }
  const facets = [...new Set(roundest)];
  const walls: Wall[] = [];
  const around = Array.from({ length: solids }, (): number[] => []);
  const wallAt = (triangle: number): Wall => {
    const tag = walls.push({ triangles: [], box: [1, 1, 1, -1, -1, -1].map((sign) => sign * Infinity) });
    around[solidOf[sides[2 * triangle]]].push(tag);
    if (sides[2 * triangle + 1] !== NO_REGION) around[solidOf[sides[2 * triangle + 1]]].push(-tag);
    return walls[tag - 1];
  };
  const ofFacet = new Map(facets.map((triangle) => [triangle, wallAt(triangle)]));
  const ofPair = new Map<number, Wall>();
  for (let triangle = 0; triangle < triangles.length / 3; triangle++) {
    const pair = (sides[2 * triangle + 1] + 1) * solidOf.length + sides[2 * triangle];
    let wall = ofFacet.get(triangle) ?? ofPair.get(pair);
    if (!wall) {
      wall = wallAt(triangle);
      ofPair.set(pair, wall);
    }
    wall.triangles.push(triangle);
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      for (let axis = 0; axis < 3; axis++) {
        const x = vertices[3 * triangles[corner] + axis] + offset[axis];
        wall.box[axis] = Math.min(wall.box[axis], x);
        wall.box[axis + 3] = Math.max(wall.box[axis + 3], x);
      }
    }
  }
  return { facets, walls, around };
}

/** A group's tag is its label, if that is a positive int32. The others get the lowest tags that are free. */
function groupTagsOf(bodies: readonly Body<unknown>[]): number[] {
  const tags = bodies.map(({ label = 0 }) => (label > 0 && label < 2 ** 31 ? Number(label) : 0));
  const taken = new Set(tags);
  let free = 0;
  return tags.map((tag) => {
    if (tag > 0) return tag;
    do free++;
    while (taken.has(free));
    return free;
  });
}
