/** Finding a holder's credentials among many registries, any of which may be a stranger's. */
import { encodeDeployData, hexToBytes, type Address, type Hex } from "viem";
import { call } from "viem/actions";
import { latestBlock, type Connection } from "../chain/connection.ts";
import { callNode, RevertError } from "../chain/failure.ts";
import { ChainError, hasErrorCode, ZkcredError } from "../core/errors.ts";
import { readPages } from "../chain/pages.ts";
import { malformed } from "../core/document.ts";
import { scanAbi, scanCode } from "../generated/scan.ts";
import type { Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import { parseAddress } from "../schema/value.ts";
import { findCredentials, type FoundCredentials } from "./held.ts";
import { listRegistries } from "./listing.ts";
import { recallRegistry, type Registry } from "./registry.ts";
import { findSuccessor } from "./successor.ts";
import { scanTags } from "./tags.ts";

export interface SearchOptions extends JobOptions {
  /** Where to look. By default, in every registry of the connection's factories, newest first. */
  registries?: readonly string[];
}

/** A registry that has something for the holder, with the one that it has moved to, or one that could not be read. */
export type SearchResult = { address: Address } & (
  ({ registry: Registry; successor?: Address } & FoundCredentials) | { error: ZkcredError }
);

/** The Solidity struct `RegistryScan.Summary`. */
interface Summary {
  isWhole: boolean;
  keys: { publicKey: Hex; firstIndex: number }[];
  tags: Hex;
}

/** So many registries are read at a time, and so few are not worth a scan. */
const AT_ONCE = 4;
const SCANNED_AT_ONCE = 128;

/**
 * Yields each registry in which an identity has credentials, as soon as it is found. Small registries are scanned by
 * the hundred in one call. One that cannot be read is yielded with its error, and hides no other. The successor of a
 * registry that has something is searched too.
 *
 * @example
 * for await (const found of searchCredentials(connection, identity)) if ("credentials" in found) show(found);
 */
export async function* searchCredentials(
  connection: Connection,
  identity: Identity,
  { registries, signal, onProgress }: SearchOptions = {},
): AsyncGenerator<SearchResult> {
  const addresses =
    registries?.map((address) => parseAddress(address, "registry")) ??
    (await listRegistries(connection)).map(({ registry }) => registry).reverse();

  const searched = new Set(addresses);

  async function* readEach(candidates: Address[]): AsyncGenerator<SearchResult> {
    for (let start = 0; start < candidates.length; start += AT_ONCE) {
      const group = candidates.slice(start, start + AT_ONCE);
      const results = await Promise.all(group.map((address) => readOne(connection, identity, address, signal)));
      yield* results.filter((result) => "error" in result || result.credentials.length + result.problems.length > 0);
      const successors = results.flatMap((result) => ("successor" in result && result.successor) || []);
      yield* readEach(successors.filter((address) => !searched.has(address) && searched.add(address)));
    }
  }
  if (addresses.length <= AT_ONCE) return yield* readEach(addresses);

  // They come last, since a stranger can make a registry slow to read.
  const unscanned: Address[] = [];
  for (let start = 0; start < addresses.length; start += SCANNED_AT_ONCE) {
    onProgress?.({ step: "read", done: start - unscanned.length, total: addresses.length });
    const group = addresses.slice(start, start + SCANNED_AT_ONCE);
    const summaries = await scan(connection, group, signal);
    const hits: Address[] = [];
    for (const [i, address] of group.entries()) {
      const { isWhole, keys, tags } = summaries.at(i) ?? { isWhole: false };
      if (!isWhole) unscanned.push(address);
      else if ((await scanTags({ address, keys, tags: hexToBytes(tags) }, identity, signal)).indices.length > 0)
        hits.push(address);
    }
    yield* readEach(hits);
  }
  yield* readEach(unscanned);
}

/** It gives none on a node that does not run creation code in a call, or does not pass on what that reverts with. */
async function scan(connection: Connection, addresses: Address[], signal?: AbortSignal): Promise<Summary[]> {
  const readPage = async (from: number, count: number): Promise<Summary[]> => {
    const data = encodeDeployData({ abi: scanAbi, bytecode: scanCode, args: [addresses.slice(from, from + count)] });
    const answer: unknown = await callNode(call(connection.client, { data }), scanAbi).catch((error: unknown) => error);
    if (answer instanceof RevertError && answer.reason === "Scanned") return answer.args[0] as Summary[];
    throw answer instanceof ChainError && !(answer instanceof RevertError) ? answer : new ChainError("too-large", "");
  };
  try {
    return (await readPages(connection, { kind: "scans", from: 0, to: addresses.length, signal }, readPage)).flat();
  } catch (error) {
    if (hasErrorCode(error, "too-large", "node-error")) return [];
    throw error;
  }
}

async function readOne(
  connection: Connection,
  identity: Identity,
  address: Address,
  signal?: AbortSignal,
): Promise<SearchResult> {
  try {
    const registry = await recallRegistry(connection, address);
    const found = await findCredentials(registry, identity, { signal });
    const successor = found.credentials.length > 0 && !connection.offline && (await findSuccessor(registry));
    return { address, registry, ...found, ...(successor && { successor }) };
  } catch (error) {
    if (signal?.aborted || hasErrorCode(error, "locked") || error instanceof ReferenceError) throw error;
    // If it is the node that fails, and not this registry, so does this.
    if (error instanceof ChainError) await latestBlock(connection);
    return { address, error: error instanceof ZkcredError ? error : malformed("registry", "its data cannot be read") };
  }
}
