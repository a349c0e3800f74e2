/** A filter along one axis: tap `reach + t` weighs the cell t further on. */
export interface Filter {
  readonly axis: number;
  readonly taps: readonly number[];
}

/** A kernel of short reach, as a sum of products of filters. */
export type Stencil = readonly (readonly Filter[])[];

export function reachOf({ taps }: Filter): number {
  return (taps.length - 1) / 2;
}

/** The longest step for which 1 + hΔ has no negative weight. */
export function explicitLimit(spacing: readonly number[]): number {
  return 1 / (2 * spacing.reduce((sum, step) => sum + 1 / step ** 2, 0));
}

/** 1 + hΔ, one term for each axis. The first carries the whole weight of the centre. */
export function explicitStencil(spacing: readonly number[], h: number): Stencil {
  const centre = Math.max(0, 1 - h / explicitLimit(spacing));
  return spacing.map((step, axis) => [{ axis, taps: [h / step ** 2, axis === 0 ? centre : 0, h / step ** 2] }]);
}

/** The weight that a flow's heat kernel may leave out. Its sum and second moment stay exact, and so does the speed. */
export const FLOW_TAIL = 2e-4;

/** exp(hΔ), which is the product of the axes' own heat kernels. */
export function heatStencil(spacing: readonly number[], h: number, tail = 1e-7): Stencil {
  return [spacing.map((step, axis) => ({ axis, taps: withMoments(latticeHeat((2 * h) / step ** 2, tail), h, step) }))];
}

/**
 * (1 − hΔ)⁻¹ = ∫ e⁻ˢ exp(s hΔ) ds, by the three-point Gauss–Laguerre rule, which is exact up to (hΔ)⁵.
 * For partitions, whose phases cannot each afford a transform of the whole box.
 */
export function resolventStencil(spacing: readonly number[], h: number): Stencil {
  const rule = [
    [0.4157745567834791, 0.711093009929173],
    [2.294280360279042, 0.2785177335692409],
    [6.289945082937479, 0.01038925650158614],
  ];
  return rule.map(([node, weight]) => {
    const [first, ...rest] = heatStencil(spacing, node * h, 1e-5 / weight)[0];
    return [{ axis: first.axis, taps: first.taps.map((tap) => tap * weight) }, ...rest];
  });
}

/**
 * The heat kernel of the continuum, for the high-order scheme. exp(hΔ) has a fourth cumulant of 2h × spacing², which is
 * an error of the second order in space. Here that is removed, at the price of small negative weights when h is short.
 */
export function gaussianStencil(spacing: readonly number[], h: number): Stencil {
  return [spacing.map((step, axis) => ({ axis, taps: gaussianTaps((2 * h) / step ** 2) }))];
}

/**
 * A bell, cut short, times the quadratic in t² that gives it the moments 1, v and 3v² of a Gaussian. A correction at the
 * centre alone would amplify the shortest waves.
 */
function gaussianTaps(variance: number): number[] {
  const reach = Math.max(2, Math.ceil(5 * Math.sqrt(variance)));
  const bell = Array.from({ length: 2 * reach + 1 }, (_, at) =>
    Math.exp(-((at - reach) ** 2) / Math.max(2 * variance, 0.5)),
  );
  const moments = [0, 2, 4, 6, 8].map((order) => moment(bell, order));
  const columns = [0, 1, 2].map((first) => moments.slice(first, first + 3));
  const wanted = [1, variance, 3 * variance ** 2];
  const [a, b, c] = columns.map((_, k) => determinant(columns.with(k, wanted)) / determinant(columns));
  return bell.map((tap, at) => tap * (a + b * (at - reach) ** 2 + c * (at - reach) ** 4));
}

function determinant([a, b, c]: readonly (readonly number[])[]): number {
  return a.reduce(
    (sum, entry, k) => sum + entry * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]),
    0,
  );
}

/**
 * One side of e⁻ᵛ I_t(v), up to a factor: the law of a random walk of variance v, cut where `tail` of it is left.
 * The ratios of the Bessel functions come from their recurrence, which is stable when run backward.
 */
function latticeHeat(variance: number, tail: number): number[] {
  const far = Math.ceil(9 * Math.sqrt(variance)) + 20;
  const ratios = new Array<number>(far + 2).fill(0);
  for (let t = far; t >= 1; t--) ratios[t] = 1 / ((2 * t) / variance + ratios[t + 1]);
  const side = [1];
  for (let t = 1; t <= far; t++) side.push(side[t - 1] * ratios[t]);
  let spare = (tail * (2 * side.reduce((sum, value) => sum + value) - 1)) / 2;
  while (side.length > 2 && side[side.length - 1] < spare) spare -= side.pop() ?? 0;
  return side;
}

/** Mirrors one side of a filter, and gives it the sum 1 and the second moment 2h exactly, so that h is the time step. */
function withMoments(side: readonly number[], h: number, step: number): number[] {
  const both = [...side.slice(1).reverse(), ...side];
  const sum = moment(both, 0);
  const taps = both.map((tap) => tap / sum);
  const missing = (2 * h) / step ** 2 - moment(taps, 2);
  const centre = side.length - 1;
  taps[centre - 1] += missing / 2;
  taps[centre] -= missing;
  taps[centre + 1] += missing / 2;
  return taps;
}

function moment(taps: readonly number[], order: number): number {
  return taps.reduce((sum, tap, at) => sum + tap * (at - (taps.length - 1) / 2) ** order, 0);
}
