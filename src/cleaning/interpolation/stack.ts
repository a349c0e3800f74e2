/** One label, from slice to slice. */
import type { Workspace } from "../../kernels/contract.js";
import { capOf, type Trace } from "./cap.js";
import type { Vector } from "./displacement.js";
import { crossingsOf, type Drawing, type DrawnLabel } from "./drawing.js";
import { type Gap, groupsOf, type Link, matchesOf, overlapsOf, withBranches } from "./links.js";
import { type ChordsBeyond, type Filling, Morph } from "./morph.js";
import { Outline } from "./outline.js";
import { cellsOf, type Plane, type Section } from "./section.js";
import { LINKS, SKIPS } from "./settings.js";

/** What the labels of a map share. */
export interface Slicing {
  drawing: Drawing;
  plane: Plane;
  /** The number of slices, and the distance between two. */
  count: number;
  spacing: number;
  workspace: Workspace;
  sectionsOn(slice: number, phase: number): Section[];
}

/**
 * Gap k lies before the label's k-th drawn slice, so the first and the last gap have only caps. Gaps are worked out when
 * they are first needed, and forgotten once the slices have moved on.
 */
export class Stack {
  readonly phase: number;
  /** The slices that it may fill. */
  readonly first: number;
  readonly last: number;
  private readonly slices: readonly number[];
  private readonly step: number;
  /** It was drawn on the same slices as the other labels, so where they are and it is not, it was left out. */
  private readonly isInStep: boolean;
  /** It may be filled in across the slices of other labels. */
  private readonly mayCross: boolean;
  private readonly outlines = new Map<Section, Outline>();
  private readonly matches = new Map<number, Link[]>();
  private readonly links = new Map<number, Link[]>();
  private readonly morphs = new Map<number, Morph[]>();
  private gap = 0;
  private parts?: ((slice: number) => Filling | undefined)[];

  constructor(
    { phase, slices, step }: DrawnLabel,
    private readonly slicing: Slicing,
  ) {
    const { drawing } = slicing;
    [this.phase, this.slices] = [phase, slices];
    this.step = step || (drawing.isTogether ? drawing.step : 1);
    const [crossed, gaps] = [crossingsOf(slices, drawing.slices), slices.length - 1];
    this.isInStep = drawing.isTogether && this.step > 1 && crossed <= Math.max(1, gaps / 2);
    this.mayCross = !this.isInStep || crossed === gaps;
    this.first = slices[0] - this.roomAt(0, -1) + 1;
    this.last = slices[slices.length - 1] + this.roomAt(slices.length - 1, 1) - 1;
  }

  /** What fills a slice. They must be asked for in order. */
  fillingsOn(slice: number): Filling[] {
    for (; slice > this.slices[this.gap]; this.gap++) this.forget(this.gap);
    if (slice === this.slices[this.gap]) return [];
    this.parts ??= [...this.passages(this.gap), ...this.caps(this.gap - 1, 1), ...this.caps(this.gap, -1)];
    return this.parts.flatMap((part) => part(slice) ?? []);
  }

  private forget(gap: number): void {
    this.parts = undefined;
    this.morphs.delete(gap - 1);
    this.links.delete(gap - 2);
    this.matches.delete(gap - 2);
    this.outlines.clear();
  }

  private sectionsAt(k: number): Section[] {
    return k in this.slices ? this.slicing.sectionsOn(this.slices[k], this.phase) : [];
  }

  private lengthOf(gap: number): number {
    return (this.slices[gap] - this.slices[gap - 1]) * this.slicing.spacing;
  }

  /** The next slice, one way or the other, on which a sparse label was drawn. */
  private nextDrawn(slice: number, way: number): number {
    const { slices } = this.slicing.drawing;
    return (
      (way > 0 ? slices.find((other) => other > slice) : slices.findLast((other) => other < slice)) ?? way * Infinity
    );
  }

  /** How many slices from the k-th lies the first on which a part that ends there would have been drawn. */
  private roomAt(k: number, way: number): number {
    const { slices, step } = this;
    const [ahead, behind] = [way, -way].map((side) => Math.abs((slices[k + side] ?? Infinity) - slices[k]));
    const shared = this.isInStep ? Math.abs(this.nextDrawn(slices[k], way) - slices[k]) : Infinity;
    return shared <= SKIPS.usual * step ? Math.min(ahead, shared) : Math.min(ahead, step, behind);
  }

