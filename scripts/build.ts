/** Compiles the library, the prover, the toolchain and the command into dist/, unless that is newer than their sources. */
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { buildSync } from "esbuild";
import { packagePath } from "../credentials-src/package-path.ts";
import { isNewer } from "./last-change.ts";

const SOURCES = [
  "cli",
  "credentials-src",
  "examples/website",
  "prover",
  "toolchain",
  "tsconfig.json",
  "tsconfig.build.json",
];
/** Written last, so that a build that was cut short does not count. */
const STAMP = "dist/.built";

if (!isNewer(STAMP, SOURCES)) {
  console.error("Building the library and the command…");
  rmSync(packagePath("dist"), { recursive: true, force: true });
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "--project", packagePath("tsconfig.build.json")], { stdio: "inherit" });
  // The one file that a handler serves to pages.
  buildSync({
    entryPoints: [packagePath("credentials-src/button/index.ts")],
    outfile: packagePath("dist/button.js"),
    bundle: true,
    minify: true,
    target: "es2022",
  });
  chmodSync(packagePath("dist/cli/main.js"), 0o755);
  writeFileSync(packagePath(STAMP), "");
}
