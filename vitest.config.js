import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    // The default leaves a core free, which on two cores doubles the time.
    maxWorkers: "100%",
    // Most tests start processes; the limit only catches a hang.
    testTimeout: 120_000,
    hookTimeout: 240_000,
  },
});
