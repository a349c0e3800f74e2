import { defineConfig } from "vitest/config";

const FULL = "test/**/*.full.test.js";

// The tests run against dist/, as users do: worker threads and the command line need built JavaScript.
export default defineConfig({
  test: {
    // A test that is slow, or needs another program or other people's files, is in the full tier.
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.js"], exclude: [FULL] } },
      { extends: true, test: { name: "full", include: [FULL], globalSetup: "test/support/setup.js" } },
    ],
    reporters: ["default", ...(process.env.CI ? ["./test/support/no-skips.js"] : [])],
    // One fewer is the default, which on two cores leaves one idle.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
