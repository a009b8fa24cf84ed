/** A second implementation, written from docs/protocol.md with none of the library, has to reach the same vectors. */
import { createDecipheriv, createECDH, createHash, createHmac, hkdfSync } from "node:crypto";
import { readFileSync } from "node:fs";
import { xchacha20 } from "@noble/ciphers/chacha.js";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { AbiCoder, getBytes, id, keccak256, toBeArray, toBeHex, Wallet } from "ethers";
import * as poseidon from "poseidon-lite";
import { describe, expect, it } from "vitest";

const text = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const fixture = (name) => JSON.parse(text(`../fixtures/format-1/${name}.json`));
const [keys, request, presentation, vectors] = ["keys", "request", "presentation", "vectors"].map(fixture);

const R = 21888242871839275222246405745257275088548364400416034343698204186575808495617n;
const N = secp256k1.Point.Fn.ORDER;
const cat = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const hex = (bytes) => `0x${Buffer.from(bytes).toString("hex")}`;
const word = (number, length = 32) => getBytes(toBeHex(number, length));
const sha = (name, bytes) => createHash(name).update(bytes).digest();
const abi = (types, values) => AbiCoder.defaultAbiCoder().encode(types, values);
const P = (...inputs) => poseidon[`poseidon${inputs.length}`](inputs);
const K = (bytes) => BigInt(keccak256(bytes)) >> 8n;
const HKDF = (key, info, length) => Buffer.from(hkdfSync("sha256", key, "zkcred/1", info, length));
const S = (key, info, order) => (BigInt(hex(HKDF(key, info, 48))) % (order - 1n)) + 1n;
const padded = (list, length, filler = 0n) => [...list, ...Array(length - list.length).fill(filler)];
const hashClaims = (claims) => [24, 16, 8, 0].reduce((link, start) => P(link, ...claims.slice(start, start + 8)), 0n);

function ECDH(privateKey, point) {
  const ecdh = createECDH("secp256k1");
  ecdh.setPrivateKey(word(privateKey));
  return ecdh.computeSecret(point);
}

