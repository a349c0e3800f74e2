/** `tension`, `mobility` and `anisotropy` of one shape: what they may be, and which scheme takes them. */
import { describe, FlowError } from "../../core/errors.js";
import { type Grid, positionOf } from "../../core/grid.js";
import { type Check, expecting, isObject } from "../../core/options.js";
import type { FlowOptions, FrameOptions } from "../types.js";
import { anisotropyCheck } from "./anisotropy.js";

const coefficient = expecting(
  "a positive finite number or a grid",
  (value) => isObject(value) || (Number.isFinite(value) && (value as number) > 0),
);

export const mediumChecks: Record<string, Check> = {
  tension: coefficient,
  mobility: coefficient,
  anisotropy: anisotropyCheck,
};

const MEDIUM = ["tension", "mobility", "anisotropy"] as const;
/** Each of these asks for a scheme that knows only plain area. */
const OTHER_SCHEMES = ["tolerance", "kernel", "redistancing", "strip", "sigma"] as const;

export function checkNotNegative({ data, shape }: Grid, name: string): void {
  for (let cell = 0; cell < data.length; cell++) {
    if (data[cell] >= 0) continue;
    const found = `got ${data[cell]} at cell ${describe(positionOf(cell, shape))}`;
    throw new FlowError("INVALID_GRID", `${name}.data must be 0 or more, ${found}`);
  }
}

export function hasMedium(options: FlowOptions): boolean {
  return MEDIUM.some((name) => options[name] !== undefined);
}

/** The first option by which the medium depends on place or direction. */
export function varyingOption(options: FlowOptions): string | undefined {
  return MEDIUM.find((name) => isObject(options[name]));
}

/**
 * Where another scheme is asked for, or the grid has more than three axes, a tension and a mobility must be numbers. They then
 * only change the unit of time. Returns how much faster the clock runs, and the options in that time.
 */
export function rescaled<Options extends FlowOptions & Partial<FrameOptions>>(
  options: Options,
  axes: number,
): { rate: number; options: Options } | undefined {
  const other = OTHER_SCHEMES.find((name) => options[name] !== undefined);
  if (!hasMedium(options) || (other === undefined && axes <= 3)) return undefined;
  const varying = varyingOption(options);
  if (varying) {
    const option = varying === "anisotropy" ? varying : `a grid of ${varying}`;
    if (other === undefined) throw new FlowError("INVALID_OPTION", `${option} needs at most 3 axes, got ${axes}`);
    throw new FlowError(
      "CONFLICTING_OPTIONS",
      `${option} has a scheme of its own, so ${other} cannot be given with it`,
    );
  }
  const { tension = 1, mobility = 1, time, every, timeStep, forcing } = options as Options & Record<string, number>;
  const [g, rate] = [tension as number, (tension as number) * (mobility as number)];
  const slower = (speeds: Grid): Grid => ({
    ...speeds,
    data: Float32Array.from(speeds.data as ArrayLike<number | bigint>, (speed) => Number(speed) / g),
  });
  return {
    rate,
    options: {
      ...options,
      tension: undefined,
      mobility: undefined,
      time: rate * time,
      every: every && rate * every,
      timeStep: timeStep && rate * timeStep,
      forcing: typeof forcing === "object" ? slower(forcing) : forcing && forcing / g,
    },
  };
}
