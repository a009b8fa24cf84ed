/** A whole ceremony on the real circuit, through zkcred, in a folder outside the checkout. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { readCeremony, writeCeremony } from "../../toolchain/ceremony/file.ts";
import { KNOWN_PTAU_HASHES } from "../../toolchain/keys/known-ptau.ts";
import { readSections } from "../../prover/formats/sections.ts";
import { ZKEY } from "../../toolchain/keys/formats.ts";
import { launchZkcred } from "../support/cli.ts";
import { startWorld } from "../support/world.ts";
import { issueProveVerify, newFolder, TINY } from "./support.ts";

const cwd = newFolder();
const parties = ["Ada", "Bo", "Cy"];
const receipts: string[] = [];
let ptauFlags: string[];

/** Resolves only once the process has ended of its own accord. */
const run = (...args: string[]) => launchZkcred(["--json", ...args], { cwd }).done;

async function zkcred(...args: string[]) {
  const { code, stdout, stderr } = await run(...args);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

beforeAll(async () => {
  const config = { type: "zkcred/config", version: 1, system: "groth16", circuits: [TINY] };
  writeFileSync(join(cwd, "zkcred.config.json"), JSON.stringify(config));
  writeFileSync(join(cwd, "dice.txt"), "3 1 4 1 5 2 6");
  const { hash } = await zkcred("ceremony", "local-ptau", "local.ptau", "--power", "11");
  ptauFlags = ["--ptau", "local.ptau", "--ptau-hash", hash];

  await zkcred("ceremony", "start", "0.zip", ...ptauFlags);
  for (const [turn, name] of parties.entries()) {
    const flags = ["--name", name, ...(name === "Bo" ? ["--entropy-file", "dice.txt"] : [])];
    receipts.push((await zkcred("ceremony", "contribute", `${turn}.zip`, `${turn + 1}.zip`, ...flags)).receipt);
  }
  await zkcred("ceremony", "beacon", "3.zip", "4.zip", "--value", `0x${"5a".repeat(32)}`);
});

test("three parties make keys whose verifier is deployed and accepts a presentation", async () => {
  const flags = [...ptauFlags, "--release", "1.0.0", ...receipts.flatMap((receipt) => ["--receipt", receipt])];
  const release = await zkcred("ceremony", "finish", "4.zip", "keys", ...flags);
  expect(release).toMatchObject({
    release: "1.0.0",
    // Phase 1 was local.
    development: true,
    rounds: [...parties.map((name, turn) => ({ name, receipt: receipts[turn] })), { beacon: { exponent: 10 } }],
  });
  expect(await zkcred("keys", "check", "keys", "--manifest-hash", release.manifestHash)).toMatchObject({ valid: true });

  const world = await startWorld();
  await issueProveVerify(world, join(cwd, "keys")).finally(() => world.close());
});

test("a tampered contribution is refused", async () => {
  const ceremony = readCeremony(join(cwd, "2.zip"));
  // The first contribution's resulting delta gives way to another point of the curve.
  readSections(ZKEY, ceremony.circuits[0].key).open(10).rest().copyWithin(68, 132, 196);
  writeCeremony(join(cwd, "tampered.zip"), ceremony);
  const { code, stdout, stderr } = await run("ceremony", "verify", "tampered.zip", ...ptauFlags);
  expect(stderr).toContain("The key of tiny does not verify (contribution 1:");
  expect(stdout).not.toContain("INVALID");
  expect(code).toBe(1);
});

test("a wrong powers-of-tau hash is refused", async () => {
  const flags = ["--ptau", "local.ptau", "--ptau-hash", KNOWN_PTAU_HASHES[11]];
  const { code, stderr } = await run("ceremony", "start", "other.zip", ...flags);
  expect(stderr).toContain(`not the expected ${KNOWN_PTAU_HASHES[11]}`);
  expect(code).toBe(2);
  expect(existsSync(join(cwd, "other.zip"))).toBe(false);
});

test("a contribution is never written over", async () => {
  const before = readFileSync(join(cwd, "2.zip"));
  expect(await run("ceremony", "contribute", "1.zip", "2.zip", "--name", "Bo")).toMatchObject({ code: 2 });
  expect(readFileSync(join(cwd, "2.zip")).equals(before)).toBe(true);
});
