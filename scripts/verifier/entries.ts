/** The entry points of `zk-credentials-db-verifier`. Each exports names of the main package's entry of that name. */
export const VERIFIER_ENTRIES = {
  ".": "credentials-src/verifier.ts",
  "./node": "credentials-src/node/index.ts",
  "./standards": "credentials-src/standards/verifier.ts",
  "./website": "credentials-src/website/index.ts",
  "./button": "credentials-src/button/index.ts",
  "./abi": "credentials-src/generated/abi.ts",
};
