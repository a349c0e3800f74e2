import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { backends, chooseBackend } from "../../dist/kernels/choose.js";
import { platformName } from "../../dist/node/backends/platform.js";

const addon = join("prebuilds", platformName(), "mcflow.node");
const folder = mkdtempSync(join(tmpdir(), "mcflow-choose-"));
const refusal = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });
const statusOf = (backend) => backends().find(({ name }) => name === backend);

afterEach(() => vi.unstubAllEnvs());
afterAll(() => rmSync(folder, { recursive: true }));

/** Points the loader at a copy of the addon, and of its checksum, after `change`. */
function useAddon(change, { checksum = true } = {}) {
  const copy = join(mkdtempSync(join(folder, "addon-")), "mcflow.node");
  writeFileSync(copy, change(readFileSync(addon)));
  if (checksum) cpSync(`${addon}.sha256`, `${copy}.sha256`);
  vi.stubEnv("MCFLOW_ADDON", copy);
}

function anotherAddon() {
  const binaries = readdirSync("node_modules/@koromix", { recursive: true }).filter((file) => file.endsWith(".node"));
  return readFileSync(join("node_modules/@koromix", binaries.sort()[0]));
}

test("auto tries native, then wasm, which is faster than ffi", () => {
  expect(backends().map(({ name }) => name)).toEqual(["native", "wasm", "ffi"]);
  expect(chooseBackend("auto").name).toBe("native");
  vi.stubEnv("MCFLOW_ADDON", join(folder, "absent.node"));
  expect(chooseBackend("auto").name).toBe("wasm");
  vi.stubEnv("MCFLOW_FFTW_LIBRARY", join(folder, "libfftw3f.so"));
  expect(statusOf("ffi").reason).toMatch(/cannot load FFTW/);
  expect(statusOf("ffi").remedy).toMatch(/install FFTW/);
});

describe("an addon that cannot serve is explained, and passed over", () => {
  test.each([
    ["junk", () => "junk", {}, /damaged/],
    ["junk without a checksum", () => "junk", { checksum: false }, /cannot load/],
    ["empty", () => "", {}, /damaged/],
    ["truncated", (bytes) => bytes.subarray(0, 20_000), {}, /damaged/],
    ["wiped in the middle", (bytes) => bytes.fill(0, 100_000, 200_000), {}, /damaged/],
    ["for another CPU", (bytes) => bytes.fill(0x7f, 4, 20), { checksum: false }, /cannot load/],
    ["of another package", anotherAddon, { checksum: false }, /not the addon/],
  ])("%s", (_, change, options, reason) => {
    useAddon(change, options);
    expect(statusOf("native").reason).toMatch(reason);
    expect(statusOf("native").remedy).toMatch(/reinstall/);
    expect(chooseBackend("auto").name).not.toBe("native");
    expect(() => chooseBackend("native")).toThrow(refusal("BACKEND_UNAVAILABLE", reason));
  });
});

test("an intact addon loads from wherever MCFLOW_ADDON says", () => {
  useAddon((bytes) => bytes);
  expect(chooseBackend("auto").name).toBe("native");
});

test("MCFLOW_BACKEND sets the default, and an option overrides it", () => {
  vi.stubEnv("MCFLOW_BACKEND", "wasm");
  expect(chooseBackend().name).toBe("wasm");
  expect(chooseBackend("auto").name).toBe("native");
});

test("a wrong setting is refused by name", () => {
  vi.stubEnv("MCFLOW_BACKEND", "gpu");
  expect(() => chooseBackend()).toThrow(refusal("INVALID_OPTION", /MCFLOW_BACKEND must be .*"gpu"/));
  vi.stubEnv("MCFLOW_SIMD", "mmx");
  expect(() => chooseBackend("native").open(1)).toThrow(refusal("BACKEND_UNAVAILABLE", /MCFLOW_SIMD must be .*"mmx"/));
  vi.stubEnv("MCFLOW_FFI", "ctypes");
  expect(() => chooseBackend("ffi")).toThrow(refusal("BACKEND_UNAVAILABLE", /MCFLOW_FFI is "ctypes"/));
});