  private outlineOf(sections: readonly Section[]): Outline {
    const { plane, workspace } = this.slicing;
    if (sections.length > 1) return new Outline(sections, plane, workspace);
    const outline = this.outlines.get(sections[0]) ?? new Outline(sections, plane, workspace);
    this.outlines.set(sections[0], outline);
    return outline;
  }

  private gapAt(gap: number): Gap {
    const ends = [this.sectionsAt(gap - 1), this.sectionsAt(gap)];
    const outlineOf = (section: Section): Outline => this.outlineOf([section]);
    return { ends, length: this.lengthOf(gap), plane: this.slicing.plane, outlineOf };
  }

  private matchesOf(gap: number): Link[] {
    const isBetween = gap > 0 && gap < this.slices.length;
    const matches = this.matches.get(gap) ?? (isBetween ? this.findMatches(gap) : []);
    this.matches.set(gap, matches);
    return matches;
  }

  /** The matches, and the branches. */
  private linksOf(gap: number): Link[] {
    const known = this.links.get(gap);
    if (known) return known;
    const matches = this.matchesOf(gap);
    const steps = this.slices[gap] - this.slices[gap - 1];
    // A gap that one part crosses was not left empty on purpose.
    const mayBranch = steps <= (matches.length > 0 ? SKIPS.long : SKIPS.usual) * this.step && !this.seemsEmpty(gap);
    const velocities = [this.velocitiesAt(gap - 1, 1), this.velocitiesAt(gap, -1)];
    const headingOf = (section: Section, end: number): Vector => {
      const { x, y } = velocities[end].get(section) ?? { x: 0, y: 0 };
      return { x: x * this.lengthOf(gap), y: y * this.lengthOf(gap) };
    };
    const links = mayBranch ? withBranches(this.gapAt(gap), matches, headingOf) : matches;
    this.links.set(gap, links);
    return links;
  }

  /** How the sections of the k-th slice that have one match behind them move sideways, for each length along the axis. */
  private velocitiesAt(k: number, way: number): Map<Section, Vector> {
    const { dx, dy } = this.slicing.plane;
    const behind = way > 0 ? k : k + 1;
    const length = this.lengthOf(behind);
    const pairs = this.matchesOf(behind).filter(([lower, upper]) => lower.length + upper.length === 2);
    return new Map(
      pairs.map(([[lower], [upper]]) => {
        const [from, to] = way > 0 ? [lower, upper] : [upper, lower];
        return [to, { x: ((to.column - from.column) * dx) / length, y: ((to.row - from.row) * dy) / length }];
      }),
    );
  }

  /** The label was drawn on every slice, or others were drawn within the gap, so it may be absent from there. */
  private seemsEmpty(gap: number): boolean {
    const [from, to] = [this.slices[gap - 1], this.slices[gap]];
    return to - from > 1 && (this.step === 1 || (this.isInStep && this.nextDrawn(from, 1) < to));
  }

  /** A label may also skip slices because it is not there. Then its parts taper toward the gap, or do not match. */
  private findMatches(gap: number): Link[] {
    const { plane } = this.slicing;
    const [from, to] = [this.slices[gap - 1], this.slices[gap]];
    const [between, seemsEmpty] = [this.gapAt(gap), this.seemsEmpty(gap)];
    if (seemsEmpty && !this.mayCross) return [];
    const { ends } = between;
    const isSame = ([lower, upper]: Link): boolean => {
      const shared = overlapsOf([lower, upper], plane).reduce((sum, pair) => sum + pair.shared, 0);
      return 2 * shared >= LINKS.same * (cellsOf(lower) + cellsOf(upper));
    };
    const links = seemsEmpty ? groupsOf(ends, overlapsOf(ends, plane)).filter(isSame) : matchesOf(between);
    if (!seemsEmpty && to - from <= SKIPS.usual * this.step) return links;
    /** In how many slices the area of some sections would run out, at the rate at which it fell. */
    const lifeOf = (sections: Section[], k: number, way: number): number => {
      const behind = overlapsOf([sections, this.sectionsAt(k - way)], plane).map((pair) => pair.sections[1]);
      const loss = cellsOf([...new Set(behind)]) / cellsOf(sections) - 1;
      return loss > 0 ? Math.abs(this.slices[k] - this.slices[k - way]) / loss : Infinity;
    };
    return links.filter((link) => {
      const lives = [lifeOf(link[0], gap - 1, 1), lifeOf(link[1], gap, -1)];
      const isLikely = !seemsEmpty && to - from <= SKIPS.long * this.step && overlapsOf(link, plane).length > 0;
      return (isLikely ? lives[0] + lives[1] : 2 * Math.min(...lives)) > to - from;
    });
  }

