import { evolve, type Field, type Grid, signedDistance } from "mcflow";
import { readGrid } from "mcflow/io";

const mask: Grid = await readGrid("square.png");
export const field: Field = (await evolve(signedDistance(mask), { time: 1, kernel: "heat" })).field;

// @ts-expect-error: the types know the kernels
await evolve(field, { time: 1, kernel: "warm" });
