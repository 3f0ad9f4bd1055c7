import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    // Most tests start processes; the limit only catches a hang.
    testTimeout: 120_000,
    hookTimeout: 240_000,
  },
});
