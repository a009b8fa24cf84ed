import type { Address } from "viem";
import { offlineError, type Connection } from "../../credentials-src/chain/index.ts";
import { hasErrorCode } from "../../credentials-src/core/index.ts";
import type { Identity } from "../../credentials-src/identity/index.ts";
import {
  findCredentials,
  listRegistries,
  openRegistry,
  searchCredentials,
} from "../../credentials-src/registry/index.ts";
import type { Credential, Registry, SearchResult } from "../../credentials-src/registry/index.ts";
import { parseAddress } from "../../credentials-src/schema/index.ts";
import { preference } from "../site/preferences.ts";
import { pinnedDomain } from "../site/site.ts";

/** A credential and where it is from. */
export interface ListedCredential {
  registry: Registry;
  issuer: Address;
  credential: Credential;
  /** Its place among the holder's own in that registry. Unlike its index, that may stand in the browser's history. */
  position: number;
}

export interface CredentialListing {
  listed: ListedCredential[];
  /** Registries on the holder's list that have nothing for them yet. */
  awaited: Registry[];
  problems: { registry: Address; message: string }[];
  /** How many registries that are not on the holder's list were not looked at, and how many could not be read. */
  unsearched: number;
  unreadable: number;
  isSearching: boolean;
  /** The node did not answer, so the list is what this device has kept. */
  isOffline?: boolean;
}

interface FindOptions {
  /** A registry to add to the holder's list. */
  add?: string;
  everywhere: boolean;
  signal: AbortSignal;
  /** Gets what has been found so far. */
  onFound: (listing: CredentialListing) => void;
}

/** On a chain with no more registries than this, searching all of them every time costs little. */
const FEW_REGISTRIES = 20;

/** The successors of registries, for showing the same list offline. */
const moves = preference<Record<Address, Address | undefined>>("successors");

/** Finds a holder's credentials in the registries on their list and then, on a new device, in all the others. */
export async function listCredentials(
  connection: Connection,
  identity: Identity,
  { add, everywhere, signal, onFound }: FindOptions,
): Promise<CredentialListing> {
  // Each passphrase has its own keys, and so its own list. It is saved only once a search has come to its end.
  const list = preference<Address[]>(`registries/${identity.encryptionKey.slice(0, 18)}`);
  const remembered = list.get();
  if (connection.offline) return listKept(connection, identity, remembered ?? []);
  const named = add && /^0x[0-9a-f]{40}$/i.test(add) ? [parseAddress(add.toLowerCase(), "registry")] : [];
  const own = new Set([...named, ...(remembered ?? [])]);
  const results: SearchResult[] = [];
  const awaited: Registry[] = [];

  async function search(registries: Address[]): Promise<void> {
    for await (const result of searchCredentials(connection, identity, { registries, signal })) {
      signal.throwIfAborted();
      if ("error" in result && hasErrorCode(result.error, "not-a-registry")) own.delete(result.address);
      else if (!results.some(({ address }) => address === result.address)) results.push(result);
      if ("error" in result) continue;
      own.add(result.address);
      onFound({ ...toListing(results, own), awaited, unsearched: 0, isSearching: true });
    }
  }

  await search([...own]);
  for (const address of own) {
    if (results.some((result) => result.address === address)) continue;
    const registry = await openRegistry(connection, address).catch(() => undefined);
    if (registry) awaited.push(registry);
  }
  const all = (await listRegistries(connection)).map(({ registry }) => registry).reverse();
  const others = all.filter((address) => !own.has(address));
  const searchesAll = everywhere || !remembered || all.length <= FEW_REGISTRIES;
  if (searchesAll) await search(others);
  signal.throwIfAborted();
  results.sort((a, b) => all.indexOf(a.address) - all.indexOf(b.address));
  list.set([...own]);
  const moved = results.flatMap((result) =>
    "successor" in result ? [[result.address, result.successor] as const] : [],
  );
  if (moved.length > 0) moves.set({ ...moves.get(), ...Object.fromEntries(moved) });
  return { ...toListing(results, own), awaited, unsearched: searchesAll ? 0 : others.length, isSearching: false };
}

async function listKept(connection: Connection, identity: Identity, own: Address[]): Promise<CredentialListing> {
  const read = async (address: Address): Promise<SearchResult> => {
    const registry = await openRegistry(connection, address);
    return { address, registry, successor: moves.get()?.[address], ...(await findCredentials(registry, identity)) };
  };
  const results = (await Promise.allSettled(own.map(read))).flatMap((one) => ("value" in one ? one.value : []));
  if (results.length === 0) throw offlineError();
  return { ...toListing(results, new Set(own)), awaited: [], unsearched: 0, isSearching: false, isOffline: true };
}

function toListing(
  results: SearchResult[],
  own: Set<Address>,
): Pick<CredentialListing, "listed" | "problems" | "unreadable"> {
  const rank = ({ credential, registry, issuer }: ListedCredential): number =>
    2 * Number(credential.status !== "valid") + Number(pinnedDomain(registry.address, issuer) === undefined);
  // Whoever could not be moved still has only the old one.
  const hasMoved = (successor: Address | undefined): boolean =>
    results.some((result) => result.address === successor && !("error" in result) && result.credentials.length > 0);
  const listed = results.flatMap((result) =>
    "error" in result || hasMoved(result.successor)
      ? []
      : result.credentials
          .map((credential, position) => ({
            registry: result.registry,
            issuer: result.state.owner,
            credential,
            position,
          }))
          .reverse(),
  );
  const problems = results.flatMap((result) => {
    const registry = result.address;
    if ("error" in result) return own.has(registry) ? { registry, message: result.error.message } : [];
    return result.problems.map(({ index, message }) => ({ registry, message: `Entry ${index}: ${message}` }));
  });
  const unreadable = results.filter(({ address }) => !own.has(address)).length;
  return { listed: listed.sort((a, b) => rank(a) - rank(b)), problems, unreadable };
}
