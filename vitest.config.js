import { defineConfig } from "vitest/config";

// The tests run against dist/, as users do: worker threads and the command line need built JavaScript.
export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    globalSetup: "test/support/setup.js",
    // One fewer is the default, which on two cores leaves one idle.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    server: { deps: { external: [/\/dist\//] } },
  },
});