  private morphsOf(gap: number): Morph[] {
    const morphOf = (link: Link): Morph =>
      new Morph(
        link.map((sections) => this.outlineOf(sections)),
        this.lengthOf(gap),
        this.slicing.plane,
      );
    const morphs = this.morphs.get(gap) ?? this.linksOf(gap).map(morphOf);
    this.morphs.set(gap, morphs);
    return morphs;
  }

  /** The chords that leave one end of a gap. Where a part branches, they are the mean of its branches'. */
  private chordsOf(gap: number, end: number): ChordsBeyond {
    const sums = new Map<number, number[]>();
    for (const { moves } of this.morphsOf(gap)) {
      for (const [side, outward] of moves[end]) if (!sums.get(side)?.push(outward)) sums.set(side, [outward]);
    }
    const length = this.lengthOf(gap);
    return (side) => {
      const moves = sums.get(side);
      return moves && { outward: moves.reduce((sum, move) => sum + move) / moves.length, length };
    };
  }

  private passages(gap: number): ((slice: number) => Filling)[] {
    const morphs = this.morphsOf(gap);
    if (morphs.length === 0) return [];
    const beyond = [this.chordsOf(gap - 1, 1), this.chordsOf(gap + 1, 0)];
    const [from, to] = [this.slices[gap - 1], this.slices[gap]];
    return morphs.map((morph) => {
      const fillingAt = morph.bent(beyond);
      return (slice) => fillingAt((slice - from) / (to - from));
    });
  }

  /** The caps of the sections of the k-th slice that end there, one way or the other. */
  private caps(k: number, way: number): ((slice: number) => Filling | undefined)[] {
    const { plane, spacing } = this.slicing;
    const [near, far] = way > 0 ? [0, 1] : [1, 0];
    const gapAhead = (from: number): number => from + far;
    const linked = new Set(this.linksOf(gapAhead(k)).flatMap((link) => link[near]));
    const ending = this.sectionsAt(k).filter((section) => !linked.has(section));
    if (ending.length === 0) return [];
    const linksInto = [1, 2].map((back) => {
      const links = this.linksOf(gapAhead(k - back * way)).toReversed();
      return new Map(links.flatMap((link) => link[far].map((section) => [section, link])));
    });
    const velocities = this.velocitiesAt(k, way);
    // Where the next slice to be drawn lies beyond the box, nothing says that a part ends.
    const next = this.slices[k] + way * this.roomAt(k, way);
    const room = next < 0 || next >= this.slicing.count ? Infinity : this.roomAt(k, way) * spacing;
    return ending.map((section) => {
      const traces: Trace[] = [];
      for (let back = 0, part = section; back < linksInto.length; back++) {
        const link = linksInto[back].get(part);
        if (!link) break;
        const behind = Math.abs(this.slices[k] - this.slices[k - (back + 1) * way]) * spacing;
        const area = ((traces[back - 1]?.area ?? 1) * cellsOf(link[near])) / cellsOf(link[far]);
        traces.push({ behind, area });
        if (link[near].length + link[far].length > 2) break;
        [part] = link[near];
      }
      const cap = capOf(this.outlineOf([section]), plane, traces, velocities.get(section) ?? { x: 0, y: 0 }, room);
      return (slice) => cap(Math.abs(slice - this.slices[k]) * spacing);
    });
  }
}
