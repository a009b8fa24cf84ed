import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { packagePath } from "../../credentials-src/package-path.ts";
import { writeStamps } from "../stamps.ts";
import { generateContractFiles } from "./generate.ts";

for (const [path, content] of Object.entries(generateContractFiles())) {
  mkdirSync(dirname(packagePath(path)), { recursive: true });
  writeFileSync(packagePath(path), content);
  console.log(`wrote ${path}`);
}
writeStamps("build:contracts");
