import type { Field, Grid, TypedArray } from "../core/grid.js";
import type { Progress } from "../core/plan.js";
import type { Label } from "../core/region.js";
import type { Orientations } from "../crystals/orientations.js";
import type { BackendName } from "../kernels/contract.js";
import type { Kernel, OpenOptions, RedistanceOptions, Redistancing } from "../operators/types.js";

/** What the flows of fields and of labels have in common. */
export interface RunOptions extends Omit<RedistanceOptions, "redistancing"> {
  /** How long the flow runs, in units of length². */
  time: number;
  kernel?: Kernel;
  /** By default "average" for one shape, and "profile" for labels and with `tolerance`. */
  redistancing?: Redistancing;
  /** The longest step; the flow takes ⌈time / timeStep⌉ equal ones. */
  timeStep?: number;
  /** A cell changes side or label only if it is closer than this to the initial boundary. */
  maxShift?: number;
  signal?: AbortSignal;
  onProgress?: (progress: Required<Progress>) => void;
  /** Saves the run to a file as it goes. The same call, run again, goes on from there. */
  checkpoint?: { path: string; everySteps?: number };
  /** In bytes. A job that would need more is refused before it starts. */
  maxMemory?: number;
}

export interface FlowOptions extends Omit<RunOptions, "boundary">, OpenOptions {
  /** The width of the tanh profile; absent for the linear scheme. */
  sigma?: number;
  /** The error allowed in the boundary's final position, as a length. Picks the high-order scheme and its steps. */
  tolerance?: number;
  /** With `tolerance`: the most by which the flow may subdivide cells to keep it. 4 by default; 1 turns that off. */
  refine?: number;
  /** An outward speed added to the flow. */
  forcing?: number | Grid;
  /** The weight g of the area. The flow lowers ∫ g dS, so a boundary comes to rest in the valleys of g. 1 by default. */
  tension?: number | Grid;
  /** Multiplies the whole speed, the forcing included. 1 by default. */
  mobility?: number | Grid;
  /** Makes the tension depend on the boundary's direction. */
  anisotropy?: Anisotropy;
  /** Keeps the total volume, or that of each connected body. */
  keepVolume?: "total" | "each";
  /** A mask of cells that stay inside. */
  keepInside?: Grid;
  /** A mask of cells that stay outside. */
  keepOutside?: Grid;
}

/** The tension for the outward normal n is the largest v · n, so the hull of the vertices v is the Wulff shape. */
export interface Anisotropy {
  /** Points [x, y] or [x, y, z], or their coordinates in one list. x runs along the grid's last axis. */
  vertices: readonly ArrayLike<number>[] | ArrayLike<number>;
  /** Softens the corners and the facets: from 0 to 1, which gives a ball. 0.02 by default. */
  rounding?: number;
}

export interface LabelOptions extends RunOptions {
  redistancing?: Exclude<Redistancing, "closestPoint">;
  /** Keeps the volume of each label. */
  keepVolume?: "each";
  /** A boundary moves at mobility × tension × curvature. Both are 1 by default. */
  tension?: PairValues;
  mobility?: PairValues;
  /** The orientations of the crystals. Tensions then follow Read and Shockley. */
  orientations?: Orientations;
  /** With `orientations`: sets apart the Σ3 boundaries of cubic phases, by Brandon's criterion. */
  twins?: Twins | boolean;
  /** Labels whose cells never change. Boundaries meet them at Young's angle, which is a right one for equal tensions. */
  frozen?: readonly Label[];
  /** Stored energy for each volume, 0 by default. A boundary gains the speed mobility × its jump, toward the higher. */
  energy?: ReadonlyMap<Label, number>;
  /** In kelvin. Mobilities are multiplied by exp(−activationEnergy / RT). */
  temperature?: Temperature;
  /** In J/mol. */
  activationEnergy?: number;
  /** New grains, free of energy, in those whose `energy` is positive. */
  nucleation?: Nucleation;
  /** Runs on cells that are so many times finer, and gives the labels on those of the input. */
  refine?: number;
  /** The `state` of an earlier result, to go on from. */
  state?: LabelState;
  /** Gives each result a `state`. */
  keepState?: boolean;
}

