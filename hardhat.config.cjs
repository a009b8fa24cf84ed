const { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } = require("hardhat/builtin-tasks/task-names");
const { subtask } = require("hardhat/config");
const { version } = require("solc/package.json");
const settings = require("./contracts/compiler-settings.json");

// Compile with the `solc` package rather than download a compiler.
subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async () => ({
  compilerPath: require.resolve("solc/soljson.js"),
  isSolcJs: true,
  version,
  longVersion: version,
}));

const verifiers = require("node:fs")
  .readdirSync(`${__dirname}/contracts/generated`)
  .filter((file) => /(Verifier|Poseidon)\.sol$/.test(file))
  .map((file) => [`contracts/generated/${file}`, { version, settings: settings.verifiers }]);
const registry = ["CredentialsDB", "CredentialsDBFactory"].map((name) => [
  `contracts/${name}.sol`,
  { version, settings: settings.registry },
]);

module.exports = {
  solidity: {
    compilers: [{ version, settings: settings.contracts }],
    overrides: Object.fromEntries([...verifiers, ...registry]),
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
