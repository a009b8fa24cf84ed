/** The tests deploy committed bytecode and prove with committed keys. The slow suite compiles both again. */
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { packagePath } from "../../credentials-src/package-path.ts";
import { changedSince, GENERATOR_NAMES } from "../../scripts/stamps.ts";

it.each(GENERATOR_NAMES)("nothing has changed since `npm run %s` (if it has, run that)", (generator) => {
  expect(changedSince(generator)).toEqual([]);
});

it.each([
  ["build:contracts", "contracts/CredentialsDB.sol", " only(Role.Clerk)"],
  ["build:contracts", "contracts/lib/PoseidonTree.sol", "revert"],
  ["build:contracts", "contracts/compiler-settings.json", "true"],
  ["build:contracts", "credentials-src/generated/bytecode.ts", "6080"],
  ["build:keys", "circuits/lib/comparison.circom", "==="],
  ["build:keys", "circuits/lib/mail/subject.circom", "==="],
  ["build:keys", "contracts/generated/SmallVerifier.sol", "return"],
])("%s is out of date once %s loses %j", (generator, edited, part) => {
  const read = (path) => readFileSync(packagePath(path), "utf8").replace(path === edited ? part : "", "");
  expect(changedSince(generator, read)).toContain(edited);
});
