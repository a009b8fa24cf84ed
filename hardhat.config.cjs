const { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } = require("hardhat/builtin-tasks/task-names");
const { subtask } = require("hardhat/config");
const { version } = require("solc/package.json");

// Compile with the `solc` package rather than download a compiler.
subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async () => ({
  compilerPath: require.resolve("solc/soljson.js"),
  isSolcJs: true,
  version,
  longVersion: version,
}));

const optimizer = { enabled: true, runs: 10_000 };
const verifiers = require("node:fs")
  .readdirSync(`${__dirname}/contracts/generated`)
  .filter((file) => file.endsWith("Verifier.sol"))
  .map((file) => [`contracts/generated/${file}`, { version, settings: { optimizer, evmVersion: "cancun" } }]);

module.exports = {
  solidity: {
    compilers: [{ version, settings: { optimizer, viaIR: true, evmVersion: "cancun" } }],
    overrides: Object.fromEntries(verifiers),
  },
  paths: { artifacts: "build/hardhat/artifacts", cache: "build/hardhat/cache" },
  networks: {
    hardhat: {
      // Like a real node, give a failed transaction a receipt rather than an error.
      throwOnTransactionFailures: false,
      // Hardhat's estimates search up to the block's limit, and fail above the cap on one transaction.
      blockGasLimit: 2 ** 24,
    },
  },
};
