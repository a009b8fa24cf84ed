import { defineConfig } from "vitest/config";

/** They make keys, pack a package, need a database, or run a great many transactions, proofs or commands. */
const SLOW = [
  "test/keys/{bundle,ceremony,ceremony-command,committed,systems}.test.ts",
  "test/package/*.test.ts",
  "test/library/{bundle,crowd,disclosure,issuing,nodes,postgres,roster,sync,verifying,wallets}.test.ts",
  "test/contracts/{gate,generated,scenarios,tree}.test.ts",
  "test/circuit/{conditions,redeem,wires}.test.ts",
  "test/prover/any-circuit.test.ts",
  "test/email/{command,enroller,relay}.test.ts",
  "test/cli/{deploy,flow,kill,roster}.test.ts",
];

/** They run in both suites, and do the longer part of their work when `ZKCRED_SLOW_TESTS` is set. */
const DEEPER = [
  "test/cli/lists.test.ts",
  "test/library/{faults,registry-model,roster-model}.test.ts",
  "test/prover/browser.test.ts",
];

/** They need no build and no browser, and each takes a few seconds. Together they touch every part but the app. */
const QUICK = [
  "test/codebase/*.test.ts",
  "test/table/*.test.ts",
  "test/email/mail.test.ts",
  "test/compatibility/protocol.test.ts",
  "test/library/{identity,presenting,record,schema,text}.test.ts",
  "test/prover/{fft,field,formats,snarkjs-curve}.test.ts",
];

const SUITES = {
  quick: { include: QUICK },
  slow: { include: [...SLOW, ...DEEPER], env: { ZKCRED_SLOW_TESTS: "1", ZKCRED_TEST_BUILT: "1" } },
};

export default defineConfig(({ mode }) => ({
  test: {
    ...(SUITES[mode] ?? { include: ["test/**/*.test.ts"], exclude: SLOW }),
    testTimeout: mode === "slow" ? 900_000 : 360_000,
    hookTimeout: 360_000,
    // On two cores a third worker fills the time in which the others wait for a process or a node.
    maxWorkers: 3,
  },
}));
