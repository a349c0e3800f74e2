/**
 * Every constant of the flows that was fitted rather than derived. `npm run calibrate` measures each one again: it
 * runs the experiment that its comment names for a range of values, and prints the errors.
 */
export const calibration = {
  /**
   * In squared cells: the shortest time for which the profile of one shape diffuses. Below it the extrapolation magnifies
   * the errors of the lattice. Fitted on disks.
   */
  shortestProfileStep: 2,
  /** How far the tiles of such a step reach, in standard deviations of its Gaussian. Fitted on spheres. */
  tileReach: 1.5,
  /** The first step to try, in squared cells, for a tolerance of one cell. It suits a ball of about 20 cells in radius. */
  firstStep: 60,
  /** The error of a step, in units of what its terms leave unexplained (richardson/error-estimator.ts). Fitted on thin sheets. */
  unexplained: 1.5,
  /** To that is added this × τ³κ⁵. Fitted on disks and other smooth curves. */
  thirdOrder: 0.15,
  /** The error of a step that is far shorter than τ, for each τ of time, in units of τ² Σκ Σκ². Fitted on disks. */
  shortStep: 0.15,
  /** The third order of whole − halves that is no error, in units of 2τ³κ₁κ₂ Σκ Σκ². Fitted on spheres. */
  sphere: 0.125,
  /**
   * The error of subdividing cells, in units of the root of the summed squares of the differences between two interpolants.
   * Fitted on turned squares.
   */
  interpolation: 4,
  /** The error of a corner that subdividing cuts off, as a multiple of what it cuts. Fitted on random polygons. */
  corner: 1.8,
  /** The error of splitting, as a multiple of the gap between Strang's two orders. Fitted on other random shapes than the trial's. */
  splitting: 1,
  /** The error beside an obstacle, as a share of the move that it stops in a step. Fitted on a disk around a pin. */
  contact: 0.25,

  /** In cells: what an explicit step wears off each side of a sheet, over its half-width⁻⁴ (shape/wear.ts). Fitted on rings. */
  latticeWear: 0.2,
  /** The same for the tanh profile, the narrow profile and a medium, as multiples of their laws. Fitted on rings. */
  tanhWear: 0.3,
  profileWear: 0.4,
  weightedWear: 4,
  /** In cells: the depth of wear from which a result has a warning. These five decide no result. */
  notableWear: 0.5,

  /** The step of a flow through a medium, in squared cells for a tension of 1. Fitted on disks. */
  weightedStep: 2,
  /** The most cells that the forcing may move a boundary in such a step. Fitted on a disk in a wavy forcing. */
  weightedMove: 2,
  /** In cells: the band of those steps. A crystal's facets are stiff, and feel its edge from further off. Fitted on disks and triangles. */
  weightedBand: 5,
  crystalBand: 7,
  /** The share of that band by which a level set may move before a redistancing. Fitted on the same. */
  weightedSlack: 0.28,
  /** The share by which the field's slope may change before a redistancing. Fitted on narrow valleys. */
  weightedStretch: 0.1,
  /** The `Differences` of operators/weighted-curvature.ts: fitted on disks and thin rings, and for a crystal on turned triangles. */
  roundHourglass: 0.03,
  roundKink: 0.3,
  crystalHourglass: 0.02,
  crystalKink: 0.55,
  /** With three axes more differences cross an edge. Fitted on turned cubes that neither a test nor the benchmark has. */
  solidKink: 0.78,
  /** The default of `anisotropy.rounding`. Fitted on turned triangles. */
  rounding: 0.02,

  /**
   * The paper's partitions: a phase diffuses its distance scaled by this inside, and by the rest of 1 outside. Any share
   * holds a junction at 120°. But a moving one lags by O(√h) with the paper's 0, and runs ahead with ½.
   * Fitted on the area law of grains with 3, 4 and 8 sides that lie square to the grid. Turned ones would do a little
   * better with more.
   */
  insideSlope: 0.16,

  /**
   * The time for which the profile of labels diffuses among large grains, in squared cells. Shorter times pin slow junctions
   * to the lattice. Fitted on the area law of grains with 3 to 9 sides.
   */
  labelDiffusion: 4,
  /** The same near small grains, thin parts and particles. Fitted on small Voronoi grains, and on twins. */
  shorterDiffusions: [0.625, 1.3],
  /**
   * In cells, for the middle and the longest of these: a tile takes it only if no part near it is thinner than the first, and
   * the grains around it have at least the second for their mean intercept. Fitted on twins, and on Voronoi grains of 15 to 60
   * cells.
   */
  leastChords: [12, 13],
  leastIntercepts: [23, 40],
  /**
   * The default step of the whole map, in squared cells, in 2D and in 3D. The longest diffusion takes the first in a pair of
   * parts. Surfaces move twice as fast as curves, and need equal ones. Fitted on the area law, and on spheres.
   */
  labelSteps: [20, 12.5],
  /** The most times by which a step exceeds its diffusion. At 2 it would be unstable. Fitted on small Voronoi grains. */
  overRelaxation: 1.6,
  /** The same for two parts of a step that are taken in turn. They leave at most 0.53 of any short ripple. Fitted likewise. */
  pairedRelaxation: [1.1, 4.24],
  /**
   * The weight of the depth that is read from the level of G * χ, against that from its slope. The first thins a twin, and
   * the second swells it. The weight falls by `levelFade` × the share of other phases. The first depth is stretched by
   * `levelStretch`, which keeps a diagonal boundary at rest between two rows of cells. Fitted on twins.
   */
  levelWeight: 0.8,
  levelFade: 5,
  levelStretch: 1.02,
  /**
   * In cells: a short diffusion moves no depth by less. An oblique boundary would otherwise creep to the nearest place that
   * the lattice favours. It holds only what is flatter than a radius of 1,000 cells. Fitted on twins.
   */
  friction: 5e-4,
  /** Where its Gaussian is cut, in standard deviations. Fitted on the same grains, and on disks. */
  labelReach: 3,
  /**
   * The thinnest flat band of one label that lasts for 2,000 squared cells, in cells plus √h: for the profile, and
   * for the paper's scheme. They decide a warning, and no result.
   */
  thinnestBand: [1.3, 4.15],
  thinnestPaperBand: [5, 6],
  /** In cells: the radius from which a nucleus grows within 5% of its rate. It decides a warning, and no result. */
  leastNucleus: 2.5,
  /**
   * The lattice overrates the pull of a frozen wall on a boundary by the share this / √h, with h in squared cells. Fitted on
   * menisci that travel along a channel.
   */
  wallExcess: 0.078,
  /** The share of the pressure that keeps a volume which is added to that pull. Fitted on drops at rest. */
  wallPressure: 0.28,
  /** How much of a third phase's G * χ is taken off the rate of a boundary. Fitted on the same grains. */
  junctionDrag: 0.5,
  /** The same with the shorter diffusions. Fitted on Voronoi grains of 9 and 18 cells. */
  shortJunctionDrag: 0.65,
  /**
   * In squared cells: two depths that differ by less count as equal, when a cell at a junction is shared out. A larger
   * value feels the lattice less, and draws angles toward 120°. Fitted on the same grains, and where tensions differ on
   * travelling junctions.
   */
  junctionSoftness: 0.4,
  unequalSoftness: 0.001,
};
