import type { Band } from "../../band/band.js";
import type { FlowOptions } from "../types.js";
import type { Barriers } from "./barriers.js";
import { Forcing } from "./forcing.js";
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
    if (forcing) this.forcing = new Forcing(band, forcing);
    if (keepVolume) this.volume = new VolumeKeeper(band, keepVolume, barriers);
  }

  /** At the start of a step, once the band has its tiles. */
  open(): void {
    this.volume?.open();
  }

  /** One diffusion of a distance over the time h, with all the forces. */
  advance(h: number, diffuse: () => void): void {
    this.forcing?.sample();
    this.drive(h, diffuse);
    this.constrain();
  }

  /** A diffusion with the speeds that were last sampled, and no constraint. */
  drive(h: number, diffuse: () => void): void {
    if (this.forcing) this.forcing.around(h, diffuse);
    else diffuse();
  }

  constrain(): void {
    this.volume?.apply();
    this.barriers?.apply("everywhere");
  }

  /** After the step's last redistancing. */
  close(): void {
    this.barriers?.apply("where crossed");
    this.volume?.close();
  }
}
