import { appendFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { buildBundle, type BuildOptions, type BuildResult } from "../../toolchain/keys/build-bundle.ts";
import { hashManifest, readFromFolder, writeBundle } from "../../toolchain/keys/bundle.ts";
import { checkAgainstSource, checkChecksums } from "../../toolchain/keys/check.ts";
import type { NamedSize } from "../../toolchain/keys/specs.ts";
import { requireKeyFits } from "../../toolchain/keys/key-match.ts";
import { cachedLocalPtau } from "../../toolchain/keys/local-ptau.ts";
import { readSections } from "../../prover/formats/sections.ts";
import { ZKEY } from "../../toolchain/keys/formats.ts";
import { initialKey } from "../../toolchain/keys/setup.ts";
import { compileStandIn as compile, doctoredBundle, newFolder, TINY } from "./support.ts";

const DEEPER = { ...TINY, name: "deeper", depth: 2 };
const cacheFolder = newFolder();
const folder = newFolder();
let built: BuildResult;
/** A bundle of the same circuit with another key. */
let other: BuildResult & { folder: string };

const build = (target: string, circuits: NamedSize[], options: Partial<BuildOptions> = {}) =>
  buildBundle({ config: { system: "groth16", circuits }, folder: target, cacheFolder, compile, ...options });
const copy = () => doctoredBundle(folder, () => {});

beforeAll(async () => {
  built = await build(folder, [TINY]);
  const target = copy();
  other = { ...(await build(target, [TINY], { force: true })), folder: target };
});

describe("building", () => {
  test("makes development keys, and new ones when forced", () => {
    expect(built.manifest).toMatchObject({ release: "development", development: true });
    expect(other.kept).toEqual([]);
    expect(other.manifest.circuits[0].verificationKey).not.toEqual(built.manifest.circuits[0].verificationKey);
  });

  test("keeps the key of an unchanged circuit, lists the smallest first, and removes only its own files", async () => {
    const target = copy();
    writeFileSync(join(target, "notes.txt"), "mine");
    const { manifest, kept } = await build(target, [DEEPER, { ...TINY, name: "renamed" }]);
    expect(kept).toEqual(["renamed", "redeem-invitation"]);
    expect(manifest.circuits.map(({ name }) => name)).toEqual(["renamed", "deeper"]);
    expect(manifest.circuits[0].verificationKey).toEqual(built.manifest.circuits[0].verificationKey);
    expect(readdirSync(target).filter((name) => /tiny|notes/i.test(name))).toEqual(["notes.txt"]);
  });

  test("does not replace the keys of a release", async () => {
    const release = doctoredBundle(folder, ({ manifest }) => void (manifest.development = false));
    await expect(build(release, [DEEPER])).rejects.toMatchObject({ code: "release-exists" });
  });

  test("says which power a circuit needs", async () => {
    await cachedLocalPtau(cacheFolder, 2, "groth16");
    const ptau = join(cacheFolder, "local-groth16-2.ptau");
    await expect(build(newFolder(), [TINY], { ptau })).rejects.toThrow(/tiny needs a powers-of-tau file of power 4/);
  });

  test("refuses a key with no contribution", async () => {
    const [{ circuit, powersOfTau }] = built.keyed;
    const key = await initialKey(circuit, await cachedLocalPtau(cacheFolder, powersOfTau.power, "groth16"));
    const writing = writeBundle(newFolder(), "1.0.0", [{ circuit, key, powersOfTau }]);
    await expect(writing).rejects.toMatchObject({ code: "no-contribution" });
  });
});

describe("checksums", () => {
  test("pass for the bundle as built, and pin the manifest", async () => {
    expect(await checkChecksums(folder, hashManifest(folder))).toEqual(built.manifest);
    await expect(checkChecksums(folder, hashManifest(other.folder))).rejects.toThrow(/manifest\.json has the hash/);
  });

  test("name each file that is changed or missing", async () => {
    for (const { path } of Object.values(built.manifest.circuits[0].files)) {
      const target = copy();
      appendFileSync(join(target, path), " ");
      await expect(checkChecksums(target)).rejects.toThrow(`${path} does not match its checksum`);
      rmSync(join(target, path));
      await expect(checkChecksums(target)).rejects.toThrow(`The bundle lacks ${path}.`);
    }
  });
});

describe("the check against the source", () => {
  const check = (edit: Parameters<typeof doctoredBundle>[1]) =>
    checkAgainstSource(doctoredBundle(folder, edit), { compile });

  test.each([
    ["verificationKey", /verification key of tiny does not match its proving key/],
    ["verifierSource", /verifier's source of tiny/],
    ["verifierContract", /verifier's bytecode of tiny/],
    ["transcript", /transcript of tiny/],
  ] as const)("finds the %s of another key", async (file, message) => {
    const foreign = await readFromFolder(other.folder, other.manifest.circuits[0].files[file]);
    await expect(check(({ replace }) => replace(file, foreign))).rejects.toThrow(message);
  });

  test("finds another verification key in the manifest", async () => {
    const { verificationKey } = other.manifest.circuits[0];
    const checking = check(({ manifest }) => void Object.assign(manifest.circuits[0], { verificationKey }));
    await expect(checking).rejects.toThrow(/verification key in the manifest/);
  });

  test("finds a changed circuit and a stale witness generator", async () => {
    await expect(check(({ manifest }) => void manifest.circuits[0].depth++)).rejects.toThrow(/constraint system/);
    const { witnessProgram } = await compile(DEEPER, "groth16");
    await expect(check(({ replace }) => replace("witnessProgram", witnessProgram))).rejects.toThrow(
      /witness generator/,
    );
  });

  test("finds development keys that are not marked", async () => {
    await expect(check(({ manifest }) => void (manifest.development = false))).rejects.toThrow(/One party alone/);
  });

  test("finds a key for other constraints, and one with a wrong point", async () => {
    const [{ circuit, key }] = built.keyed;
    await expect(requireKeyFits(await compile(DEEPER, "groth16"), key)).rejects.toThrow(/coefficients differ/);
    const damaged = Buffer.from(key);
    readSections(ZKEY, damaged).open(9).rest().copyWithin(0, 64, 128);
    await expect(requireKeyFits(circuit, damaged)).rejects.toThrow(/no valid proof/);
  });
});
