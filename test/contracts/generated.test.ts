import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../credentials-src/package-path.ts";
import { generateContractFiles } from "../../scripts/contracts/generate.ts";

test("the committed ABIs and bytecode follow from the Solidity sources (if not, npm run build:contracts)", () => {
  const files = Object.entries(generateContractFiles());
  const outdated = files.filter(([path, content]) => readFileSync(packagePath(path), "utf8") !== content);
  expect(files.map(([path]) => path)).toContain("credentials-src/generated/bytecode.ts");
  expect(outdated.map(([path]) => path)).toEqual([]);
});
