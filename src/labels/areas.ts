/**
 * The areas of the boundaries in a map of labels. To count cell faces overrates an oblique boundary by up to √N. But the
 * faces across axis i that stand for a piece of boundary of area A and normal n add up to A·|nᵢ|, so that weighting
 * each by |nᵢ| gives A·Σnᵢ² = A, and an error in n counts only by its square. The normal is the mean of the faces' vector
 * areas nearby. It is taken along the boundary of that one pair, so neither a junction nor the far side of a thin grain
 * disturbs it.
 */
import { type Box, locate } from "../core/box.js";
import { product, stridesOf } from "../core/grid.js";
import { lastAtMost } from "../core/growing.js";
import { type PhaseArray, type PhaseMap, phasesOf } from "./phases.js";

/** The standard deviation of that mean, in the coarsest cells. A wider one would round corners, and a narrower one follow the steps. */
const WIDTH = 3.1;
/** Beyond this ratio of two spacings the mean grows no wider. */
const LARGEST_RATIO = 16;
/** Nor does it grow wider than this share of the side of a cube with the smaller grain's volume. */
const WIDEST_SHARE = 0.4;
/** Three box filters are close to a Gaussian. */
const CYCLES = 3;
/** The steps of a smooth boundary are one cell high or one cell long. Flats of this length meet only at a true edge. */
const FLAT = 4;

/** Visits each pair of phases that share a cell face, the lower first, with the area between them. */
export function forEachBoundary(map: PhaseMap, visit: (phase: number, other: number, area: number) => void): void {
  const { faces, firsts } = facesByPhase(map);
  const surface = new CellSurface(phasesOf(map), map.runs.box, map.runs.countCells(map.labels.length));
  for (let phase = 0; phase < map.labels.length; phase++) {
    const areas = surface.areas(phase, faces.subarray(firsts[phase], firsts[phase + 1]));
    for (const [other, area] of areas) visit(phase, other, area);
  }
}

/** The faces between unequal phases, each as axis × cells + the cell before it, in order under the lower phase. */
function facesByPhase({ runs, labels }: PhaseMap): { faces: Uint32Array; firsts: Uint32Array } {
  const cells = product(runs.box.shape);
  const forEachStretch = (visit: (phase: number, first: number, count: number) => void): void => {
    for (const axis of runs.box.shape.keys()) {
      runs.forEachFace(axis, (from, to, offset) => {
        const lower = Math.min(runs.phases[runs.runAt(from)], runs.phases[runs.runAt(from + offset)]);
        visit(lower, axis * cells + from, to - from);
      });
    }
  };
  const firsts = new Uint32Array(labels.length + 1);
  forEachStretch((phase, _, count) => {
    firsts[phase + 1] += count;
  });
  for (let phase = 0; phase < labels.length; phase++) firsts[phase + 1] += firsts[phase];
  const [faces, ends] = [new Uint32Array(firsts[labels.length]), firsts.slice()];
  forEachStretch((phase, first, count) => {
    for (let face = first; face < first + count; face++) faces[ends[phase]++] = face;
  });
  return { faces, firsts };
}

/** The faces between one phase and those above it, as a graph in which faces of one pair are linked across their edges. */
class CellSurface {
  private readonly axes: number;
  private readonly strides: number[];
  /** The area of a face across each axis. */
  private readonly faceAreas: number[];
  /** Between a face across one axis and the next along another: 1 / distance², scaled to make a stable step. */
  private readonly conductances: number[];
  private readonly cycleLength: number;
  /** For each phase, the share of the full variance that its size allows. */
  private readonly shares: Float64Array;

  private links = new Int32Array();
  private weights = new Float32Array();
  private turns = new Uint8Array();
  private others = new Int32Array();
  private normals = [new Float64Array(), new Float64Array()];

  constructor(
    private readonly phases: PhaseArray,
    private readonly box: Box,
    cellsOfPhases: Float64Array,
  ) {
    const { shape, spacing } = box;
    const steps = spacing.filter((_, axis) => shape[axis] > 1);
    const [finest, coarsest, ways] = [Math.min(...steps), Math.max(...steps), Math.max(1, steps.length - 1)];
    this.axes = shape.length;
    this.strides = stridesOf(shape);
    this.faceAreas = spacing.map((step) => product(spacing) / step);
    this.conductances = spacing.flatMap((one) => spacing.map((two) => ((2 * finest) / (one + two)) ** 2 / (2 * ways)));
    const width = WIDTH * Math.min(LARGEST_RATIO, Math.max(1, coarsest / finest));
    // A cycle of n steps has the variance n(n + 1) / (3·ways) along the finest axis.
    const varianceOf = (length: number): number => (CYCLES * length * (length + 1)) / (3 * ways);
    let length = 1;
    while (varianceOf(length) < width ** 2) length++;
    this.cycleLength = length;
    this.shares = cellsOfPhases.map((cells) => {
      const side = (cells * product(steps)) ** (1 / Math.max(1, steps.length)) / finest;
      return Math.min(width, WIDEST_SHARE * side) ** 2 / varianceOf(length) || 0;
    });
  }

