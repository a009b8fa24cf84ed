/** Topping up the gas of links, and taking it back. */
import type { Hex } from "viem";
import { callNode } from "../chain/failure.ts";
import { waitForPending } from "../chain/pending.ts";
import { getBalance } from "../chain/read.ts";
import { sendAll } from "../chain/send-funds.ts";
import type { Wallet } from "../chain/wallet.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import { fundingPerLink } from "../invitation/gas.ts";
import { linkAccount } from "../invitation/link-account.ts";
import type { JobOptions } from "../core/progress.ts";
import { plaintextLength } from "../registry/plaintext.ts";
import type { Registry } from "../registry/registry.ts";
import { longestRecord, toppingUp, type InviteOptions } from "./invitation-batches.ts";
import { pick, readListing, type InvitationsResult, type SpendOptions, type SpendResult } from "./invitation-list.ts";
import type { OwnInvitation } from "./reader.ts";
import { costOf, requireAffordable, sendSteps, stepsAt } from "./step.ts";

/** Calls to the node that are under way together. */
const AT_ONCE = 16;

/**
 * Brings the gas of open invitations up to `funding`, or to what a new one would get today.
 *
 * @param numbers By default, all that are open.
 */
export async function topUpInvitations(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  numbers?: readonly number[],
  options: SpendOptions & Pick<InviteOptions, "funding"> = {},
): Promise<SpendResult> {
  const { connection, schema } = registry;
  requireSameAccount(wallet, identity);
  await waitForPending(connection, wallet, options.signal);
  const listing = await readListing(registry, identity, options);
  const open = (numbers ? pick(listing.own, numbers) : listing.own).filter(({ status }) => status === "open");
  const longest = longestRecord(open.map(({ content }) => ({ length: plaintextLength(schema, content) })));
  const target = options.funding ?? (await fundingPerLink(connection, longest, listing.state.size + open.length));
  const payments = (
    await inGroups(open, options, async ({ number, account }) => {
      const balance = await callNode(getBalance(connection.client, { address: account }));
      return { number, account, amount: target - balance };
    })
  ).filter(({ amount }) => amount > 0n);
  const transactions: Hex[] = [];
  const steps = [stepsAt(registry, identity, listing.state, options)(toppingUp(registry, identity.address), payments)];
  const { cost } = await costOf(registry, steps, sumOf(payments));
  if (!options.dryRun) {
    await requireAffordable(registry, identity, steps, sumOf(payments));
    await sendSteps(wallet, steps, transactions, options);
  }
  return { numbers: payments.map(({ number }) => number), transactions, cost };
}

/**
 * Sends what is left of invitations' gas back to whoever made them. It takes no wallet: each link's account sends
 * its own.
 *
 * @param numbers By default, all that are no longer open.
 */
export async function reclaimGas(
  registry: Registry,
  identity: Identity,
  numbers?: readonly number[],
  options: JobOptions = {},
): Promise<InvitationsResult & { amount: bigint }> {
  const listing = await readListing(registry, identity, options);
  const chosen = numbers ? pick(listing.own, numbers) : listing.own.filter(({ status }) => status !== "open");
  return takeBackGas(registry, chosen, options);
}

export async function takeBackGas(
  { connection }: Registry,
  invitations: OwnInvitation[],
  options: JobOptions,
): Promise<InvitationsResult & { amount: bigint }> {
  const outcomes = await inGroups(invitations, options, async ({ number, account, secret, funder }) => {
    if ((await callNode(getBalance(connection.client, { address: account }))) === 0n) return [];
    const returned = await sendAll(connection, linkAccount(secret), funder, { signal: options.signal });
    return returned ? [{ number, ...returned }] : [];
  });
  const returned = outcomes.flat();
  const transactions = returned.map(({ transaction }) => transaction);
  return { numbers: returned.map(({ number }) => number), transactions, amount: sumOf(returned) };
}

async function inGroups<Item, Result>(
  items: Item[],
  options: JobOptions,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  while (results.length < items.length) {
    options.signal?.throwIfAborted();
    options.onProgress?.({ step: "read", done: results.length, total: items.length });
    results.push(...(await Promise.all(items.slice(results.length, results.length + AT_ONCE).map(work))));
  }
  return results;
}

function sumOf(payments: { amount: bigint }[]): bigint {
  return payments.reduce((sum, { amount }) => sum + amount, 0n);
}
