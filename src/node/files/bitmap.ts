import { readFile } from "node:fs/promises";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import gifenc from "gifenc";
import { FlowError } from "../../core/errors.js";
import { type Drawing, FONT_FAMILY, toDocument } from "../../render/svg.js";
import { resolveOptional } from "../package.js";

type Rendering = ReturnType<InstanceType<typeof Resvg>["render"]>;

/** In milliseconds. An animation aims at the first, within the other two for each frame. */
const DURATION = 5000;
const SHORTEST_DELAY = 40;
const LONGEST_DELAY = 600;

let font: Promise<Uint8Array> | undefined;

function resolve(file: string): string {
  try {
    return resolveOptional(file);
  } catch (cause) {
    const remedy = "install mcflow in a node_modules above the bundle, or write an SVG";
    throw new FlowError("UNWRITABLE_FILE", `a PNG or GIF plot needs ${file}, which a bundle does not hold; ${remedy}`, {
      cause,
    });
  }
}

/** Starts the renderer. It brings its own font, so that a picture is the same on a machine that has none. */
async function start(): Promise<Uint8Array> {
  await initWasm(await readFile(resolve("@resvg/resvg-wasm/index_bg.wasm")));
  return readFile(resolve("@fontsource/pt-sans/files/pt-sans-latin-400-normal.woff2"));
}

async function render<T>(drawing: Drawing, zoom: number, read: (rendering: Rendering) => T): Promise<T> {
  font ??= start();
  const options = { fontBuffers: [await font], defaultFontFamily: FONT_FAMILY };
  const renderer = new Resvg(toDocument(drawing), { font: options, fitTo: { mode: "zoom", value: zoom } });
  const rendering = renderer.render();
  try {
    return read(rendering);
  } finally {
    rendering.free();
    renderer.free();
  }
}

export function encodePng(drawing: Drawing, zoom = 1.5): Promise<Uint8Array> {
  return render(drawing, zoom, (rendering) => rendering.asPng());
}

/** An animation that loops, and rests on its first and last frames. */
export async function encodeGif(drawings: readonly Drawing[]): Promise<Uint8Array> {
  const width = Math.ceil(Math.max(...drawings.map((drawing) => drawing.width)));
  const height = Math.ceil(Math.max(...drawings.map((drawing) => drawing.height)));
  const pace = Math.max(SHORTEST_DELAY, Math.min(LONGEST_DELAY, DURATION / drawings.length));
  const encoder = gifenc.GIFEncoder();
  for (const [k, { body }] of drawings.entries()) {
    const rgba = await render({ width, height, body }, 1, (rendering) => rendering.pixels);
    const palette = gifenc.quantize(rgba, 256);
    const delay = k === 0 || k === drawings.length - 1 ? 2 * LONGEST_DELAY : pace;
    encoder.writeFrame(gifenc.applyPalette(rgba, palette), width, height, { palette, delay });
  }
  encoder.finish();
  return encoder.bytes();
}