function seedOf(privateKey) {
  const [, message] = /```text\n(Unlock[^`]*)\n```/.exec(text("../../docs/protocol.md"));
  return HKDF(getBytes(new Wallet(privateKey).signMessageSync(message)).subarray(0, 64), "seed", 32);
}

function element({ type }, value) {
  if (value === null) return 0n;
  if (type === "text") return K(cat(value)) + 1n;
  if (type === "address") return BigInt(value) + 1n;
  const number =
    { date: () => Date.parse(value) / 86_400_000, boolean: () => value }[type]?.() ?? value.replace(".", "");
  return BigInt(number) + 2n ** 63n + 1n;
}

function setRoot(values, isComplement) {
  const sorted = values.toSorted((a, b) => (a < b ? -1 : 1));
  const gaps = [1n, ...sorted.flatMap((value) => [value - 1n, value + 1n]), 2n ** 248n];
  const bounds = isComplement ? gaps : sorted.flatMap((value) => [value, value]);
  while (bounds.length < 8) bounds.push(1n, 0n);
  return [1, 2, 3].reduce((node) => P(...padded([node], 9)), P(0n, ...bounds));
}

function queryHash({ claims }, { reveal, where }) {
  const position = (name) => BigInt(claims.findIndex((claim) => claim.name === name));
  let header = reveal.reduce((sum, name) => sum + 2n ** position(name), 0n);
  const [bounds, roots] = [[], []];
  for (const { claim, op, value, min, max, values } of where) {
    const of = (operand) => element(claims[position(claim)], operand);
    if (values) {
      header += (position(claim) + 1n) << BigInt(144 + 6 * roots.length);
      roots.push(setRoot(values.map(of), op === "not in"));
    } else {
      header += (position(claim) + (op === "!=" ? 65n : 1n)) << BigInt(32 + (7 * bounds.length) / 2);
      bounds.push(op === "<=" ? 1n : of(min ?? value), of(max ?? value));
    }
  }
  const query = P(header, ...padded(bounds, 8));
  return roots.length > 0 ? P(query, ...padded(roots, 8)) : query;
}

const seed = seedOf(keys.holder);
const [secret, decryptionKey] = [S(seed, "proving-secret", R), S(seed, "encryption-key", N)];
const scope = K(
  abi(["bytes32", "bytes32", "bytes32"], [id("zkcred/scope/1"), id(request.audience), id(request.scope)]),
);

it("derives the holder's keys and pseudonym", () => {
  expect(keys.derived).toMatchObject({ commitment: String(P(secret)), decryptionKey: toBeHex(decryptionKey, 32) });
  expect(presentation).toMatchObject({ scope: toBeHex(scope, 32), pseudonym: toBeHex(P(secret, scope), 32) });
});

describe.each(vectors.parts.map((part, i) => [i, part]))("credential %i", (i, part) => {
  const { registry } = request.credentials[i];
  const { index } = part.credential;

  it("is found by its tag, and opened by holder and issuer", () => {
    const shared = ECDH(decryptionKey, cat([2], getBytes(part.registryKey.publicKey)));
    const tagKey = sha("sha256", cat("zkcred/tag/1", shared, getBytes(registry)));
    expect(hex(sha("sha256", cat(tagKey, word(index, 8))).subarray(0, 8))).toBe(part.tag);

    const record = getBytes(part.record);
    const [note, ephemeral, mac, ciphertext] = [[1, 117], [117, 150], [150, 182], [182]].map((range) =>
      record.slice(...range),
    );
    const both = sha("sha512", ECDH(decryptionKey, ephemeral));
    const iv = sha("sha256", ephemeral).subarray(0, 16);
    const authenticated = cat(iv, secp256k1.Point.fromBytes(ephemeral).toBytes(false), ciphertext);
    expect(hex(createHmac("sha256", both.subarray(32)).update(authenticated).digest())).toBe(hex(mac));
    const decipher = createDecipheriv("aes-256-cbc", both.subarray(0, 32), iv);
    const bits = [...cat(decipher.update(ciphertext), decipher.final())].map((code) =>
      code.toString(2).padStart(7, "0"),
    );
    expect(
      hex(
        bits
          .join("")
          .match(/.{8}/g)
          .map((byte) => parseInt(byte, 2)),
      ),
    ).toBe(part.plaintext);
    expect(part.plaintext.startsWith(hex(cat([1], word(BigInt(part.salt), 16), toBeArray(part.expiry))))).toBe(true);

    const registryKey = S(seedOf(keys.issuer), `registry-key/${part.registryKey.salt}`, N);
    const holderKeys = [getBytes(keys.derived.address), getBytes(keys.derived.encryptionKey), word(P(secret))];
    expect(hex(xchacha20(HKDF(word(registryKey), "note-key", 32), mac.slice(0, 24), note))).toBe(
      hex(cat(both.subarray(0, 32), ...holderKeys)),
    );
  });

  it("hashes to the root that was presented", () => {
    const claims = padded(
      part.schema.claims.map((claim) => element(claim, part.claims[claim.name])),
      32,
    );
    const leaf = P(P(secret), hashClaims(claims), part.expiry, part.salt);
    const root = part.siblings.reduce(
      (node, sibling, level) => ((index >> level) & 1 ? P(sibling, node) : P(node, sibling)),
      leaf,
    );
    expect(toBeHex(root, 32)).toBe(presentation.answers[i].root);
  });

  it("is asked for with the same query and context", () => {
    expect(String(queryHash(part.schema, request.credentials[i]))).toBe(vectors.request.queries[i].hash);
    const struct = [
      id(request.audience),
      request.nonce,
      scope,
      Date.parse(request.deadline) / 1000,
      vectors.request.queries.map(Object.values),
    ];
    const requestHash = keccak256(
      abi(["(bytes32,bytes32,uint256,uint40,(address,uint256,uint32,uint8,uint8,uint8)[])"], [struct]),
    );
    const context = K(
      abi(["bytes32", "uint256", "bytes32", "uint256"], [id("zkcred/context/1"), request.chainId, requestHash, i]),
    );
    expect(String(context)).toBe(part.context);
  });
});

describe("a roster of format 2", () => {
  const { registry, rows, passkey, vectors: raw } = JSON.parse(text("../fixtures/format-2/roster.json"));
  const registryKey = S(seedOf(keys.issuer), `registry-key/${raw.registryKey.salt}`, N);
  const addressOf = (key) => new Wallet(toBeHex(key, 32)).address;
  const rowId = ({ key }) =>
    createHmac("sha256", HKDF(word(registryKey), "row-id", 32))
      .update(key)
      .digest()
      .subarray(0, 12);

  const contents = getBytes(raw.batch.contents);
  const linkSecret = HKDF(word(registryKey), `invitation/0/${hex(contents.subarray(5, 13))}`, 16);
  const encrypted = contents.subarray(15, 15 + Number(hex(contents.subarray(13, 15))));
  const content = xchacha20(HKDF(linkSecret, "invitation-content", 32), new Uint8Array(24), encrypted);
  const blinding = BigInt(hex(content.subarray(17, 33)));

  it("has the row's id in the note of a card's record", () => {
    const record = getBytes(raw.ofCard.record);
    const note = xchacha20(HKDF(word(registryKey), "note-key", 32), record.slice(162, 186), record.slice(1, 129));
    expect([record[0], hex(note.subarray(116))]).toEqual([2, hex(rowId(rows[2]))]);
  });

  it("has the link, the content and the head of its first invitation", () => {
    const body = cat(word(request.chainId, 8), getBytes(registry), word(0, 4), linkSecret);
    expect(raw.code).toBe(`zkinvite2.${cat(body, sha("sha256", body).subarray(0, 4)).toString("base64url")}`);
    expect(hex(content.subarray(0, 16))).toBe(hex(cat(word(0, 4), rowId(rows[0]))));

    const claims = padded(
      Object.values(rows[0].claims).map((value) => element({ type: "text" }, value)),
      32,
    );
    const terms = P(hashClaims(claims), Date.parse(rows[0].expires) / 1000 + 86_400, blinding);
    const head = cat(getBytes(addressOf(S(linkSecret, "invitation-account", N))), word(terms));
    expect(hex(getBytes(raw.batch.heads).subarray(0, 52))).toBe(hex(head));
    expect(raw.outcomes).toEqual([3 + 1, 3 + 2, 1, 0]);
  });

  it("has a redeemed record under the passkey's tag, whose note names the passkey's keys", () => {
    const own = HKDF(getBytes(passkey.prfOutput), "passkey-seed", 32);
    const tagKey = sha("sha256", cat("zkcred/tag/1", HKDF(own, "enrolment-tag", 32), getBytes(registry)));
    expect(hex(sha("sha256", cat(tagKey, word(0, 8))).subarray(0, 8))).toBe(raw.redeemed.tag);

    const record = getBytes(raw.redeemed.record);
    const masked = (P(S(own, "proving-secret", R)) + P(blinding, K(record.subarray(34)))) % R;
    expect(hex(record.subarray(0, 34))).toBe(hex(cat([3, 84], word(masked))));
    const mask = HKDF(ECDH(registryKey, record.subarray(86, 119)), "redeemer-note", 52);
    const encryptionKey = secp256k1.getPublicKey(word(S(own, "encryption-key", N))).subarray(1);
    const contact = cat(getBytes(addressOf(S(own, "account-key", N))), encryptionKey);
    expect(hex(record.slice(34, 86).map((byte, i) => byte ^ mask[i]))).toBe(hex(contact));
  });
});
