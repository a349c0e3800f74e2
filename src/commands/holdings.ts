/** What a command holds beside its job: the files that it has read, and room for those that it will write. */
import { boxOf } from "../core/box.js";
import { isBigIntArray } from "../core/check.js";
import { MemoryError } from "../core/errors.js";
import { type Grid, product, type TypedArray } from "../core/grid.js";
import { countFaces } from "../core/lines.js";
import { negativeCells } from "../core/mask.js";
import { SCAN_BYTES_PER_CELL } from "../grains/scan.js";
import { MAX_BYTES } from "../io/decode.js";
import type { Series, Stored } from "../io/format.js";
import type { Subject } from "../io/interpret/subject.js";
import { lackOfRoom, planBeside, roomUnder } from "../kernels/machine.js";
import { LabelMap } from "../labels/label-map.js";
import { simplicesToExpect } from "../surface/net/footprint.js";

/** A file's values are held as its bytes, and as an array. The former's room then serves to encode the result. */
const READ_COPIES = 2;
/** For each cell of a file whose values are first turned into other numbers: colours, scaled values, 64-bit ids. */
const CONVERSION_BYTES = 8;

/**
 * Bytes for each face between two labels: while a map is surveyed for its notes, while an output other than the command's
 * own finds its surfaces, for the frames that a plot keeps, and while surfaces are encoded, by the ending of the file.
 */
const FACE_BYTES = { survey: 20, tracing: 300, plot: 1500 };
const ENCODING_BYTES: Readonly<Record<string, number>> = {
  stl: 250,
  ply: 150,
  glb: 350,
  obj: 500,
  "3mf": 800,
  vtp: 300,
  msh: 500,
  geojson: 400,
  svg: 400,
};

/** For each cell of an output that lists them as text. */
const LINE_BYTES = 70;

/** The rasteriser, its font and its canvas, which all pictures share. */
const BITMAP_BYTES = 140e6;

/** So much is taken under any bound, so that the refusal of a small job can name all that it needs. */
const ALWAYS = 40e6;

/** Garbage is collected when Node sees fit, so nothing is ever taken off. */
export class Holdings {
  /** What is taken already, and what will be once the job is admitted. */
  private taken = 0;
  private reserved = 0;
  private readonly counted = new WeakSet<ArrayBufferLike>();

  /** `outputs` are the command's options that name files to write, with those names. */
  constructor(
    private readonly bound: number,
    private readonly outputs: readonly (readonly [option: string, path: string])[],
  ) {
    if (outputs.some(([option, path]) => option !== "output" && /\.(png|gif)$/i.test(path))) this.reserve(BITMAP_BYTES);
  }

  /** The bytes held, with those of arrays that were made meanwhile. */
  heldWith(...arrays: (TypedArray | undefined)[]): number {
    for (const { buffer, byteLength } of arrays.filter((array) => array !== undefined)) {
      if (!this.counted.has(buffer)) this.taken += byteLength;
      this.counted.add(buffer);
    }
    return this.bytes;
  }

  /** Counts bytes that will be taken later. The job is refused if they leave it too little. */
  reserve(bytes: number): void {
    this.reserved += bytes;
  }

  /** Has `plan` check a job against what would be left after `more` bytes. */
  admit(more: number, plan: (maxMemory: number) => void): void {
    planBeside(this.bytes + more, this.bound, plan);
  }

  /** Refuses a command that has no job to plan, if what is reserved does not fit. */
  check(): void {
    if (this.bytes > roomUnder(this.bound)) throw lackOfRoom(this.bytes, this.bound);
  }

  /** Reads grids with a `maxBytes` that keeps to the bound. */
  async read(read: (maxBytes: number) => Promise<Series<Stored>>, maxBytes = MAX_BYTES): Promise<Series<Stored>> {
    const most = Math.max(1, Math.floor((this.room - this.taken) / READ_COPIES));
    const series = await read(Math.min(most, maxBytes)).catch((error) => {
      let cause = error;
      while (cause instanceof Error && !(cause instanceof MemoryError)) cause = cause.cause;
      if (!cause || most >= maxBytes) throw error;
      throw lackOfRoom(this.bytes + READ_COPIES * cause.bytes, this.bound, "at least");
    });
    for (const { data, shape, channels = 1, metadata, certainty } of series.layers) {
      const isConverted = isBigIntArray(data) || channels > 1 || metadata.scale || metadata.palette;
      this.heldWith(data, certainty);
      this.take((READ_COPIES - 1) * data.byteLength + (isConverted ? CONVERSION_BYTES * product(shape) : 0));
      if (metadata.scan) this.take(SCAN_BYTES_PER_CELL * product(shape));
    }
    return series;
  }

  /** Counts what a layer is taken for, and reserves the room for what is made of it. */
  add({ kind, grid }: Subject, stored: Grid): void {
    this.heldWith(grid.data);
    const faces = countFaces(kind === "field" ? { ...grid, data: negativeCells(grid.data) } : grid);
    if (kind !== "field") this.take(FACE_BYTES.survey * faces);
    for (const [option, path] of this.outputs) {
      let encoding = ENCODING_BYTES[path.replace(/.*\./, "").toLowerCase()] ?? 0;
      if (encoding && kind !== "field" && grid.shape.length === 3) encoding *= roughnessOf(grid, faces);
      if (option === "table" || option === "material") continue;
      if (/\.(ang|ctf)(\.gz)?$/i.test(path)) this.reserve(LINE_BYTES * grid.data.length);
      else if (option === "output") this.reserve(encoding ? encoding * faces : stored.data.byteLength);
      else this.reserve(((option === "plot" ? FACE_BYTES.plot : FACE_BYTES.tracing) + encoding) * faces);
    }
  }

  private get bytes(): number {
    return this.taken + this.reserved;
  }

  private get room(): number {
    return Math.max(ALWAYS, roomUnder(this.bound));
  }

  /** Counts bytes that are taken before the job is planned. */
  private take(bytes: number): void {
    this.taken += bytes;
    if (this.taken > this.room) throw lackOfRoom(this.bytes, this.bound, "at least");
  }
}

/** How many times more than the usual two triangles a face will have. Noise gives up to five times as many. */
function roughnessOf(grid: Grid, faces: number): number {
  const { runs } = LabelMap.of(grid.data, boxOf(grid));
  return simplicesToExpect(runs, runs.countFaces()) / (2 * faces) || 1;
}
