/**
 * Builds `zk-credentials-db-verifier` into build/verifier, packs it, and prints the tarball's path last.
 * It has the code that its entries reach, and depends on the packages which that code imports.
 */
import { execSync } from "node:child_process";
import { cpSync, existsSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { packagePath } from "../../credentials-src/package-path.ts";
import manifest from "../../package.json" with { type: "json" };
import { writeJson } from "../../toolchain/files.ts";
import { dependencyPath } from "../../toolchain/keys/tools.ts";
import { bundle, COMPILED_IN } from "./bundle.ts";
import { writeDeclarations } from "./declarations.ts";
import { VERIFIER_ENTRIES } from "./entries.ts";

const { values } = parseArgs({ options: { out: { type: "string", default: packagePath("build") } } });
const out = resolve(values.out);
const folder = join(out, "verifier");
const sources = Object.values(VERIFIER_ENTRIES).map((source) => packagePath(source));
const built = (source: string, extension: string): string => `./dist/${source.replace(/\.ts$/, extension)}`;

rmSync(folder, { recursive: true, force: true });
const dependencies = await bundle(sources, join(folder, "dist"));
writeDeclarations(sources, join(folder, "dist"));
for (const file of ["dist/button.js", "LICENSE"]) cpSync(packagePath(file), join(folder, file));
for (const included of COMPILED_IN) {
  const licence = ["LICENSE", "COPYING"].map((file) => dependencyPath(included, file)).filter(existsSync)[0];
  cpSync(licence, join(folder, "licenses", `${included.replace("@", "").replace("/", "-")}.txt`));
}
cpSync(packagePath("scripts/verifier/README.md"), join(folder, "README.md"));

const { name, version, license, type, engines, keywords } = manifest;
const entries = Object.entries(VERIFIER_ENTRIES).map(([entry, source]) => [
  entry,
  { types: built(source, ".d.ts"), default: built(source, ".js") },
]);
writeJson(join(folder, "package.json"), {
  name: `${name}-verifier`,
  description: `Asks for and verifies credentials of ${name}, on a server or in a page.`,
  ...{ version, license, type, engines, keywords },
  sideEffects: ["**/button/index.js"],
  exports: { ...Object.fromEntries(entries), "./package.json": "./package.json" },
  dependencies,
});

const tarball = execSync("npm pack --loglevel=error --pack-destination ..", { cwd: folder, encoding: "utf8" });
console.log(join(out, tarball.trim()));
