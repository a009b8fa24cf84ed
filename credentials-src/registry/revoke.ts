import type { Hex } from "viem";
import { hasErrorCode } from "../chain/failure.ts";
import { transact, type TransactionOptions } from "../chain/transaction.ts";
import { addressOf, type Wallet } from "../chain/wallet.ts";
import { InputError, quote, UnsatisfiedError } from "../errors.ts";
import { registryAbi } from "../generated/abi.ts";
import { resolveHolder } from "../identity/directory.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import type { JobOptions } from "../progress.ts";
import { formatExpiry } from "../schema/time.ts";
import type { Claims } from "../schema/value.ts";
import { sealEntry, toBatch } from "./batch.ts";
import { toContent } from "./check-rows.ts";
import { Contention } from "./contention.ts";
import { readEntry } from "./issued.ts";
import { currentKey, openKeyring, requireOwner } from "./keyring.ts";
import type { Content } from "./record.ts";
import type { Registry } from "./registry.ts";
import { Snapshot } from "./snapshot.ts";
import { mergePaths } from "./tree.ts";

export interface RevokeResult {
  /** The indices that this call revoked, and those that were revoked already. */
  revoked: number[];
  skipped: number[];
  transactions: Hex[];
}

/** What a replacement changes. Whatever is left out stays as it was. */
export interface Changes {
  /** A card or a published address, for a holder with a new wallet. */
  holder?: string;
  claims?: Claims;
  expires?: string | null;
}

/** Each node on the paths is hashed twice, at about 21,000 gas, and a transaction has 16.7 million. */
const NODES_PER_TRANSACTION = 280;

/** Revokes credentials, in as few transactions as fit. Proofs under way against this registry have to be remade. */
export async function revoke(
  registry: Registry,
  wallet: Wallet,
  indices: readonly number[],
  options: JobOptions & TransactionOptions = {},
): Promise<RevokeResult> {
  const wanted = [...new Set(indices)].sort((a, b) => a - b);
  const contention = new Contention();
  const revoked: number[] = [];
  const transactions: Hex[] = [];
  let left = wanted;
  let budget = NODES_PER_TRANSACTION;
  for (;;) {
    const { live, batch, siblings } = await Snapshot.read(registry, { signal: options.signal }, async (snapshot) => {
      requireOwner(snapshot.state, addressOf(wallet));
      const live = await filterLive(snapshot, left);
      const batch = takeWithin(live, snapshot.state.height, budget);
      return { live, batch, siblings: await siblingsOf(snapshot, batch) };
    });
    left = live;
    if (batch.length === 0) break;
    options.onProgress?.({ step: "sign", done: wanted.length - left.length, total: wanted.length });
    try {
      const call = { address: registry.address, abi: registryAbi, functionName: "revoke", args: [batch, siblings] };
      transactions.push((await transact(registry.connection, wallet, call, options)).transactionHash);
      revoked.push(...batch);
      contention.reset();
    } catch (error) {
      if (batch.length > 1 && hasErrorCode(error, "too-large", "node-error")) budget /= 2;
      else await contention.backOff(error);
    }
  }
  const done = new Set(revoked);
  return { revoked: [...done], skipped: wanted.filter((index) => !done.has(index)), transactions };
}

/** Revokes a credential and issues its replacement in one transaction, and returns the new index. */
export async function reissue(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  index: number,
  changes: Changes,
  options: TransactionOptions = {},
): Promise<{ index: number; transaction: Hex }> {
  requireSameAccount(wallet, identity);
  const contention = new Contention();
  for (;;) {
    const { batch, siblings } = await Snapshot.read(registry, options, async (snapshot) => {
      const { state } = snapshot;
      requireOwner(state, identity.address);
      if ((await filterLive(snapshot, [index])).length === 0) {
        throw new UnsatisfiedError("already-revoked", `Credential ${index} is revoked, and may have been replaced.`);
      }
      const keyring = await openKeyring(state, identity);
      const content = await replacement(registry, (await readEntry(snapshot, keyring, index)).content, changes);
      const batch = toBatch(state, [await sealEntry(registry, currentKey(state, keyring), content)]);
      return { batch, siblings: await siblingsOf(snapshot, [index]) };
    });
    try {
      const args = [[index], siblings, batch];
      const call = { address: registry.address, abi: registryAbi, functionName: "reissue", args };
      const { transactionHash } = await transact(registry.connection, wallet, call, options);
      return { index: batch.firstIndex, transaction: transactionHash };
    } catch (error) {
      await contention.backOff(error);
    }
  }
}

async function replacement(registry: Registry, old: Content | undefined, changes: Changes): Promise<Content> {
  if (!old) {
    throw new UnsatisfiedError(
      "unreadable-record",
      "These keys cannot read that credential. Revoke it, and issue anew.",
    );
  }
  const holder = changes.holder === undefined ? old.holder : await resolveHolder(registry.connection, changes.holder);
  const kept = registry.schema.claims.filter((claim) => !claim.fromHolder).map(({ name }) => [name, old.claims[name]]);
  return toContent(registry.schema, holder, {
    claims: { ...(Object.fromEntries(kept) as Claims), ...changes.claims },
    expires: changes.expires === undefined ? formatExpiry(old.expiry) : changes.expires,
  });
}

/** Those of some ascending indices that are not revoked. */
async function filterLive(snapshot: Snapshot, indices: number[]): Promise<number[]> {
  const { size } = snapshot.state;
  const unknown = indices.find((index) => !Number.isInteger(index) || index < 0 || index >= size);
  if (unknown !== undefined) {
    throw new InputError("no-such-credential", `The registry has ${size} credentials, and none at ${quote(unknown)}.`);
  }
  const live: number[] = [];
  for (const index of indices) if ((await snapshot.leaf(index)) !== 0n) live.push(index);
  return live;
}

/** The first of some ascending indices whose paths have at most `budget` nodes together, and at least one index. */
function takeWithin(indices: number[], height: number, budget: number): number[] {
  let nodes = height;
  for (let i = 1; i < indices.length; i++) {
    // The nodes below the level where this path meets the last, and one more for the work of finding the leaf.
    nodes += 32 - Math.clz32(indices[i] ^ indices[i - 1]);
    if (nodes > budget) return indices.slice(0, i);
  }
  return indices;
}

async function siblingsOf(snapshot: Snapshot, indices: number[]): Promise<bigint[]> {
  const paths = [];
  for (const index of indices) paths.push({ index, siblings: await snapshot.path(index) });
  return paths.length > 0 ? mergePaths(paths) : [];
}
