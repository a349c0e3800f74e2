// The processor time for which a call holds its caller's thread. Unlike the wall clock, that does not count other programs.
import { existsSync, readFileSync } from "node:fs";
import { compare, evolveLabels, outlines, smooth, surfaces } from "mcflow";
import { describe, expect, test } from "vitest";
import { gridOf } from "../io/support.js";

const CLOCK = "/proc/thread-self/schedstat";
const now = () => Number.parseInt(readFileSync(CLOCK, "latin1"), 10) / 1e6;

/** The longest stretch without a turn of the event loop, from the return of the call until its result is there. */
async function longestHold(pending) {
  let [last, longest] = [now(), 0];
  const turn = () => {
    longest = Math.max(longest, now() - last);
    last = now();
  };
  const timer = setInterval(turn, 2);
  const result = await pending.finally(() => clearInterval(timer));
  turn();
  return [result, longest];
}

describe.skipIf(!existsSync(CLOCK))("the event loop is held for less than 50 ms", () => {
  const LABELS = 317 ** 2;
  const cells = (shape) => ({ data: Int32Array.from({ length: LABELS }, (_, cell) => cell + 1), shape });
  const plane = cells([317, 317]);

  test("by a soft picture of 4096² pixels", async () => {
    const grey = (x, y) => 255 * Math.max(0, Math.min(1, 300.5 - Math.sqrt((x - 2000) ** 2 + (y - 2050) ** 2)));
    const picture = gridOf(Uint8Array, [4096, 4096], grey, { metadata: { format: "PNG" } });
    const [{ data }, held] = await longestHold(smooth(picture, { radius: 2 }));
    expect([data[2050 * 4096 + 2000], data.includes(128)]).toEqual([255, false]);
    expect(held).toBeLessThan(50);
  });

  const euler = new Map(Array.from(plane.data, (id) => [id, [id % 360, id % 91, id % 77]]));
  const orientations = { euler, symmetry: "cubic" };
  test.each([
    ["outlines", () => outlines(plane)],
    ["surfaces", () => surfaces(cells([1, 317, 317]))],
    ["compare", () => compare(plane, plane)],
    ["evolveLabels", () => evolveLabels(plane, { time: 0, orientations }).then(({ volumes }) => volumes)],
  ])("by %s of 100,000 labels", async (_, call) => {
    const [{ size }, held] = await longestHold(call());
    expect(size).toBe(LABELS);
    expect(held).toBeLessThan(50);
  });
});
