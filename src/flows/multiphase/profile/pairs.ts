/** For each phase that can gain a cell of a chunk, the phases within reach with which it makes an unusual pair. */
import { calibration } from "../../../calibration/flows.js";
import type { Diffusion } from "./diffusion.js";
import type { ProfileScheme } from "./scheme.js";
import { CHUNK_WORDS, CHUNKS, FIRST_CHUNK, PAIRS, ROOM } from "./slabs.js";

/** A box is its bounds, its phase, and the range of its entries among the pairs. */
const [HIGH, PHASE, FIRST_PAIR, END_PAIR] = [3, 6, 7, 8];
export const BOX_WORDS = 10;
/** An entry is the other's box, the affinity, the rate and the drift. A pair that is found is two boxes, a tension and a mobility. */
const WORDS = 4;

export class PairLister {
  private entries = new Float32Array(1024);
  private found = new Float64Array(1024);

  constructor(private readonly scheme: ProfileScheme) {}

  /** Whether any pair can be unusual. */
  get isNeeded(): boolean {
    const { material, keepsVolumes } = this.scheme;
    return material.pairsDiffer || (keepsVolumes && material.hasFrozen);
  }

  /** Returns the entries for a part of a step, and writes their ranges into the boxes and their number into the layout. */
  list(
    layout: Int32Array,
    boxes: Int32Array,
    traits: Float32Array,
    diffusion: Diffusion,
    { tau, stretch }: Record<"tau" | "stretch", number>,
  ): Float32Array {
    const { material, cell } = this.scheme;
    const atWalls = 1 - (calibration.wallExcess * cell) / Math.sqrt(diffusion.h);
    let count = 0;
    for (let chunk = 0; chunk < layout[CHUNKS]; chunk++) {
      const first = BOX_WORDS * layout[ROOM] * chunk;
      const end = first + BOX_WORDS * layout[FIRST_CHUNK + CHUNK_WORDS * chunk + 6];
      const words = this.find(boxes, first, end, diffusion);
      for (let box = first; box < end; box += BOX_WORDS) {
        const own = boxes[box + END_PAIR];
        boxes[box + FIRST_PAIR] = boxes[box + END_PAIR] = count;
        count += own;
      }
      if (WORDS * count > this.entries.length) this.entries = grown(this.entries, WORDS * count);
      const { found, entries } = this;
      for (let pair = 0; pair < words; pair += WORDS) {
        const [tension, mobility] = [found[pair + 2], found[pair + 3]];
        for (let side = 0; side < 2; side++) {
          const [box, other] = [found[pair + side], found[pair + 1 - side]];
          const at = WORDS * boxes[box + END_PAIR]++;
          const weight = traits[4 * boxes[box + PHASE]];
          const affinity = 1 - tension / material.usualTension;
          // The weight that keeps a volume must not change a contact angle. It would scale the wall's pull, and its pressure
          // would fade toward the wall faster than the curvature that it balances.
          const isAtWall = weight > 0 && material.isFrozen[boxes[other + PHASE]];
          entries[at] = (other - first) / BOX_WORDS;
          entries[at + 1] = isAtWall
            ? (atWalls * affinity + calibration.wallPressure * Math.log(weight)) / weight
            : affinity;
          entries[at + 2] = (tau * tension * mobility) / diffusion.h;
          entries[at + 3] = tau * mobility * stretch;
        }
      }
    }
    layout[PAIRS] = count;
    return this.entries.subarray(0, WORDS * count);
  }

  /** Finds the unusual pairs among the boxes of a chunk, counts each box's in its END_PAIR, and returns the words of all. */
  private find(boxes: Int32Array, first: number, end: number, { reach, margins }: Diffusion): number {
    const { material, geometry, keepsVolumes } = this.scheme;
    const { isFrozen, usualTension, usualMobility } = material;
    const [deep, high, wide] = reach.map((cells, axis) => cells + margins[axis] + 1);
    const [lead, ahead] = geometry.slabAxis === 0 ? [0, deep] : [1, high];
    let words = 0;
    for (let a = first; a < end; a += BOX_WORDS) {
      const i = boxes[a + PHASE];
      const last = boxes[a + HIGH + lead] + ahead;
      const [top, bottom] = [boxes[a + 1] - high, boxes[a + HIGH + 1] + high];
      const [left, right] = [boxes[a + 2] - wide, boxes[a + HIGH + 2] + wide];
      // The boxes come in the order in which they start along the first axis that has cells.
      for (let b = a + BOX_WORDS; b < end && boxes[b + lead] < last; b += BOX_WORDS) {
        if (boxes[b + 2] >= right || boxes[b + HIGH + 2] <= left) continue;
        if (boxes[b + 1] >= bottom || boxes[b + HIGH + 1] <= top) continue;
        const j = boxes[b + PHASE];
        if (isFrozen[i] && isFrozen[j]) continue;
        const tension = material.tension(i, j);
        const mobility = isFrozen[i] || isFrozen[j] ? usualMobility : material.mobility(i, j);
        const isWeighed = keepsVolumes && (isFrozen[i] || isFrozen[j]);
        if (tension === usualTension && mobility === usualMobility && !isWeighed) continue;
        if (words === this.found.length) this.found = grown(this.found, words);
        this.found[words++] = a;
        this.found[words++] = b;
        this.found[words++] = tension;
        this.found[words++] = mobility;
        boxes[a + END_PAIR]++;
        boxes[b + END_PAIR]++;
      }
    }
    return words;
  }
}

function grown<T extends Float32Array | Float64Array>(array: T, least: number): T {
  const larger = new (array.constructor as new (length: number) => T)(2 * least);
  larger.set(array);
  return larger;
}
