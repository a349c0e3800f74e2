import { evolve, type Field, type Grid, signedDistance } from "mcflow";
import { readGrid } from "mcflow/io";
import { openPlot } from "mcflow/render";

const mask: Grid = await readGrid("square.png");
export const field: Field = (await evolve(signedDistance(mask), { time: 1, kernel: "heat" })).field;
await openPlot("plot.svg", field).finish();

// @ts-expect-error: the types know the kernels
await evolve(field, { time: 1, kernel: "warm" });
