import { Band } from "../../band/band.js";
import type { Lattice } from "../../band/lattice.js";
import type { Workspace } from "../../kernels/contract.js";
import { ClosestPoint } from "../../operators/closest-point.js";
import { ProfileDiffusion } from "../../operators/profile.js";
import { type Drivers, Forces } from "../forces/forces.js";

/** A shape on one lattice, with the operators and the forces that act on it there. */
export class Level {
  readonly band: Band;
  readonly closestPoint: ClosestPoint;
  readonly profile: ProfileDiffusion;
  readonly forces: Forces;

  constructor(
    readonly lattice: Lattice,
    workspace: Workspace,
    drivers: Drivers,
  ) {
    this.band = new Band(lattice, workspace);
    this.closestPoint = new ClosestPoint(this.band.tiles);
    this.profile = new ProfileDiffusion(this.band.tiles);
    this.forces = new Forces(this.band, drivers);
  }
}
