import { inspect } from "node:util";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { bytesToHex, createWalletClient, custom, hashMessage, hexToBytes, numberToHex, parseSignature } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { describe, expect, it } from "vitest";
import { LOCAL_KEYS } from "../../credentials-src/chain/local-accounts.ts";
import { formatCard, isSelfSigned } from "../../credentials-src/identity/card.ts";
import { provingSecret, seedOf } from "../../credentials-src/identity/identity.ts";
import * as zk from "../../credentials-src/index.ts";

const [wallet, other] = LOCAL_KEYS.slice(1).map((key) => privateKeyToAccount(key));
const identity = await zk.unlock(wallet);
const card = await zk.createCard(wallet, identity);
const signingWith = (signMessage) => ({ ...wallet, signMessage });
const joinSignature = (r, s, v) =>
  `${r}${numberToHex(s, { size: 32 }).slice(2)}${numberToHex(v, { size: 1 }).slice(2)}`;

describe("unlocking", () => {
  it("gives the same identity however the wallet writes v and s", async () => {
    const rewritten = (rewrite) => signingWith(async (text) => rewrite(parseSignature(await wallet.signMessage(text))));
    const plainV = rewritten(({ r, s, yParity }) => joinSignature(r, BigInt(s), yParity));
    const highS = rewritten(({ r, s, yParity }) =>
      joinSignature(r, secp256k1.Point.Fn.ORDER - BigInt(s), 28 - yParity),
    );
    expect(await zk.unlock(plainV)).toEqual(identity);
    expect(await zk.unlock(highS)).toEqual(identity);
  });

  it("gives another identity for another wallet or passphrase", async () => {
    const identities = [identity, await zk.unlock(other), await zk.unlock(wallet, { passphrase: "café" })];
    expect(new Set(identities.map(({ commitment }) => commitment)).size).toBe(3);
    expect(await zk.unlock(wallet, { passphrase: "cafe\u0301" })).toEqual(identities[2]);
  });

  it("refuses a wallet that signs differently each time, and a smart account", async () => {
    const varying = signingWith(async ({ message }) => {
      const options = { prehash: false, extraEntropy: true, format: "recovered" };
      const signature = secp256k1.sign(hexToBytes(hashMessage(message)), hexToBytes(LOCAL_KEYS[1]), options);
      return bytesToHex(Uint8Array.of(...signature.subarray(1), 27 + signature[0]));
    });
    await expect(zk.unlock(varying, { knownStable: true })).resolves.not.toEqual(identity);
    await expect(zk.unlock(varying)).rejects.toMatchObject({ code: "unstable-signature" });
    const smart = signingWith(async () => `0x${"12".repeat(200)}`);
    await expect(zk.unlock(smart)).rejects.toMatchObject({ code: "unstable-signature" });
  });

  it("names a refused signature", async () => {
    const request = () => Promise.reject(Object.assign(new Error("No."), { code: 4001 }));
    const refusing = createWalletClient({ account: wallet.address, transport: custom({ request }) });
    await expect(zk.unlock(refusing)).rejects.toMatchObject({ code: "signature-refused" });
  });

  it("shows no secret when printed, and wipes it on lock", async () => {
    const own = await zk.unlock(wallet);
    const seed = seedOf(own);
    expect(Object.keys(own)).toEqual(["address", "encryptionKey", "commitment"]);
    expect(inspect(own, { showHidden: true, depth: null })).not.toContain(String(provingSecret(own)));
    zk.lock(own);
    expect(seed).toEqual(new Uint8Array(32));
    expect(() => provingSecret(own)).toThrow(/locked/);
  });
});

describe("backups", async () => {
  const random = zk.randomIdentity(wallet.address);
  const backup = await zk.createBackup(random, "correct horse");

  it("bring a random identity back", async () => {
    expect(provingSecret(await zk.restoreBackup(JSON.stringify(backup), "correct horse"))).toBe(provingSecret(random));
  });

  it("need their passphrase and their address", async () => {
    const wrong = { code: "wrong-passphrase" };
    await expect(zk.restoreBackup(backup, "wrong horse")).rejects.toMatchObject(wrong);
    await expect(zk.restoreBackup({ ...backup, address: other.address }, "correct horse")).rejects.toMatchObject(wrong);
    await expect(zk.createBackup(random, "short")).rejects.toMatchObject({ code: "weak-passphrase" });
  });
});

describe("cards", () => {
  it("survive line wraps and stray spaces", async () => {
    const parsed = zk.parseCard(` ${card.replace(/.{40}/g, "$&\r\n ")}`);
    expect(parsed).toMatchObject(identity);
    expect(await isSelfSigned(parsed)).toBe(true);
  });

  it("do not pass for another address's", async () => {
    expect(await isSelfSigned({ ...zk.parseCard(card), address: other.address })).toBe(false);
  });

  it.each([
    ["cut short", card.slice(0, -7), /cut short or mistyped/],
    ["mistyped", card.slice(0, 30) + (card[30] === "A" ? "B" : "A") + card.slice(31), /cut short or mistyped/],
    ["newer", card.replace("zkcard1", "zkcard2"), /version "2"/],
    ["something else", "hello", /does not start with/],
    [
      "off the curve",
      formatCard({ ...zk.parseCard(card), encryptionKey: numberToHex(5, { size: 32 }) }),
      /not a point/,
    ],
    ["outside the field", formatCard({ ...zk.parseCard(card), commitment: 2n ** 255n }), /outside the field/],
  ])("are refused when %s", (_name, text, cause) => expect(() => zk.parseCard(text)).toThrow(cause));
});
