import { defineConfig } from "vitest/config";

const SLOW = ["test/keys/ceremony-command.test.ts", "test/package/*.test.ts"];

/** `--mode slow` runs a whole ceremony, the packed package, and PLONK and FFLONK on the real circuits. */
export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === "slow"
      ? { include: [...SLOW, "test/keys/systems.test.ts"], env: { ZKCRED_SLOW_TESTS: "1", ZKCRED_TEST_BUILT: "1" } }
      : { include: ["test/**/*.test.ts"], exclude: SLOW }),
    testTimeout: 360_000,
    hookTimeout: 360_000,
    maxWorkers: 2,
  },
}));
