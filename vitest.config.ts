import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    testTimeout: 360_000,
    hookTimeout: 360_000,
    maxWorkers: 2,
  },
});
