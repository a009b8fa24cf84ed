import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { allKeys } from "../../credentials-src/keys/manifest.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { readFromFolder, readManifest } from "../../toolchain/keys/bundle.ts";
import { checkAgainstSource } from "../../toolchain/keys/check.ts";
import { BUNDLE_FOLDER, generatedFiles } from "../../scripts/keys/checkout.ts";
import { compileCircuit, type CompiledCircuit } from "../../toolchain/keys/compile.ts";
import { CONFIG_FILE, readConfig } from "../../toolchain/keys/config.ts";
import { specOf, specsOf } from "../../toolchain/keys/specs.ts";

describe("what is committed is up to date (if not, run scripts/keys/build.ts)", () => {
  const config = readConfig(packagePath(CONFIG_FILE));
  const manifest = readManifest(BUNDLE_FOLDER);
  const circuits: CompiledCircuit[] = [];

  beforeAll(async () => {
    for (const spec of specsOf(config)) circuits.push(await compileCircuit(spec, config.system));
  });

  test("the bundle has the circuits and the proof system of the config", () => {
    const listed = allKeys(manifest).map((circuit) => ({ ...specOf(circuit), system: circuit.system }));
    expect(new Set(listed)).toEqual(new Set(specsOf(config).map((spec) => ({ ...spec, system: config.system }))));
  });

  test("keys, witness generators and verifiers follow from the circuit's source", async () => {
    const compile = async ({ name }: { name: string }) => circuits.find(({ spec }) => spec.name === name)!;
    expect(await checkAgainstSource(BUNDLE_FOLDER, { compile })).toHaveLength(circuits.length);
  });

  test("no Groth16 key has delta equal to gamma, which would accept forgeries", async () => {
    for (const { files } of allKeys(manifest).filter(({ system }) => system === "groth16")) {
      const key = JSON.parse(Buffer.from(await readFromFolder(BUNDLE_FOLDER, files.verificationKey)));
      expect(key.vk_delta_2).not.toEqual(key.vk_gamma_2);
    }
  });

  test("the generated files follow from the config and the bundle", async () => {
    for (const [path, text] of await generatedFiles(config, circuits)) {
      expect(readFileSync(packagePath(path), "utf8"), path).toBe(text);
    }
  });
});
