import { defineConfig } from "vitest/config";

const SLOW = ["test/keys/ceremony-command.test.ts", "test/library/postgres.test.ts", "test/package/*.test.ts"];

/** These do more when `ZKCRED_SLOW_TESTS` is set. */
const DEEPER = ["test/keys/systems.test.ts", "test/library/faults.test.ts", "test/library/roster-model.test.ts"];

/** `--mode slow` runs a whole ceremony, the packed package, PLONK and FFLONK on the real circuits, and every fault. */
export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === "slow"
      ? { include: [...SLOW, ...DEEPER], env: { ZKCRED_SLOW_TESTS: "1", ZKCRED_TEST_BUILT: "1" } }
      : { include: ["test/**/*.test.ts"], exclude: SLOW }),
    testTimeout: 360_000,
    hookTimeout: 360_000,
    maxWorkers: 2,
  },
}));
