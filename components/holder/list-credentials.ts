import type { Address } from "viem";
import { InputError } from "../../credentials-src/errors.ts";
import type { Identity } from "../../credentials-src/identity/identity.ts";
import type { Credential } from "../../credentials-src/registry/credential.ts";
import { listRegistries } from "../../credentials-src/registry/factory.ts";
import { findCredentials } from "../../credentials-src/registry/held.ts";
import { openRegistry, type Registry } from "../../credentials-src/registry/registry.ts";
import { getConnection } from "../site/connection.ts";
import { preference } from "../site/preferences.ts";

/** A credential and where it is from. */
export interface ListedCredential {
  registry: Registry;
  issuer: Address;
  credential: Credential;
}

export interface CredentialListing {
  listed: ListedCredential[];
  /** Registries on the holder's list that have nothing for them yet. */
  awaited: Registry[];
  problems: { registry: Address; message: string }[];
  /** How many of the chain's registries were not looked at. */
  unsearched: number;
}

interface FindOptions {
  /** A registry to add to the holder's list. */
  add?: string;
  everywhere: boolean;
  signal: AbortSignal;
}

/** On a chain with no more registries than this, searching all of them every time costs little. */
const FEW_REGISTRIES = 20;
const AT_ONCE = 4;

/** Finds a holder's credentials in the registries on their list or, on a new device, in all that the factories made. */
export async function listCredentials(
  identity: Identity,
  { add, everywhere, signal }: FindOptions,
): Promise<CredentialListing> {
  const connection = await getConnection();
  // Each passphrase has its own keys, and so its own list.
  const list = preference<Address[]>(`registries/${identity.encryptionKey.slice(0, 18)}`);
  const remembered = list.get();
  const all = (await listRegistries(connection)).map(({ registry }) => registry).reverse();
  const own = new Set(
    all.filter((address) => remembered?.includes(address) || address.toLowerCase() === add?.toLowerCase()),
  );
  const wanted = everywhere || !remembered || all.length <= FEW_REGISTRIES ? all : [...own];

  async function search(address: Address): Promise<Omit<CredentialListing, "unsearched">> {
    try {
      const registry = await openRegistry(connection, address);
      const { credentials, problems, state } = await findCredentials(registry, identity, { signal });
      const isEmpty = credentials.length + problems.length === 0;
      if (!isEmpty) own.add(address);
      return {
        listed: credentials.toReversed().map((credential) => ({ registry, issuer: state.owner, credential })),
        awaited: isEmpty && own.has(address) ? [registry] : [],
        problems: problems.map(({ index, message }) => ({ registry: address, message: `Entry ${index}: ${message}` })),
      };
    } catch (error) {
      // Anyone can create a registry whose schema cannot be read. That must hide no other.
      if (!(error instanceof InputError) || error.code === "locked") throw error;
      return {
        listed: [],
        awaited: [],
        problems: own.has(address) ? [{ registry: address, message: error.message }] : [],
      };
    }
  }

  const found: Awaited<ReturnType<typeof search>>[] = [];
  for (let start = 0; start < wanted.length; start += AT_ONCE) {
    signal.throwIfAborted();
    found.push(...(await Promise.all(wanted.slice(start, start + AT_ONCE).map(search))));
  }
  signal.throwIfAborted();
  list.set([...own]);
  const rank = ({ credential }: ListedCredential): number => Number(credential.status !== "valid");
  return {
    listed: found.flatMap(({ listed }) => listed).sort((a, b) => rank(a) - rank(b)),
    awaited: found.flatMap(({ awaited }) => awaited),
    problems: found.flatMap(({ problems }) => problems),
    unsearched: all.length - wanted.length,
  };
}
