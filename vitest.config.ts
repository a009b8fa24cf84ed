import { defineConfig } from "vitest/config";

/** They make keys, pack the package, need a database, or run a great many transactions. */
const SLOW = [
  "test/keys/{ceremony-command,committed}.test.ts",
  "test/package/*.test.ts",
  "test/library/{crowd,postgres,roster-model}.test.ts",
  "test/cli/kill.test.ts",
];

/** These do more when `ZKCRED_SLOW_TESTS` is set. */
const DEEPER = ["test/keys/systems.test.ts", "test/library/faults.test.ts"];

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
