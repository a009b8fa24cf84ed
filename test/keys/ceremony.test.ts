/** The rules of a ceremony, on two sizes of the stand-in circuit. ceremony-command.test.ts runs a whole real one. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { applyBeacon, contribute, type RoundResult } from "../../toolchain/ceremony/contribute.ts";
import { readEntropy } from "../../toolchain/ceremony/entropy.ts";
import { type Ceremony, readCeremony, writeCeremony } from "../../toolchain/ceremony/file.ts";
import { finishCeremony } from "../../toolchain/ceremony/finish.ts";
import { startCeremony } from "../../toolchain/ceremony/start.ts";
import { verifyBundle, verifyCeremony } from "../../toolchain/ceremony/verify.ts";
import { readContributions } from "../../toolchain/keys/contributions.ts";
import { makeLocalPtau } from "../../toolchain/keys/local-ptau.ts";
import type { Ptau } from "../../toolchain/keys/ptau.ts";
import { readSections } from "../../prover/formats/sections.ts";
import { ZKEY } from "../../toolchain/keys/formats.ts";
import { addBeacon } from "../../toolchain/keys/setup.ts";
import { type MemoryFile, plainBytes, withSnarkjs } from "../../toolchain/keys/snarkjs.ts";
import { ceremonialPtau, compileStandIn as compile, newFolder, TINY } from "./support.ts";

const circuits = [TINY, { ...TINY, name: "deeper", depth: 2 }];
const beacon = { value: "ab".repeat(32), exponent: 10 };
let ptau: Ptau;
let started: Ceremony;
let first: RoundResult;
let second: RoundResult;
let closed: RoundResult;

/** The ceremony with another key for its second circuit. */
function withSecondKey(ceremony: Ceremony, key: Uint8Array): Ceremony {
  return { ...ceremony, circuits: ceremony.circuits.with(1, { ...ceremony.circuits[1], key }) };
}

const verify = (ceremony: Ceremony, receipts?: string[]) => verifyCeremony(ceremony, ptau, { compile, receipts });

beforeAll(async () => {
  ptau = await ceremonialPtau(4, 2);
  started = await startCeremony({ system: "groth16", circuits }, ptau, { compile });
  first = await contribute(started, "Ada");
  second = await contribute(first.ceremony, "Zoë", "dice rolls");
  closed = await applyBeacon(second.ceremony, beacon);
});

describe("an honest ceremony", () => {
  test("gives a release that is not for development and that anyone can verify", async () => {
    const folder = newFolder();
    const receipts = [first.rounds[0].receipt, second.rounds[1].receipt];
    const options = { folder, release: "1.0.0", receipts, compile };
    const { manifest } = await finishCeremony(closed.ceremony, ptau, options);
    expect(manifest).toMatchObject({ release: "1.0.0", development: false });
    expect(await verifyBundle(folder, ptau, { compile, receipts })).toMatchObject({
      development: false,
      rounds: [{ name: "Ada" }, { name: "Zoë" }, { beacon }],
    });
    await expect(finishCeremony(closed.ceremony, ptau, options)).rejects.toMatchObject({ code: "release-exists" });
  });

  test("of one party gives development keys", async () => {
    expect(await verify(first.ceremony)).toMatchObject({ development: true });
  });

  test("records the contribution hashes that snarkjs reports", async () => {
    const next: MemoryFile = { type: "mem" };
    const key = plainBytes(first.ceremony.circuits[0].key);
    const hash = await withSnarkjs(({ snarkjs }) => snarkjs.zKey.contribute(key, next, "Bo", "entropy"));
    expect(readContributions(next.data!)[1]).toEqual({ name: "Bo", hash: Buffer.from(hash).toString("hex") });
  });

  test("draws a fresh secret whatever the extra entropy", async () => {
    const again = await contribute(first.ceremony, "Zoë", "dice rolls");
    expect(again.rounds[1].receipt).not.toBe(second.rounds[1].receipt);
  });
});