/** One value for all pairs of labels, or a default, which is 1 unless given, and rows of exceptions. */
export type PairValues = number | { default?: number; pairs?: readonly (readonly [Label, Label, number])[] };

/** The tension and the mobility of a twin boundary, as shares of a general boundary's: 0.05 and 0.01 by default. */
export interface Twins {
  tension?: number;
  mobility?: number;
}

/** One value, a grid of the labels' shape, or rows of a time and either, between which it is linear. */
export type Temperature = number | Grid | readonly (readonly [time: number, temperature: number | Grid])[];

export interface Nucleation {
  /** How many arise at the start. */
  count?: number;
  /** How many arise in each unit of deformed volume and of time. */
  rate?: number;
  /** By default twice the critical radius, but at least 3 cells. */
  radius?: number;
  /** Where their centres lie: "anywhere" in the deformed grains, which is the default, or on the boundaries between them. */
  sites?: "anywhere" | "boundaries";
  /** An integer, 0 by default. */
  seed?: number;
}

export interface Nucleus<Id = Label> {
  time: number;
  /** The grain in which it arose, whose crystal phase it has. */
  parent: Id;
  /** Bunge's angles, in degrees. */
  euler: [number, number, number];
  /** As an index along each axis of the labels, which need not be whole. */
  centre: number[];
}

/** Where the boundaries of a result lie between its cells. It is plain data, which `structuredClone` can copy. */
export interface LabelState {
  version: 1 | 2;
  shape: number[];
  /** A digest of the options that moved the boundaries, and the time since the last whole step. */
  material: number;
  elapsed: number;
  /** Each has a value for each cell, in the order of the grid's. */
  cells: Record<string, TypedArray>;
  /** Version 1 has none. */
  history?: LabelHistory;
}

/** What the calls of a series have been through. Times count from the start of the first. */
export interface LabelHistory {
  time: number;
  /** Of the last whole step. */
  stepTime: number;
  /** The labels that had a phase, ascending, and the weights that keep their volumes. */
  ids: TypedArray;
  weights: Float64Array;
  nuclei: Map<Label, Nucleus>;
  /** A digest of each option that has a clock, and since when it has had that value. */
  temperature: { digest: number; since: number };
  nucleation: { digest: number; since: number };
}

export interface FrameOptions {
  /** The time between frames. */
  every: number;
}

export interface Result extends Pick<Progress, "time" | "steps"> {
  /** The distance to the boundary, negative inside, clamped to the flow's band. */
  field: Field;
  /** No boundary is left. */
  extinct: boolean;
  backend: BackendName;
  /** With `tolerance`: the estimated error of the boundary's position. */
  estimatedError?: number;
  /** Present if thin parts or gaps were worn away, if a `tolerance` was not kept, or if the shape outgrew open walls. */
  warning?: string;
}

/** How results name a label: by a number, unless it is a 64-bit id that no number equals. */
export type LabelId<T extends TypedArray> = [T] extends [BigInt64Array | BigUint64Array] ? number | bigint : number;

export interface LabelResult<T extends TypedArray = TypedArray> extends Pick<Progress, "time" | "steps"> {
  /** With the ids and the type of the input. If that type could not hold the ids of nuclei, it is an Int32Array. */
  labels: Grid<T>;
  /** For each label that is left: its cells times the volume of one. */
  volumes: Map<LabelId<T>, number>;
  /** For each label that is left: how many others share a cell face with it. */
  neighbours: Map<LabelId<T>, number>;
  /** The labels that have vanished since time 0, in the order in which they did. */
  vanished: LabelId<T>[];
  /** No boundary is left. */
  extinct: boolean;
  backend: BackendName;
  /** With `nucleation`: all that have arisen, in order, and with `state` those of earlier calls too. */
  nuclei?: Map<LabelId<T>, Nucleus<LabelId<T>>>;
  /** With `keepState`: what a later call needs to go on from here. */
  state?: LabelState;
  /** Present if the cells are too coarse for a part of the map, or if an option will not do what it seems to. */
  warning?: string;
}
