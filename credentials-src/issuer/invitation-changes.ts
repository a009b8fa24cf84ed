/** Withdrawing and renewing single invitations. */
import type { Hex } from "viem";
import type { Wallet } from "../chain/wallet.ts";
import { UnsatisfiedError } from "../core/errors.ts";
import { requireSameAccount, type Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import { readEnrollers, requireInvitations } from "../registry/enrollers.ts";
import type { Registry } from "../registry/registry.ts";
import { requireRole } from "../registry/staff-call.ts";
import { untilSent } from "./contention.ts";
import { readHistory } from "./history.ts";
import { inviteTerms, inviting, naming, toInvitationDraft } from "./invitation-batches.ts";
import { unnamedEnrollers, withdrawing, type InviteOptions } from "./invitation-batches.ts";
import { takeBackGas } from "./invitation-gas.ts";
import { pick, readListing } from "./invitation-list.ts";
import type { InvitationsResult, SpendOptions, SpendResult } from "./invitation-list.ts";
import type { OwnInvitation } from "./reader.ts";
import { fillKey } from "./new-key.ts";
import { redeemedAs, renewals } from "./renewal.ts";
import { personIn } from "./row-id.ts";
import { costOf, requireAffordable, sendSteps, stepsAt } from "./step.ts";

/** Closes invitations and takes back their gas. A roster leaves their rows out until they are renewed or get a card. */
export async function withdrawInvitations(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  numbers: readonly number[],
  options: JobOptions = {},
): Promise<InvitationsResult> {
  requireSameAccount(wallet, identity);
  const transactions: Hex[] = [];
  const closed: OwnInvitation[] = [];
  await untilSent(registry, wallet, options, async () => {
    const listing = await readListing(registry, identity, options);
    requireRole(listing.state, identity.address);
    const picked = pick(listing.own, numbers);
    for (const one of picked) if (one.index !== undefined) throw redeemedAs(one, one.index);
    const chosen = picked.filter(isUnclosed);
    const step = stepsAt(registry, identity, listing.state, options);
    const note = (sent: number[]): number => closed.push(...chosen.filter(({ number }) => sent.includes(number)));
    const withdrawal = step(
      withdrawing(registry, false),
      chosen.map(({ number }) => number),
      note,
    );
    await sendSteps(wallet, [withdrawal], transactions, options);
  });
  await takeBackGas(registry, closed, options).catch(() => undefined);
  return { numbers: closed.map(({ number }) => number), transactions };
}

/**
 * Gives invitations new links and deadlines. The old links stop working in the same transaction. One that was redeemed
 * can be renewed once its credential is revoked, as after a lost passkey or a stolen link.
 */
export async function renewInvitations(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  numbers: readonly number[],
  options: SpendOptions & InviteOptions = {},
): Promise<SpendResult> {
  requireSameAccount(wallet, identity);
  const result: SpendResult = { numbers: [], transactions: [], cost: 0n };
  const renewed = new Map<number, OwnInvitation>();
  await untilSent(registry, wallet, options, async () => {
    if (!options.dryRun) result.transactions.push(...(await fillKey(registry, wallet, identity, options)));
    const history = await readHistory(registry, identity, options);
    const { head, state, own, count } = history;
    requireInvitations(registry);
    const renewalOf = renewals(registry, history);
    const drafts = pick(own, numbers).flatMap((old) => {
      if (renewed.has(old.number)) return [];
      const { rowId = old.content.rowId, ...statement } = renewalOf(old);
      const replaces = isUnclosed(old) ? old.number : undefined;
      return { old, replaces, ...toInvitationDraft(registry, statement, rowId) };
    });
    if (new Set(drafts.map(({ rowId }) => personIn(rowId))).size < drafts.length) {
      throw new UnsatisfiedError("invitation-superseded", "Two of these invitations are one row's. Renew the newer.");
    }
    const terms = await inviteTerms(registry, { head, block: state.block, count }, drafts, options);
    const enrollers = await readEnrollers(registry);
    const step = stepsAt(registry, identity, state, options);
    const steps = [
      step(
        naming(registry, enrollers),
        drafts.length > 0 ? unnamedEnrollers(registry, enrollers, state, identity) : [],
      ),
      step(inviting<(typeof drafts)[number]>(registry, terms, options.signal), drafts, (sent) => {
        for (const { old } of sent) {
          renewed.set(old.number, old);
          result.numbers.push(terms.number++);
        }
      }),
    ];
    const funding = terms.funding * BigInt(drafts.length);
    result.cost ||= (await costOf(registry, steps, funding)).cost;
    if (options.dryRun) return;
    await requireAffordable(registry, identity, steps, funding);
    await sendSteps(wallet, steps, result.transactions, options);
  });
  await takeBackGas(registry, [...renewed.values()], options).catch(() => undefined);
  return result;
}

function isUnclosed({ status }: OwnInvitation): boolean {
  return status === "open" || status === "expired";
}
