import type { Hex } from "viem";
import { Batcher } from "../chain/batcher.ts";
import { addressOf, type TransactionOptions, type Wallet } from "../chain/wallet.ts";
import { InputError, quote, UnsatisfiedError } from "../core/errors.ts";
import { resolveHolder } from "../identity/directory.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import { lacksKey } from "../registry/keyring.ts";
import type { Content } from "../registry/record.ts";
import type { Registry } from "../registry/registry.ts";
import { Snapshot } from "../registry/snapshot.ts";
import { requireRole } from "../registry/staff-call.ts";
import type { Claims } from "../schema/value.ts";
import { inZoneOf, toStatement, type ExpiryOptions } from "./check-rows.ts";
import { Contention } from "./contention.ts";
import { EntryBatches, firstIndexIn, toDraft } from "./entry-batches.ts";
import { fillKey } from "./new-key.ts";
import { IssuerReader } from "./reader.ts";

export interface RevokeResult {
  /** The indices that this call revoked, and those that were revoked already. */
  revoked: number[];
  skipped: number[];
  transactions: Hex[];
}

/** What a replacement changes. Whatever is left out stays as it was. */
export interface Changes extends ExpiryOptions {
  /** A card or a published address, for a holder with a new wallet. */
  holder?: string;
  claims?: Claims;
  expires?: string | null;
}

/** Revokes credentials, in as few transactions as fit. Proofs under way against this registry have to be remade. */
export async function revoke(
  registry: Registry,
  wallet: Wallet,
  indices: readonly number[],
  options: JobOptions & TransactionOptions = {},
): Promise<RevokeResult> {
  const wanted = [...new Set(indices)].sort((a, b) => a - b);
  const [{ connection }, address] = [registry, addressOf(wallet)];
  const batches = await EntryBatches.open(registry, options);
  const contention = new Contention();
  const revoked: number[] = [];
  const transactions: Hex[] = [];
  let batcher: Batcher<number> | undefined;
  for (let left = wanted; ;) {
    const { size, block } = await Snapshot.read(registry, { signal: options.signal }, async (snapshot) => {
      requireRole(snapshot.state, address);
      left = await filterLive(snapshot, left);
      return snapshot.state;
    });
    if (left.length === 0) break;
    options.onProgress?.({ step: "sign", done: wanted.length - left.length, total: wanted.length });
    batcher ??= new Batcher({ connection, address, block }, batches.revoking(size, false));
    try {
      const { sent, receipt } = await batcher.sendNext(wallet, () => left, options);
      transactions.push(receipt.transactionHash);
      revoked.push(...sent);
      contention.reset();
    } catch (error) {
      await contention.backOff(error);
    }
  }
  const done = new Set(revoked);
  return { revoked: [...done], skipped: wanted.filter((index) => !done.has(index)), transactions };
}

/**
 * Revokes a credential and issues its replacement in one transaction, and returns the new index.
 *
 * @example
 * const { index } = await reissue(registry, wallet, identity, 7, { claims: { level: "Gold" }, expires: "2030-06-30" });
 */
export async function reissue(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  index: number,
  changes: Changes,
  options: TransactionOptions = {},
): Promise<{ index: number; transaction: Hex }> {
  requireSameAccount(wallet, identity);
  const batches = await EntryBatches.open(registry, options);
  const contention = new Contention();
  for (;;) {
    const { head, state, content, keepsHolder } = await Snapshot.read(registry, options, async (snapshot) => {
      const reader = IssuerReader.open(snapshot, identity);
      const head = reader.head();
      if ((await filterLive(snapshot, [index])).length === 0) {
        throw new UnsatisfiedError("already-revoked", `Credential ${index} is revoked, and may have been replaced.`);
      }
      const old = (await reader.entry(index)).content;
      const content = await replacement(registry, old, inZoneOf(registry, changes));
      return {
        head,
        state: snapshot.state,
        content,
        keepsHolder: old?.holder.commitment === content.holder.commitment,
      };
    });
    if (lacksKey(state)) {
      await fillKey(registry, wallet, identity, options);
      continue;
    }
    const sender = { connection: registry.connection, address: identity.address, block: state.block };
    try {
      const [item, workload] = [{ index, ...toDraft(registry, content) }, batches.replacing(head, keepsHolder)];
      const { receipt } = await new Batcher(sender, workload).sendNext(wallet, () => [item], options);
      return { index: firstIndexIn(registry, receipt), transaction: receipt.transactionHash };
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
  const row = { claims: { ...(Object.fromEntries(kept) as Claims), ...changes.claims }, expires: changes.expires };
  const { claims, expiry } = toStatement(registry.schema, holder.address, row, changes);
  return { holder, rowId: old.rowId, claims, expiry: changes.expires === undefined ? old.expiry : expiry };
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
