import type { Integers, Workspace } from "../kernels/contract.js";
import type { Kernels } from "../kernels/kernels.js";
import { CELLS, type Lattice } from "./lattice.js";
import { MortonOrder } from "./morton.js";
import { type Mask, Storage } from "./storage.js";

/** Slots 0 and 1 hold one value each, and stand for every tile far outside and far inside. */
export const FAR_OUTSIDE = 0;
export const FAR_INSIDE = 1;
export const FIRST_SLOT = 2;
const WALL = -1;

const HEADER = 32;
const [LAYER, TILE, VALID, ORIGIN] = [0, 1, 2, 4];

/**
 * The tiles that are worked on, each in a slot.
 * A layer is the tiles of one shape; a field has one layer, and a partition one for each phase.
 *
 * Kernels read `block`. Its header has the axes, the number of slots and whether the walls are periodic, then from
 * words 8, 16 and 24 on the shape, a tile's extent and the spacing (as float32). A record for each slot follows: its
 * layer, its tile, the two words of its cells in the box, its first cell's position, and for each axis the slots before
 * and after it, or −1 for a Neumann wall.
 */
export class Tiles {
  readonly kernels: Kernels;
  readonly storage: Storage;
  block: Integers;
  count = FIRST_SLOT;
  /** Changes whenever the slots do. */
  version = 0;

  private readonly width: number;
  private records: Int32Array;
  /** For each tile of the box, its slot in the layer that was added last, or 0. */
  private readonly slots: Int32Array;
  private lastLayer = FIRST_SLOT;
  private readonly morton: MortonOrder;

  constructor(
    readonly lattice: Lattice,
    readonly workspace: Workspace,
  ) {
    const { axes } = lattice;
    this.kernels = workspace.kernels;
    this.storage = new Storage(workspace);
    this.width = ORIGIN + 3 * axes;
    this.slots = new Int32Array(lattice.tiles);
    this.morton = new MortonOrder(lattice);
    this.records = new Int32Array(HEADER + 64 * this.width);
    this.records.set([axes, 0, Number(lattice.periodic)]);
    this.records.set(lattice.shape, 8);
    this.records.set(lattice.extent, 16);
    new Float32Array(this.records.buffer).set(lattice.spacing, 24);
    for (const slot of [FAR_OUTSIDE, FAR_INSIDE]) {
      this.records.fill(-1, this.at(slot), this.at(slot) + ORIGIN);
      this.records.fill(slot, this.at(slot) + ORIGIN + axes, this.at(slot + 1));
    }
    this.block = workspace.integers(1);
    this.commit();
  }

  /** Starts a new set of layers. */
  clear(): void {
    this.forgetLayer();
    this.count = this.lastLayer = FIRST_SLOT;
  }

  /** Gives slots to the tiles of a layer, in Morton order. `far` says which constant stands for each other tile. */
  addLayer(layer: number, tiles: Int32Array, far: (tile: number) => number): void {
    const { lattice, slots } = this;
    const { axes, extent, across } = lattice;
    this.forgetLayer();
    const first = this.count;
    this.lastLayer = first;
    this.count += tiles.length;
    if (this.at(this.count) > this.records.length) {
      const longer = new Int32Array(2 * this.at(this.count));
      longer.set(this.records);
      this.records = longer;
    }
    const { records, width } = this;
    const start = this.at(first);
    this.morton.sort(tiles);
    for (let i = 0, at = start; i < tiles.length; i++, at += width) {
      slots[tiles[i]] = first + i;
      records[at + LAYER] = layer;
      records[at + TILE] = tiles[i];
      records[at + VALID] = records[at + VALID + 1] = -1;
    }
    for (let axis = 0; axis < axes; axis++) {
      for (let i = 0, at = start; i < tiles.length; i++, at += width) {
        const tile = tiles[i];
        const place = lattice.place(tile, axis);
        records[at + ORIGIN + axis] = place * extent[axis];
        for (let side = 0; side < 2; side++) {
          const other = lattice.beside(tile, axis, 2 * side - 1, place);
          records[at + ORIGIN + axes + 2 * axis + side] = other < 0 ? WALL : slots[other] || far(other);
        }
        // Only the last tile along an axis can be cut short by a wall.
        if (place < across[axis] - 1) continue;
        records[at + VALID] = lattice.valid(tile, 0);
        records[at + VALID + 1] = lattice.valid(tile, 1);
      }
    }
  }

  /** Hands the slots to the kernels. Blocks that were taken from the storage before may be too short from here on. */
  commit(): void {
    const { workspace, storage } = this;
    if (this.count >= storage.capacity) {
      storage.reset(Math.ceil(1.125 * this.count) + 16);
      workspace.free(this.block);
      this.block = workspace.integers(this.at(storage.capacity));
    }
    this.records[1] = this.count;
    this.block.view.set(this.records.subarray(0, this.at(this.count)));
    this.version++;
  }

  tileIn(slot: number): number {
    return this.records[this.at(slot) + TILE];
  }

  layerIn(slot: number): number {
    return this.records[this.at(slot) + LAYER];
  }

  /** The position in the box of a slot's first cell. */
  origin(slot: number, axis: number): number {
    return this.records[this.at(slot) + ORIGIN + axis];
  }

  /** The slot of a tile in the last layer, or 0. */
  slotOf(tile: number): number {
    return this.slots[tile];
  }

  /** The position in the box of a cell, which is slot × 64 + lane. */
  position(cell: number, axis: number): number {
    return this.records[this.at(cell >> 6) + ORIGIN + axis] + this.lattice.lanePosition[axis][cell & 63];
  }

  isInBox(cell: number): boolean {
    return (this.records[this.at(cell >> 6) + VALID + ((cell >> 5) & 1)] & (1 << cell)) !== 0;
  }

  /** The next cell along an axis (`way` is ±1). Beyond a Neumann wall it is the cell itself. */
  neighbour(cell: number, axis: number, way: number): number {
    const { axes, extent, laneStride, lanePosition, shape } = this.lattice;
    const record = this.at(cell >> 6) + ORIGIN;
    const at = lanePosition[axis][cell & 63];
    const stays = way < 0 ? at > 0 : at + 1 < extent[axis] && this.records[record + axis] + at + 1 < shape[axis];
    if (stays) return cell + way * laneStride[axis];
    const slot = this.records[record + axes + 2 * axis + (way < 0 ? 0 : 1)];
    if (slot === WALL) return cell;
    const entry = way > 0 ? 0 : Math.min(extent[axis], shape[axis] - this.records[this.at(slot) + ORIGIN + axis]) - 1;
    return slot * CELLS + (cell & 63) + (entry - at) * laneStride[axis];
  }

  /** Visits the cells of a mask, in order. */
  eachCell(mask: Mask, visit: (cell: number) => void): void {
    const words = mask.view;
    for (let word = 2 * FIRST_SLOT; word < 2 * this.count; word++) {
      for (let bits = words[word]; bits !== 0; bits &= bits - 1) visit(32 * word + 31 - Math.clz32(bits & -bits));
    }
  }

  private at(slot: number): number {
    return HEADER + slot * this.width;
  }

  private forgetLayer(): void {
    for (let slot = this.lastLayer; slot < this.count; slot++) this.slots[this.tileIn(slot)] = 0;
  }
}
