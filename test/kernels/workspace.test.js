import { describe, expect, test } from "vitest";
import { chooseBackend } from "../../dist/kernels/choose.js";
import { kernelNames } from "../../dist/kernels/kernels.js";
import { everyBackend } from "../support/backends.js";

const refusal = (code) => expect.objectContaining({ name: "FlowError", code });

describe.each(everyBackend)("a workspace on $name", ({ options: { backend }, use }) => {
  const open = () => {
    use();
    return chooseBackend(backend).open(2);
  };

  test("gives zeroed blocks, also where a freed one lay", () => {
    const workspace = open();
    const used = workspace.floats(1000);
    used.view.fill(7);
    workspace.free(used);
    workspace.free(used);
    expect(workspace.integers(1000).view).toEqual(new Int32Array(1000));
    expect(workspace.floats(0).view).toHaveLength(0);
    workspace.dispose();
  });

  test("keeps a block and its transform while memory grows", () => {
    const workspace = open();
    const block = workspace.floats(4);
    block.view.set([1, 1, 1, 1]);
    const transform = workspace.transform(block, [4], true);
    workspace.floats(2 ** 22);
    transform.forward();
    expect(Array.from(block.view, Math.abs)).toEqual([4, 0, 0, 0]);
    workspace.dispose();
  });

  test("refuses a block that cannot be had, and goes on working", () => {
    const workspace = open();
    expect(() => workspace.floats(2 ** 50)).toThrow(refusal("LIMIT_EXCEEDED"));
    expect(workspace.floats(3).view).toEqual(new Float32Array(3));
    workspace.dispose();
  });
});

describe("the addon", () => {
  test.each(kernelNames)("%s throws on arguments of the wrong type", (name) => {
    const workspace = chooseBackend("native").open(1);
    expect(() => workspace.kernels[name](workspace.floats(1), 3)).toThrow(/expected/);
    workspace.dispose();
  });

  test("never transforms past the end of a block, or a freed one", () => {
    const workspace = chooseBackend("native").open(1);
    const block = workspace.floats(12);
    expect(() => workspace.transform(block, [4, 4], false).forward()).toThrow(/smaller than its transform/);
    const transform = workspace.transform(block, [3, 4], false);
    workspace.free(block);
    expect(() => transform.forward()).toThrow(/smaller than its transform/);
    workspace.dispose();
    expect(() => transform.forward()).toThrow(/closed/);
  });
});
