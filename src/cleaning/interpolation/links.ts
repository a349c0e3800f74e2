/** Which sections of two drawn slices are one part: the correspondence and branching problems of Meyers et al. (1992). */
import { DisjointSets } from "../../labels/disjoint-sets.js";
import type { Vector } from "./displacement.js";
import type { Outline } from "./outline.js";
import { type Plane, type Section, SectionIndex } from "./section.js";
import { LINKS } from "./settings.js";

/** The sections on the lower slice, and those on the upper one that they become. */
export type Link = Section[][];

interface Pair {
  /** The lower and the upper. */
  sections: Section[];
  shared: number;
}

/** The pairs of sections that lie over one another. */
export function overlapsOf([lower, upper]: readonly Section[][], plane: Plane): Pair[] {
  const index = new SectionIndex(upper, plane);
  return lower
    .flatMap((one) => index.near(one).map((other) => ({ sections: [one, other], shared: one.over(other).cells })))
    .filter(({ shared }) => shared > 0);
}

/** The groups that some pairs connect. */
export function groupsOf(slices: readonly Section[][], pairs: readonly Pair[]): Link[] {
  const numberOf = new Map(slices.flat().map((section, number) => [section, number]));
  const sets = new DisjointSets(numberOf.size);
  for (const { sections } of pairs) sets.join(numberOf.get(sections[0]) ?? 0, numberOf.get(sections[1]) ?? 0);
  const { numbers, count } = sets.number();
  const groups = Array.from({ length: count }, (): Link => [[], []]);
  for (const [section, number] of numberOf) groups[numbers[number]][Number(number >= slices[0].length)].push(section);
  return groups.filter(([lower, upper]) => lower.length > 0 && upper.length > 0);
}

/** The sections of two drawn slices that are `length` apart. */
export interface Gap {
  ends: readonly Section[][];
  length: number;
  plane: Plane;
  outlineOf(section: Section): Outline;
}

/** Sections that lie well over one another form groups. Those that are left have moved sideways: they pair up, the nearest first. */
export function matchesOf({ ends, length, plane, outlineOf }: Gap): Link[] {
  const isFirm = ({ sections: [one, other], shared }: Pair): boolean =>
    shared >= LINKS.overlap * Math.min(one.cells, other.cells);
  const links = groupsOf(ends, overlapsOf(ends, plane).filter(isFirm));
  const linked = new Set(links.flat(2));
  const [lower, upper] = ends.map((sections) => sections.filter((section) => !linked.has(section)));
  const index = new SectionIndex(upper, plane);
  const between = (one: Section, other: Section): number =>
    Math.hypot((one.row - other.row) * plane.dy, (one.column - other.column) * plane.dx);
  const moves = lower
    .flatMap((one) =>
      index.near(one, LINKS.slope * length).map((other) => ({ one, other, distance: between(one, other) })),
    )
    .sort((a, b) => a.distance - b.distance);
  for (const { one, other } of moves) {
    if (linked.has(one) || linked.has(other)) continue;
    const [small, large] = one.cells < other.cells ? [one, other] : [other, one];
    if (outlineOf(small).distanceFrom(outlineOf(large)) > LINKS.slope * length) continue;
    links.push([[one], [other]]);
    linked.add(one).add(other);
  }
  return links;
}

/**
 * Adds to the matches. A section without one branches off another that lies near it, or near where it is heading. Else it
 * ends. `headingOf` says how far a section of either end would move across the gap, if it went on as it came.
 */
export function withBranches(
  { ends, length, plane, outlineOf }: Gap,
  matches: readonly Link[],
  headingOf: (section: Section, end: number) => Vector,
): Link[] {
  const linked = new Set(matches.flat(2));
  const groups = matches.map((link) => link.map((sections) => [...sections]));
  const groupOf = new Map(groups.flatMap((link) => link.flat().map((section) => [section, link])));
  const branches = ends.flatMap((sections, end) => {
    const trunks = new SectionIndex(ends[1 - end], plane);
    return sections.flatMap((branch): Link[] => {
      if (linked.has(branch)) return [];
      const [outline, heading] = [outlineOf(branch), headingOf(branch, end)];
      const [nearest] = trunks
        .near(branch, LINKS.branch * length + Math.hypot(heading.x, heading.y))
        .flatMap((trunk) =>
          [heading, { x: 0, y: 0 }].map((way) => ({
            trunk,
            way,
            distance: outline.distanceFrom(outlineOf(trunk), way),
          })),
        )
        .sort((a, b) => a.distance - b.distance);
      if (!nearest || nearest.distance > LINKS.branch * length) return [];
      const { trunk, way } = nearest;
      const isAlike = trunk.cells <= LINKS.fork * branch.cells;
      // A trunk that reaches under the branch has begun to divide, so one motion takes each lobe its own way.
      const group = isAlike && branch.over(trunk).cells > 0 ? groupOf.get(trunk) : undefined;
      if (group) {
        group[end].push(branch);
        return [];
      }
      // Out of a much larger trunk grows only a copy of the branch, moved the shortest way into it.
      const aim = [branch.row + way.y / plane.dy, branch.column + way.x / plane.dx];
      const { row, column } = outlineOf(trunk).nearestWithin(aim[0], aim[1], -outline.depths()[0]);
      const root = isAlike
        ? trunk
        : branch.over(trunk, Math.round(row - branch.row), Math.round(column - branch.column));
      if (root.cells === 0) return [];
      return [end === 0 ? [[branch], [root]] : [[root], [branch]]];
    });
  });
  return [...groups, ...branches];
}