  /** The area that a phase shares with each higher one. */
  areas(phase: number, faces: Uint32Array): Map<number, number> {
    const { axes, faceAreas, phases } = this;
    if (faces.length > this.others.length) this.reserve(2 * faces.length);
    this.link(phase, faces);
    this.cutAtEdges(faces.length);
    for (let cycle = 0; cycle < CYCLES; cycle++) this.boxFilter(faces.length);
    const [normals] = this.normals;
    const areas = new Map<number, number>();
    for (let face = 0; face < faces.length; face++) {
      const axis = Math.floor(faces[face] / phases.length);
      let square = 0;
      for (let k = 0; k < axes; k++) square += normals[face * axes + k] ** 2;
      // Around a grain of a few cells the normals cancel, and any direction is as likely as another.
      const isLost = square < (1e-6 * faceAreas[axis]) ** 2;
      const cosine = isLost ? axes ** -0.5 : Math.abs(normals[face * axes + axis]) / Math.sqrt(square);
      areas.set(this.others[face], (areas.get(this.others[face]) ?? 0) + cosine * faceAreas[axis]);
    }
    return areas;
  }

  private reserve(faces: number): void {
    this.others = new Int32Array(faces);
    this.links = new Int32Array(faces * 2 * (this.axes - 1));
    this.weights = new Float32Array(this.links.length);
    this.turns = new Uint8Array(this.links.length);
    this.normals = [0, 1].map(() => new Float64Array(faces * this.axes));
  }

  /** Finds the links of each face, and its vector area, which points out of the phase. */
  private link(phase: number, faces: Uint32Array): void {
    const { axes, phases, links, weights, conductances, strides } = this;
    const { shape, periodic } = this.box;
    const [cells, place] = [phases.length, new Int32Array(axes)];
    const normals = this.normals[0].fill(0, 0, faces.length * axes);
    // How far the next cell lies, or 0 at a wall.
    const jump = (axis: number, way: number): number => {
      if (place[axis] + way >= 0 && place[axis] + way < shape[axis]) return way * strides[axis];
      return periodic ? -way * (shape[axis] - 1) * strides[axis] : 0;
    };
    faces.sort();
    for (let face = 0, link = 0; face < faces.length; face++) {
      const axis = Math.floor(faces[face] / cells);
      const before = faces[face] - axis * cells;
      locate(before, shape, shape, place);
      const after = before + jump(axis, 1);
      const inner = phases[before] === phase ? before : after;
      const outer = before + after - inner;
      const other = phases[outer];
      const share = Math.min(this.shares[phase], this.shares[other]);
      this.others[face] = other;
      normals[face * axes + axis] = inner === before ? this.faceAreas[axis] : -this.faceAreas[axis];
      for (let side = 0; side < 2 * axes; side++) {
        const along = side >> 1;
        if (along === axis) continue;
        const step = jump(along, side & 1 ? 1 : -1);
        const back = side & 1 ? 0 : step;
        // The boundary turns round the inner cell, or round the outer one, or goes straight on, or ends.
        let next = faces[face];
        let across = axis;
        if (phases[inner + step] === other) next = along * cells + inner + back;
        else if (phases[outer + step] === phase) next = along * cells + outer + back;
        else if (phases[inner + step] === phase && phases[outer + step] === other) {
          next += step;
          across = along;
        }
        links[link] = lastAtMost(faces, next);
        this.turns[link] = Number(across !== along && next !== faces[face]);
        weights[link++] = share * conductances[across * axes + along];
      }
    }
  }

  /** Takes out the links across true edges, which then stay sharp. */
  private cutAtEdges(faces: number): void {
    const { links, weights, turns } = this;
    const degree = 2 * (this.axes - 1);
    const endsFlat = (link: number): boolean => {
      const backward = (link % degree) ^ 1;
      for (let length = 1, face = Math.floor(link / degree); length < FLAT; length++) {
        const behind = face * degree + backward;
        if (turns[behind] || links[behind] === face) return false;
        face = links[behind];
      }
      return true;
    };
    for (let link = 0; link < faces * degree; link++) {
      if (!turns[link] || !endsFlat(link)) continue;
      const back = links.indexOf(Math.floor(link / degree), links[link] * degree);
      if (endsFlat(back)) weights[link] = 0;
    }
  }

  /**
   * Diffuses the normals over the graph by a cycle of fast explicit diffusion, whose reach grows like its number of steps
   * and not like their root (Grewenig, Weickert and Bruhn, 2010). On a chain it is a box filter.
   */
  private boxFilter(faces: number): void {
    const { axes, links, weights } = this;
    const degree = 2 * (axes - 1);
    this.normals[1].set(this.normals[0].subarray(0, faces * axes));
    for (let step = 0; step < this.cycleLength; step++) {
      const [present, past] = this.normals;
      const momentum = (4 * step + 2) / (2 * step + 3);
      for (let face = 0, at = 0; face < faces; face++) {
        for (let k = 0; k < axes; k++, at++) {
          const own = present[at];
          let diffused = own;
          for (let link = face * degree; link < (face + 1) * degree; link++) {
            diffused += weights[link] * (present[links[link] * axes + k] - own);
          }
          past[at] += momentum * (diffused - past[at]);
        }
      }
      this.normals.reverse();
    }
  }
}
