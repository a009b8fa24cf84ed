/** A holder's entries in one registry, kept for proving with no node. They are encrypted: which they are is private. */
import { xchacha20poly1305 } from "@noble/ciphers/chacha.js";
import { bytesToHex, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import type { Hex } from "viem";
import { readCached, writeCached } from "../core/cache.ts";
import { deriveBytes } from "../identity/derive.ts";
import { seedOf, type Identity } from "../identity/identity.ts";
import type { Registry, RegistryState } from "./registry.ts";

/** The entries that have a holder's tags, as of one block. */
export interface OwnEntries {
  state: RegistryState;
  entries: { index: number; record: Hex; leaf: bigint; siblings: bigint[] }[];
  /** Those of the holder's tags for enrolments that are in use. A copy from format 2 lacks them. */
  counters?: number[];
}

export async function saveCopy(registry: Registry, identity: Identity, own: OwnEntries): Promise<void> {
  const { name, key } = placeOf(registry, identity);
  const json = JSON.stringify(own, (_key, value: unknown) => (typeof value === "bigint" ? `${value}n` : value));
  const nonce = randomBytes(24);
  const body = xchacha20poly1305(key, nonce).encrypt(utf8ToBytes(json));
  await writeCached(registry.connection.cache, name, { header: [...nonce], body });
}

export async function loadCopy(registry: Registry, identity: Identity): Promise<OwnEntries | undefined> {
  const { name, key } = placeOf(registry, identity);
  const cached = await readCached<number[]>(registry.connection.cache, name);
  if (!cached) return undefined;
  const json = new TextDecoder().decode(xchacha20poly1305(key, Uint8Array.from(cached.header)).decrypt(cached.body));
  const revive = (_key: string, value: unknown): unknown =>
    typeof value === "string" && /^\d+n$/.test(value) ? BigInt(value.slice(0, -1)) : value;
  return JSON.parse(json, revive) as OwnEntries;
}

function placeOf({ connection, address }: Registry, identity: Identity): { name: string; key: Uint8Array } {
  const secret = deriveBytes(seedOf(identity), `offline-copy/${connection.chainId}/${address}`, 48);
  return { name: `copies/${bytesToHex(secret.subarray(32))}`, key: secret.subarray(0, 32) };
}
