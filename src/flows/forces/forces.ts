import type { Band } from "../../band/band.js";
import { copyOf, type Distance, type LevelSet } from "../../band/fields.js";
import type { FlowOptions } from "../types.js";
import type { Barriers } from "./barriers.js";
import { Forcing, lower, type Speed } from "./forcing.js";
import { VolumeKeeper } from "./volume.js";

/** All that acts on the field between the diffusion and the redistancing, whatever the kernel. */
export class Forces {
  readonly forcing: Forcing | undefined;
  readonly volume: VolumeKeeper | undefined;

  constructor(
    band: Band,
    { forcing, keepVolume }: FlowOptions,
    readonly barriers: Barriers | undefined,
  ) {
    if (forcing) this.forcing = new Forcing(band.lattice, forcing);
    if (keepVolume) this.volume = new VolumeKeeper(band, keepVolume, barriers);
  }

  /** At the start of a step, once the band has its tiles. */
  open(u: Distance): void {
    this.volume?.open(u);
  }

  speedOf(u: Distance): Speed {
    return this.forcing?.speedOf(u) ?? 0;
  }

  /** K * u − h f, for a kernel K of the step h and an outward speed f. */
  drive(u: LevelSet, diffuse: (u: LevelSet) => LevelSet, h: number, speed: Speed): LevelSet {
    // A constant commutes with the diffusion. A speed that varies acts half before it and half after (Strang).
    if (typeof speed === "number") return lower(diffuse(u), h, speed);
    return u.tiles.storage.scope(() => lower(diffuse(lower(copyOf(u), h / 2, speed)), h / 2, speed));
  }

  /** Restores the volumes of a diffused field, and clamps it between the obstacles, in place. */
  constrain<T extends LevelSet>(v: T): T {
    this.volume?.apply(v);
    this.barriers?.apply(v, "everywhere");
    return v;
  }

  /** After the step's last redistancing, which can move a cell across an obstacle and change a volume a little. */
  close(u: Distance): Distance {
    this.barriers?.apply(u, "where crossed");
    this.volume?.close(u);
    return u;
  }
}
