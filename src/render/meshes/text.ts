/** What the formats of meshes that are text have in common. */
import { type Body, titleOf } from "../bodies.js";
import { utf8 } from "../bytes.js";
import type { Placement } from "./placement.js";

const LINES_AT_ONCE = 65536;

/** Many lines, in pieces, since a string cannot hold those of a large mesh. */
export function linesOf(count: number, lineAt: (index: number) => string): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (let from = 0; from < count; from += LINES_AT_ONCE) {
    let text = "";
    for (let index = from; index < Math.min(count, from + LINES_AT_ONCE); index++) text += `${lineAt(index)}\n`;
    pieces.push(utf8(text));
  }
  return pieces;
}

/** A coordinate with the nine digits that tell any two float32 apart, however large the offset is. */
export function decimal(value: number, offset = 0): number {
  const short = Number(value.toPrecision(9));
  return offset === 0 ? short : Number((short + offset).toPrecision(15));
}

/** "x y z" */
export function pointAt(vertices: Float32Array, vertex: number, { offset }: Placement): string {
  const along = (axis: number): number => decimal(vertices[3 * vertex + axis], offset[axis]);
  return `${along(0)} ${along(1)} ${along(2)}`;
}

/** For a header. 3D Slicer reads the last word, and takes a mesh without it for LPS. */
export function signatureOf({ space }: Placement): string {
  return space ? `mcflow SPACE=${space}` : "mcflow";
}

/** A name as part of one line of a header. Readers keep lines short, and 3D Slicer looks for SPACE= in any of them. */
export function oneLine(name: string): string {
  return [...name.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ").replaceAll("SPACE=", "SPACE ")].slice(0, 200).join("");
}

/** A different name for each body. `fit` makes a line into what the format can hold. */
export function distinctNames(bodies: readonly Body<unknown>[], fit: (line: string) => string): string[] {
  const taken = new Set<string>();
  return bodies.map((body) => {
    let name = fit(oneLine(titleOf(body)));
    while (taken.has(name)) name += `_${body.label}`;
    taken.add(name);
    return name;
  });
}

/** The longest start of a text that takes at most so many bytes of UTF-8. */
export function cutTo(bytes: number, text: string): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read);
}
