/** Compiles the library, the prover and the command into dist/, unless that is newer than their sources. */
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { packagePath } from "../credentials-src/node/package-path.ts";

const command = packagePath("dist", "cli", "main.js");
const sources = ["cli", "credentials-src", "prover", "scripts"]
  .flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: "utf8" }).map((path) => packagePath(folder, path)),
  )
  .concat(["tsconfig.json", "tsconfig.build.json", "package-lock.json"].map((path) => packagePath(path)));

// The mode is set last, so a build that was cut short does not count.
const built = existsSync(command) && statSync(command);
const isFresh =
  built &&
  (built.mode & 0o100) !== 0 &&
  sources.every((path) => !existsSync(path) || statSync(path).mtimeMs < built.mtimeMs);

if (!isFresh) {
  console.error("Building the library and the command…");
  rmSync(packagePath("dist"), { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--project", packagePath("tsconfig.build.json")], { stdio: "inherit" });
  chmodSync(command, 0o755);
}
