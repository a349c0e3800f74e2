import { evolve, type Field, FlowError, type Grid, signedDistance } from "mcflow";
import { measure } from "mcflow/async";
import { smooth } from "mcflow/commands";
import { readGrid } from "mcflow/io";
import { openPlot } from "mcflow/render";

export async function main(): Promise<number> {
  const mask: Grid = await readGrid("square.png");
  const field: Field = (await evolve(signedDistance(mask), { time: 1, kernel: "heat" })).field;
  // The type of what is read follows `as`.
  await evolve(await readGrid("square.png", { as: "field" }), { time: 1 });
  await openPlot("plot.svg", field).finish();
  (await smooth("square.png", { output: "smooth.png", radius: "2mm", lock: 1 })).changed.toFixed();
  // @ts-expect-error: the types know the kernels
  await evolve(field, { time: 1, kernel: "warm" }).catch((error: unknown) => error instanceof FlowError && error.code);
  return (await measure(field, { onProgress: ({ fraction }) => fraction.toFixed(2) })).volume;
}
