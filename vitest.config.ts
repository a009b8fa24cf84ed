import { defineConfig } from "vitest/config";

const CEREMONY = "test/keys/ceremony-command.test.ts";

/** `--mode slow` runs what needs a ceremony or a large key: there, the proof systems get the real circuits. */
export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === "slow"
      ? { include: [CEREMONY, "test/keys/systems.test.ts"], env: { ZKCRED_SLOW_TESTS: "1", ZKCRED_TEST_BUILT: "1" } }
      : { include: ["test/**/*.test.ts"], exclude: [CEREMONY] }),
    testTimeout: 360_000,
    hookTimeout: 360_000,
    maxWorkers: 2,
  },
}));
