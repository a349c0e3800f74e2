import type { Tiles } from "../../band/tiles.js";
import { product } from "../../core/grid.js";
import type { Floats, Transform } from "../../kernels/contract.js";

/** (1 − hΔ)⁻¹ or exp(hΔ) on the whole box, in the basis that diagonalises Δ. */
export class SpectralKernel {
  /** Row-major. */
  readonly values: Floats;
  private readonly transform: Transform;
  private readonly tables: Floats;
  private h = Number.NaN;

  constructor(
    private readonly tiles: Tiles,
    private readonly kind: "implicit" | "heat",
  ) {
    const { workspace, lattice } = tiles;
    this.values = workspace.floats(lattice.cells);
    this.tables = workspace.floats(lattice.shape.reduce((sum, length) => sum + length));
    this.transform = workspace.transform(this.values, lattice.shape, lattice.periodic);
  }

  /** Replaces `values`. */
  apply(h: number): void {
    const { kernels, block, lattice } = this.tiles;
    if (h !== this.h) this.tabulate(h);
    const scale = 1 / product(lattice.shape.map((length) => (lattice.periodic ? length : 2 * length)));
    this.transform.forward();
    kernels.scaleModes(block, this.values, this.tables, scale, Number(this.kind === "implicit"));
    this.transform.backward();
  }

  /** −hΔ has the eigenvalue Σ 4h sin²(θ/2) / spacing², with θ the frequency along each axis. */
  private tabulate(h: number): void {
    const { shape, spacing, periodic } = this.tiles.lattice;
    const tables = this.tables.view;
    let at = 0;
    for (const [axis, length] of shape.entries()) {
      for (let mode = 0; mode < length; mode++) {
        const rate = h * ((2 * Math.sin((Math.PI * mode) / (periodic ? length : 2 * length))) / spacing[axis]) ** 2;
        // Modes damped beyond float32's precision are dropped, since subnormal numbers are slow.
        tables[at++] = this.kind === "implicit" ? Math.min(rate, 1e30) : rate < 25 ? Math.exp(-rate) : 0;
      }
    }
    this.h = h;
  }
}
