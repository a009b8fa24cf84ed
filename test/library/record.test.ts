import { sha256 } from "@noble/hashes/sha2.js";
import { decryptWithPrivateKey } from "eth-crypto";
import fc from "fast-check";
import { bytesToHex, concatBytes, hexToBytes } from "viem";
import { expect, it, onTestFinished, vi } from "vitest";
import { decryptionKey, registryPrivateKey } from "../../credentials-src/identity/identity.ts";
import { connect, parseSchema, randomIdentity } from "../../credentials-src/index.ts";
import { open, packBox, seal, unpackBox } from "../../credentials-src/registry/ecies.ts";
import { hashLeaf } from "../../credentials-src/registry/leaf.ts";
import { decodePlaintext, encodePlaintext } from "../../credentials-src/registry/plaintext.ts";
import * as records from "../../credentials-src/registry/record.ts";
import { NEVER } from "../../credentials-src/schema/time.ts";
import { arbitraryClaims, everyTypeSchema as schema } from "../support/claims.ts";
import { studentSchema, zoe } from "../support/world.ts";

const [holder, stranger, issuer] = ["1", "2", "3"].map((digit) => randomIdentity(`0x${digit.repeat(40)}`));
const registryKey = registryPrivateKey(issuer, "0x00");
const [claims] = fc.sample(arbitraryClaims(schema), { seed: 1, numRuns: 1 });

it("gives holder and issuer the claims back, whatever they are", async () => {
  const property = fc.asyncProperty(
    arbitraryClaims(schema),
    fc.integer({ min: 1, max: NEVER }),
    async (claims, expiry) => {
      const content = { holder, claims, expiry };
      const { leaf, record } = await records.sealRecord(schema, registryKey, content);
      const plaintext = records.readAsHolder(schema, record, records.decryptRecord(decryptionKey(holder), record));
      expect(plaintext).toMatchObject({ claims: { ...claims }, expiry });
      expect(hashLeaf(schema, holder.commitment, plaintext)).toBe(leaf);
      expect(records.readAsIssuer(schema, registryKey, record)).toEqual({ holder, ...plaintext });
      expect(record).toHaveLength(records.recordLength(schema, content));
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 60 });
});

it("is closed to everyone else, and shares no bytes with a second record of the same credential", async () => {
  const content = { holder, claims, expiry: NEVER };
  const [a, b] = await Promise.all([1, 2].map(() => records.sealRecord(schema, registryKey, content)));
  expect(records.decryptRecord(decryptionKey(stranger), a.record)).toBeUndefined();
  expect(() => records.readAsIssuer(schema, registryPrivateKey(stranger, "0x00"), a.record)).toThrow();
  expect(a.leaf).not.toBe(b.leaf);
  const runs = [hexToBytes(holder.address), hexToBytes(holder.encryptionKey), b.record].flatMap((bytes) =>
    Array.from({ length: bytes.length - 7 }, (_, i) => Buffer.from(bytes.subarray(i, i + 8))),
  );
  expect(runs.filter((run) => Buffer.from(a.record).includes(run))).toEqual([]);
});

it("has one length for all numbers, absences and ordinary names", () => {
  const lengthOf = (of, claims) => records.recordLength(parseSchema(of), { holder, claims, expiry: NEVER });
  const short = { ...claims, text: "", note: null, count: null, integer: "0" };
  expect(lengthOf(schema, { ...short, note: "twenty characters ..", count: "-9223372036854775808" })).toBe(
    lengthOf(schema, short),
  );
  expect(lengthOf(studentSchema, { ...zoe, fullName: "M".repeat(37) })).toBe(
    lengthOf(studentSchema, { ...zoe, fullName: "" }),
  );
});

it("holds the most text that a row may have, and no more", () => {
  const texts = parseSchema({ name: "Texts", claims: [..."abcde"].map((name) => ({ name, type: "text" })) });
  const full = { ...Object.fromEntries([..."abcd"].map((name) => [name, name.repeat(4096)])), e: "" };
  const plaintext = { claims: full, expiry: NEVER, salt: 1n };
  expect(decodePlaintext(texts, encodePlaintext(texts, plaintext))).toEqual(plaintext);
  expect(records.recordLength(texts, { holder, ...plaintext })).toBeLessThan(24_500);
  expect(() => encodePlaintext(texts, { ...plaintext, claims: { ...full, e: "e" } })).toThrow(/at most 16384 bytes/);
});

it("reads a damaged plaintext as nothing but what it would write itself", () => {
  const bytes = encodePlaintext(schema, { claims, expiry: NEVER, salt: 7n });
  let refused = 0;
  const property = fc.property(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), (position, mask) => {
    const damaged = bytes.map((byte, i) => (i === position ? byte ^ mask : byte));
    let plaintext;
    try {
      plaintext = decodePlaintext(schema, damaged);
    } catch {
      return void refused++;
    }
    expect(encodePlaintext(schema, plaintext)).toEqual(damaged);
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
  expect(refused).toBeGreaterThan(50);
});

it("seals and opens with no Buffer what eth-crypto does with one, and opens nothing that was changed", async () => {
  const key = decryptionKey(holder);
  const byEthCrypto = (box) =>
    decryptWithPrivateKey(
      bytesToHex(key),
      bytesToHex(concatBytes([sha256(box.ephemeralKey).slice(0, 16), packBox(box)])).slice(2),
    );
  function withoutBuffer(work) {
    vi.stubGlobal("Buffer", undefined);
    try {
      return work();
    } finally {
      vi.unstubAllGlobals();
    }
  }
  const property = fc.asyncProperty(fc.uint8Array({ maxLength: 80 }), fc.nat(), async (bytes, at) => {
    const boxes = [
      await seal(holder.encryptionKey, bytes),
      await withoutBuffer(() => seal(holder.encryptionKey, bytes)),
    ];
    expect(await byEthCrypto(boxes[1])).toBe(await byEthCrypto(boxes[0]));
    for (const box of boxes) expect(withoutBuffer(() => open(key, box))).toEqual(bytes);
    const packed = packBox(boxes[0]);
    const position = at % packed.length;
    for (const changed of [packed.with(position, packed[position] ^ 1), packed.subarray(0, position)]) {
      expect(open(key, unpackBox(changed))).toBeUndefined();
    }
  });
  await fc.assert(property, { seed: 21, numRuns: 25 });
});

it("a page with no Web Crypto is told so, before anything can read as missing", async () => {
  vi.stubGlobal("crypto", {});
  onTestFinished(vi.unstubAllGlobals);
  await expect(connect({ offline: true, chainId: 1 })).rejects.toMatchObject({ code: "insecure-page" });
});
