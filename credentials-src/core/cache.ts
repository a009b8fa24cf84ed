import { concatBytes, equalBytes } from "@noble/curves/utils.js";
import { InputError } from "./errors.ts";

/**
 * Keeps data between runs: what was read from registries, proving keys, and an encrypted copy of a holder's own entries.
 * Secrets and readable claims never go in. It may lose or damage anything at any time; the data is then fetched again.
 */
export interface Cache {
  get(key: string): Promise<Uint8Array | undefined>;
  set(key: string, value: Uint8Array): Promise<void>;
}

const inMemory = new WeakSet<Cache>();

/** A cache that lasts as long as the process or the page. */
export function memoryCache(): Cache {
  const entries = new Map<string, Uint8Array>();
  const cache: Cache = {
    get: async (key) => entries.get(key),
    set: async (key, value) => void entries.set(key, value),
  };
  inMemory.add(cache);
  return cache;
}

/** Such a cache is no place for a large key, which the prover holds already. */
export function isInMemory(cache: Cache): boolean {
  return inMemory.has(cache);
}

/** A browser has it only in a secure page. */
export function subtleCrypto(): SubtleCrypto {
  if (globalThis.crypto?.subtle) return crypto.subtle;
  throw new InputError("insecure-page", "This page has no Web Crypto. Serve it over https://, or from localhost.");
}

export async function digest(bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await subtleCrypto().digest("SHA-256", bytes as Uint8Array<ArrayBuffer>));
}

/** A cached entry: a small JSON header and a body of bytes. */
export interface Cached<Header> {
  header: Header;
  body: Uint8Array;
}

/** Reads what `writeCached` wrote. An entry that is missing, damaged or unreadable is undefined. */
export async function readCached<Header>(cache: Cache, key: string): Promise<Cached<Header> | undefined> {
  const entry = await cache.get(`1/${key}`).catch(() => undefined);
  if (!(entry instanceof Uint8Array)) return undefined;
  const content = entry.subarray(32);
  if (!equalBytes(entry.subarray(0, 32), await digest(content))) return undefined;
  const end = content.indexOf(0);
  const header = JSON.parse(new TextDecoder().decode(content.subarray(0, end))) as Header;
  return { header, body: content.subarray(end + 1) };
}

export async function writeCached<Header>(cache: Cache, key: string, { header, body }: Cached<Header>): Promise<void> {
  const content = concatBytes(new TextEncoder().encode(`${JSON.stringify(header)}\0`), body);
  // A cache that is full or read-only only costs time.
  await cache.set(`1/${key}`, concatBytes(await digest(content), content)).catch(() => undefined);
}