describe("verification refuses", () => {
  test("a key with no contribution, or with only a beacon", async () => {
    await expect(verify(started)).rejects.toMatchObject({ code: "no-contribution" });
    await expect(applyBeacon(started, beacon)).rejects.toMatchObject({ code: "no-contribution" });
    const [circuit] = started.circuits;
    const beaconOnly = { ...started, circuits: [{ ...circuit, key: await addBeacon(circuit.key, beacon) }] };
    await expect(verify(beaconOnly)).rejects.toMatchObject({ code: "no-contribution" });
  });

  // Each case copies one valid point, or number, over its neighbour.
  test.each([
    ["the points for public signals", 3, 0, 64],
    ["a coefficient", 4, 4, 44],
    ["the points for private wires", 8, 0, 64],
    ["the quotient's points", 9, 0, 64],
    ["the first contribution's proof of knowledge", 10, 132, 64],
  ])("a tampered contribution: %s", async (_, section, offset, length) => {
    const key = Buffer.from(second.ceremony.circuits[1].key);
    readSections(ZKEY, key)
      .open(section)
      .rest()
      .copyWithin(offset, offset + length, offset + 2 * length);
    const folder = newFolder();
    const finishing = finishCeremony(withSecondKey(second.ceremony, key), ptau, { folder, release: "1", compile });
    await expect(finishing).rejects.toThrow(/The key of deeper does not verify/);
    expect(existsSync(join(folder, "manifest.json"))).toBe(false);
  });

  test("a beacon other than the one applied", async () => {
    const key = Buffer.from(closed.ceremony.circuits[0].key);
    key[key.lastIndexOf(Buffer.from(beacon.value, "hex"))] ^= 1;
    const ceremony = { ...closed.ceremony, circuits: [{ ...closed.ceremony.circuits[0], key }] };
    await expect(verify(ceremony)).rejects.toThrow(/contribution 3: Key of the beacon does not match/);
  });

  test("a contribution that was replaced under the same name, even in one circuit only", async () => {
    const impostor = await contribute(started, "Ada");
    const mixed = withSecondKey(first.ceremony, impostor.ceremony.circuits[1].key);
    await expect(verify(mixed, [first.rounds[0].receipt])).rejects.toMatchObject({ code: "missing-contribution" });
  });

  test("a contribution that was dropped from one circuit", async () => {
    const uneven = withSecondKey(second.ceremony, first.ceremony.circuits[1].key);
    await expect(verify(uneven)).rejects.toThrow(/do not list the same contributions/);
  });

  test("keys for another circuit, whatever hash the file gives", async () => {
    const [tiny, deeper] = first.ceremony.circuits;
    const only = (circuit: typeof tiny) => verify({ ...first.ceremony, circuits: [circuit] });
    await expect(only({ ...deeper, spec: tiny.spec })).rejects.toMatchObject({ code: "wrong-circuit" });
    await expect(only({ ...tiny, key: deeper.key })).rejects.toMatchObject({ code: "bad-contribution" });
  });

  test("keys made on another phase 1, whatever hash the file gives", async () => {
    const local = await makeLocalPtau(4);
    await expect(verifyCeremony(first.ceremony, local, { compile })).rejects.toMatchObject({ code: "wrong-ptau" });
    const relabelled = { ...first.ceremony, powersOfTau: local.summary };
    await expect(verifyCeremony(relabelled, local, { compile })).rejects.toMatchObject({ code: "bad-contribution" });
  });
});

describe("bad input", () => {
  test("to a round", async () => {
    await expect(contribute(closed.ceremony, "Late")).rejects.toMatchObject({ code: "ceremony-closed" });
    await expect(contribute(started, "two\nlines")).rejects.toMatchObject({ code: "bad-name" });
    await expect(applyBeacon(first.ceremony, { ...beacon, value: "0x1234" })).rejects.toThrow(/32 to 255 bytes/);
    await expect(applyBeacon(first.ceremony, { ...beacon, exponent: 63 })).rejects.toThrow(/from 10 to 24/);
    await expect(readEntropy("my secret words")).rejects.toThrow(/^The entropy file cannot be read, or it is empty.$/);
  });

  test("a system that has no ceremony", async () => {
    await expect(startCeremony({ system: "plonk", circuits }, ptau)).rejects.toThrow(/zkcred keys build/);
  });

  test("a file that was cut short, or that names a circuit by a path", () => {
    const path = join(newFolder(), "ceremony.zip");
    writeCeremony(path, first.ceremony);
    writeFileSync(path, readFileSync(path).subarray(0, -100));
    expect(() => readCeremony(path)).toThrow(/cut short/);
    writeCeremony(path, { ...started, circuits: [{ ...started.circuits[0], spec: { ...TINY, name: "../tiny" } }] });
    expect(() => readCeremony(path)).toThrow(/lower-case letters and digits/);
  });
});
