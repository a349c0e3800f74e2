import type { Band } from "../../band/band.js";
import { copyOf, type Distance, type LevelSet } from "../../band/fields.js";
import type { Floats } from "../../kernels/contract.js";
import type { FlowOptions } from "../types.js";
import { Barriers, type Obstacles } from "./barriers.js";
import { type Forcing, lower, type Speed } from "./forcing.js";
import { VolumeKeeper } from "./volume.js";

/** What the options add to the curvature. */
export interface Drivers extends Pick<FlowOptions, "keepVolume"> {
  readonly forcing?: Forcing;
  readonly obstacles?: Obstacles;
}

/** All that acts on a band's field beside the diffusion and the redistancing, whatever the scheme. */
export class Forces {
  readonly forcing: Forcing | undefined;
  readonly barriers: Barriers | undefined;
  readonly volume: VolumeKeeper | undefined;

  constructor(band: Band, { forcing, keepVolume, obstacles }: Drivers) {
    this.forcing = forcing;
    if (obstacles) this.barriers = new Barriers(band.tiles, obstacles);
    if (keepVolume) this.volume = new VolumeKeeper(band, keepVolume, this.barriers);
  }

  /** At the start of a step, once the band has its tiles. */
  open(u: Distance): void {
    this.volume?.open(u);
  }

  speedOf(u: Distance, ahead = 0): Speed {
    return this.forcing?.speedOf(u, ahead) ?? 0;
  }

  /** u moved by the forces alone for a time. The multipliers of the volumes follow from where `curve` would take it. */
  lead(u: Distance, time: number, speed: Speed, curve: (u: LevelSet) => LevelSet): LevelSet {
    const { volume } = this;
    if (!volume && speed === 0) return u;
    const v = lower(copyOf(u), time, speed);
    u.tiles.storage.scope(() => volume?.apply(v, curve(v)));
    return v;
  }

  /** K * u − h f, for a kernel K of the step h and an outward speed f. */
  drive(u: LevelSet, diffuse: (u: LevelSet) => LevelSet, h: number, speed: Speed): LevelSet {
    // A constant commutes with the diffusion. A speed that varies acts half before it and half after (Strang).
    if (typeof speed === "number") return lower(diffuse(u), h, speed);
    return u.tiles.storage.scope(() => lower(diffuse(lower(copyOf(u), h / 2, speed)), h / 2, speed));
  }

  /** Restores the volumes of a diffused field, and clamps it between the obstacles, in place. */
  constrain<T extends LevelSet>(v: T, mobilities?: Floats): T {
    this.volume?.apply(v, v, mobilities);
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
