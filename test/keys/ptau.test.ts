import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { blake2b } from "../../toolchain/keys/digest.ts";
import { KNOWN_PTAU_HASHES } from "../../toolchain/keys/known-ptau.ts";
import { makeLocalPtau } from "../../toolchain/keys/local-ptau.ts";
import { loadPtau, type Ptau } from "../../toolchain/keys/ptau.ts";
import { readSections } from "../../prover/formats/sections.ts";
import { PTAU } from "../../toolchain/keys/formats.ts";
import { type MemoryFile, plainBytes, withSnarkjs } from "../../toolchain/keys/snarkjs.ts";
import { dependencyPath } from "../../toolchain/keys/tools.ts";
import { ceremonialPtau, newFolder } from "./support.ts";

let local: Ptau;
let origin: string;
const server = createServer((request, response) => {
  if (request.url?.startsWith("/local.ptau")) response.end(local.content);
  else response.writeHead(404).end();
});

function saved(content: Uint8Array | string): string {
  const path = join(newFolder(), "file.ptau");
  writeFileSync(path, content);
  return path;
}

beforeAll(async () => {
  local = await makeLocalPtau(3);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
});
afterAll(() => void server.close());

test("the known hashes are those that snarkjs publishes", () => {
  const lines = readFileSync(dependencyPath("snarkjs", "README.md"), "utf8").split("\n");
  for (const [power, hash] of Object.entries(KNOWN_PTAU_HASHES)) {
    expect(lines.find((line) => line.includes(hash))).toContain(`hez_final_${power.padStart(2, "0")}.ptau`);
  }
});

test("a local phase 1 has the Lagrange points that snarkjs computes from its powers", async () => {
  const prepared: MemoryFile = { type: "mem" };
  await withSnarkjs(({ snarkjs }) => snarkjs.powersOfTau.preparePhase2(plainBytes(local.content), prepared));
  for (const id of [12, 13, 14, 15]) {
    const [ours, theirs] = [local.content, prepared.data!].map((file) => readSections(PTAU, file).open(id).rest());
    // For the 16 points beyond the file's power, snarkjs lacks one power of tau and puts zero in its place.
    const compared = id === 12 ? 15 * 64 : theirs.length;
    expect(ours.length).toBe(theirs.length);
    expect(ours.subarray(0, compared)).toEqual(theirs.subarray(0, compared));
  }
});

test("loads a file by path or URL, with the hash given", async () => {
  const hash = blake2b(local.content);
  const summary = { hash, power: 3, contributions: 0 };
  expect((await loadPtau(saved(local.content), { hash: hash.toUpperCase() })).summary).toEqual(summary);
  expect((await loadPtau(`${origin}/local.ptau`, { hash })).summary).toEqual(summary);
});

test("refuses a wrong hash, a malformed hash, and an unknown file with no hash", async () => {
  const path = saved(local.content);
  const hash = KNOWN_PTAU_HASHES[14];
  await expect(loadPtau(path, { hash })).rejects.toMatchObject({ code: "wrong-ptau-hash" });
  await expect(loadPtau(path, { hash, allowLocal: true })).rejects.toMatchObject({ code: "wrong-ptau-hash" });
  await expect(loadPtau(`${origin}/local.ptau`, { hash })).rejects.toMatchObject({ code: "wrong-ptau-hash" });
  await expect(loadPtau(path, { hash: hash.slice(64) })).rejects.toThrow(/128 hexadecimal digits/);
  await expect(loadPtau(path)).rejects.toMatchObject({ code: "unknown-ptau" });
});

test("one party and a beacon make a local phase 1; a file of two parties needs a hash", async () => {
  const load = async (parties: number) =>
    loadPtau(saved((await ceremonialPtau(2, parties)).content), { allowLocal: true });
  expect((await load(1)).summary.contributions).toBe(1);
  await expect(load(2)).rejects.toMatchObject({ code: "unknown-ptau" });
});

test("names what is wrong with a file", async () => {
  const load = (location: string) => loadPtau(location, { allowLocal: true });
  await expect(load(saved("<html>"))).rejects.toThrow(/not a \.ptau file/);
  await expect(load(saved(local.content.subarray(0, 500)))).rejects.toThrow(/truncated/);
  await expect(load(newFolder())).rejects.toThrow(/it is a folder/);

  const unprepared = Buffer.from(local.content);
  unprepared.writeUInt32LE(7, 8);
  await expect(load(saved(unprepared))).rejects.toThrow(/not prepared for phase 2/);
  const otherCurve = Buffer.from(local.content);
  readSections(PTAU, otherCurve).open(1).rest()[4] ^= 1;
  await expect(load(saved(otherCurve))).rejects.toThrow(/other than BN254/);
});

test("a failed download names the host and the cause, and not the rest of the URL", async () => {
  await expect(loadPtau(`${origin}/absent?token=secret`)).rejects.toThrow(
    `The powers-of-tau file cannot be fetched from ${new URL(origin).host}: the server answered 404.`,
  );
});
