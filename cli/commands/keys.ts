import { type Command, Option } from "commander";
import { printNote, printResult } from "../output.ts";

interface BuildFlags {
  config?: string;
  ptau?: string;
  ptauHash?: string;
  release?: string;
  force?: boolean;
}

export const configOption = (): Option =>
  new Option("--config <file>", "sizes and proof system (default: ./zkcred.config.json, else the stock sizes)");

export const ptauHashOption = (): Option =>
  new Option("--ptau-hash <hash>", "the BLAKE2b-512 hash of the powers-of-tau file, unless it is a Hermez file");

export function addKeysCommands(program: Command): void {
  const keys = program.command("keys").description("make and check bundles of proving keys");

  keys
    .command("build")
    .description("make a bundle on this machine: development keys for Groth16, final ones for PLONK and FFLONK")
    .argument("<folder>", "where the bundle goes")
    .addOption(configOption())
    .option("--ptau <path or URL>", "a powers-of-tau file (default: a local phase 1, kept in ./.cache)")
    .addOption(ptauHashOption())
    .option("--release <name>", "the bundle's version, such as 1.0.0")
    .option("--force", "make new keys even for circuits that have not changed")
    .action(build);

  keys
    .command("check")
    .description("check the files of a bundle against the checksums in its manifest")
    .argument("<folder>", "the bundle")
    .option("--manifest-hash <hash>", "the SHA-256 of manifest.json that its makers published")
    .option("--source", "also compile the circuit, and check that the files fit it and each other")
    .action(check);
}

async function build(folder: string, flags: BuildFlags, command: Command): Promise<void> {
  const { buildBundle } = await import("../../toolchain/keys/build-bundle.ts");
  const { readConfig } = await import("../../toolchain/keys/config.ts");
  const { describeBundle, summarizeBundle } = await import("../../toolchain/keys/describe.ts");
  const config = readConfig(flags.config);
  const { manifest, kept } = await buildBundle({
    ...flags,
    config,
    folder,
    cacheFolder: ".cache",
    progress: printNote,
  });
  const summary = summarizeBundle(folder, manifest);
  printResult(command, { ...summary, kept }, () => [
    ...describeBundle(summary),
    ...kept.map((name) => `${name} has not changed and keeps its key; --force makes a new one.`),
  ]);
}

async function check(
  folder: string,
  { manifestHash, source = false }: { manifestHash?: string; source?: boolean },
  command: Command,
): Promise<void> {
  const { checkAgainstSource, checkChecksums } = await import("../../toolchain/keys/check.ts");
  const { describeBundle, summarizeBundle } = await import("../../toolchain/keys/describe.ts");
  const summary = summarizeBundle(folder, await checkChecksums(folder, manifestHash));
  if (source) await checkAgainstSource(folder, { progress: printNote });
  printResult(command, { valid: true, ...summary }, () => [
    ...describeBundle(summary),
    source ? "Every file matches its checksum and the circuit's source." : "Every file matches its checksum.",
  ]);
}
