import { concatBytes } from "@noble/hashes/utils.js";
import { bytesToHex, type Hex } from "viem";
import { digest, type Cache } from "../core/cache.ts";
import { ChainError, InputError } from "../core/errors.ts";
import type { JobOptions } from "../core/progress.ts";
import { hashVerificationKey, parseManifest } from "./manifest.ts";
import type { BundleFile, Manifest, ManifestCircuit, ManifestKeys } from "./manifest.ts";
import { unpack } from "./unpack.ts";

type Pin = Pick<BundleFile, "size" | "sha256">;

/** A set of keys: the manifest that is trusted, and a way to get its files, which are not. */
export interface Bundle {
  manifest: Manifest;
  /** Returns a file as it is stored. A bundle without it can verify but not prove. */
  read?(file: BundleFile, options: JobOptions): Promise<Uint8Array>;
  /** The same in chunks, so that a large key is never in memory whole. */
  stream?(file: BundleFile, options: JobOptions): AsyncIterable<Uint8Array>;
}

/**
 * A bundle whose files are served under `baseUrl`. The manifest comes from the caller, and pins them.
 *
 * @example
 * const connection = await connect({ rpcUrl, bundles: [bundleFromUrl(manifest, "https://club.example/keys")] });
 */
export function bundleFromUrl(manifest: unknown, baseUrl: string): Bundle {
  const stream = (file: BundleFile, options: JobOptions): AsyncGenerator<Uint8Array> =>
    download(baseUrl, file, options);
  return {
    manifest: parseManifest(manifest),
    stream,
    async read(file, options) {
      const chunks: Uint8Array[] = [];
      for await (const chunk of stream(file, options)) chunks.push(chunk);
      return concatBytes(...chunks);
    },
  };
}

/** The plain content of a bundle's file, checked against the manifest. A damaged copy in the cache is replaced. */
export async function readBundleFile(
  bundle: Bundle,
  file: BundleFile,
  { cache, ...options }: JobOptions & { cache?: Cache } = {},
): Promise<Uint8Array> {
  const cached = await cache?.get(`keys/${file.sha256}`).catch(() => undefined);
  if (cached instanceof Uint8Array && (await isContentOf(file, cached))) return cached;

  const content = await unpackChecked(await readStored(bundle, file, options), file, options.signal);
  if (!content) throw damagedKeys(file);
  await cache?.set(`keys/${file.sha256}`, content).catch(() => undefined);
  return content;
}

/** A contract as the compiler wrote it. */
export interface Code {
  bytecode: Hex;
  deployedBytecode: Hex;
}

export async function readVerifier(bundle: Bundle, { files }: ManifestKeys, cache?: Cache): Promise<Code> {
  return JSON.parse(new TextDecoder().decode(await readBundleFile(bundle, files.verifierContract, { cache }))) as Code;
}

export function readStored(bundle: Bundle, file: BundleFile, options: JobOptions): Promise<Uint8Array> {
  if (bundle.read) return bundle.read(file, options);
  throw new InputError("no-proving-keys", "Proving needs the key files. Give `connect` a bundle that has them.");
}

export function damagedKeys({ path }: BundleFile): InputError {
  return new InputError("damaged-keys", `The key file ${path} does not match the checksum in its manifest.`);
}

/** The plain content of a file as it is stored, or undefined if that is not what the manifest pins. */
export async function unpackChecked(
  stored: Uint8Array,
  file: Pin,
  signal?: AbortSignal,
): Promise<Uint8Array | undefined> {
  for await (const content of unpack([stored], file.size, file.size, signal)) {
    if (await isContentOf(file, content)) return content;
  }
  return undefined;
}

async function isContentOf({ size, sha256 }: Pin, bytes: Uint8Array): Promise<boolean> {
  return bytes.length === size && bytesToHex(await digest(bytes)) === `0x${sha256}`;
}

const keyHashes = new WeakMap<object, Hex>();

/** The circuit, in any of the bundles, whose verification key has this hash. */
export function findCircuit(
  bundles: readonly Bundle[],
  keyHash: Hex,
): { bundle: Bundle; circuit: ManifestCircuit } | undefined {
  return bundles
    .flatMap((bundle) => bundle.manifest.circuits.map((circuit) => ({ bundle, circuit })))
    .find(({ circuit: { verificationKey: key } }) => {
      if (!keyHashes.has(key)) keyHashes.set(key, hashVerificationKey(key));
      return keyHashes.get(key) === keyHash;
    });
}

/** Nothing can be relative to the address of a worker that was made from a blob, so there the site's root stands in. */
function addressOf(baseUrl: string, { path }: BundleFile): string | URL {
  const address = `${baseUrl.replace(/\/$/, "")}/${path}`;
  const { protocol, origin } = globalThis.location ?? {};
  return protocol === "blob:" && !URL.canParse(address) ? new URL(address, origin) : address;
}

/** It stops once there is more than the file can have, stored or plain. */
async function* download(baseUrl: string, file: BundleFile, options: JobOptions): AsyncGenerator<Uint8Array> {
  const { signal, onProgress } = options;
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  try {
    // The name stays the same from one release to the next, so a copy kept by the browser may be out of date.
    const response = await fetch(addressOf(baseUrl, file), { signal, cache: "no-cache" });
    if (!response.ok || !response.body) throw new Error(`The server answered ${response.status}.`);
    reader = response.body.getReader();
    for (let done = 0; done <= Math.max(file.size, file.storedSize);) {
      const { value } = await reader.read();
      if (!value) break;
      done += value.length;
      onProgress?.({ step: "download", done: Math.min(done, file.storedSize), total: file.storedSize });
      yield value;
    }
  } catch (cause) {
    signal?.throwIfAborted();
    throw new ChainError("download-failed", `The key file ${file.path} could not be downloaded.`, { cause });
  } finally {
    await reader?.cancel().catch(() => undefined);
  }
}
