/** Regenerates everything in a checkout that follows from zkcred.config.json and the circuit's source. */
import { Command } from "commander";
import { ZkcredError } from "../../credentials-src/core/errors.ts";
import { allKeys } from "../../credentials-src/keys/manifest.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { buildBundle } from "../../toolchain/keys/build-bundle.ts";
import { writeStamps } from "../stamps.ts";
import { BUNDLE_FOLDER, generatedFiles, writeCircomkitBuild, writeGeneratedFiles } from "./checkout.ts";
import { CONFIG_FILE, readConfig } from "../../toolchain/keys/config.ts";

const flags = new Command("scripts/keys/build.ts")
  .option("--ptau <path or URL>", "a powers-of-tau file (default: a local phase 1, kept in .cache/)")
  .option("--ptau-hash <hash>", "its BLAKE2b-512 hash, unless it is a Hermez file or a local phase 1")
  .option("--force", "make new keys even for circuits that have not changed")
  .parse()
  .opts<{ ptau?: string; ptauHash?: string; force?: boolean }>();

try {
  const config = readConfig(packagePath(CONFIG_FILE));
  const { manifest, keyed, kept } = await buildBundle({
    ...flags,
    config,
    folder: BUNDLE_FOLDER,
    cacheFolder: packagePath(".cache"),
    progress: console.error,
  });
  const circuits = keyed.map(({ circuit }) => circuit);
  writeGeneratedFiles(await generatedFiles(config, circuits));
  writeCircomkitBuild(keyed, manifest);
  writeStamps("build:keys");
  for (const { name, constraints } of allKeys(manifest)) {
    console.log(`${name}: ${constraints} constraints, ${kept.includes(name) ? "key kept" : "new key"}`);
  }
} catch (error) {
  if (!(error instanceof ZkcredError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
