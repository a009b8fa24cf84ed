import type { Hex } from "viem";
import { waitForPending } from "../../chain/pending.ts";
import type { Wallet } from "../../chain/wallet.ts";
import { requireSameAccount, type Identity } from "../../identity/identity.ts";
import type { Registry } from "../../registry/registry.ts";
import type { RosterRow } from "../../registry/row.ts";
import { formatExpiry, formatTime } from "../../schema/time.ts";
import type { Claims } from "../../schema/value.ts";
import { Contention } from "../contention.ts";
import { takeBackGas } from "../invitation-gas.ts";
import { codeOf } from "../invitation-list.ts";
import { notReadBack } from "../issue-run.ts";
import { costOf, sendSteps } from "../step.ts";
import type { Decision, RowChange } from "./compare.ts";
import type { RosterReview } from "./review.ts";
import { checkRoster, prepareRound, type RosterOptions, type Round, type Tally } from "./round.ts";

/** Each row counts once: as issued, invited, replaced, unchanged or skipped. */
export interface RosterCounts {
  /** Rows that get a credential and had none. */
  issued: number;
  /** Rows that get a link and had none, or one that has expired. */
  invited: number;
  /** Rows whose credential or link gives way to a corrected one. */
  replaced: number;
  unchanged: number;
  /** Rows that are left out because of a revocation or a withdrawal by hand. */
  skipped: number;
  /** Credentials and open invitations that have no row. */
  missing: number;
  /** Those of the missing that are revoked or withdrawn, and any second credential of one row. */
  revoked: number;
}

/** The open invitation of one row. `code` is a secret: `invitationLink` makes the link of it. */
export interface RosterLink {
  /** The row's `line` if it has one, and otherwise its position from 1. */
  row: number;
  key: string;
  code: string;
  deadline: string;
  /** This run made it. */
  isNew: boolean;
}

export interface RosterPlan extends RosterCounts, RosterReview {
  rows: { row: number; key: string; change: RowChange; action: Decision["action"] }[];
  /** Those of the missing that this issuer can read. An open invitation has no index. */
  gone: { index?: number; claims: Claims; expires: string | null }[];
  /** The links that stay as they are. */
  links: RosterLink[];
  transactions: number;
  gas: bigint;
  /** In wei: what the new links get for their gas, and that together with the transactions at today's price. */
  funding: bigint;
  cost: bigint;
}

export interface RosterResult extends RosterCounts {
  warnings: string[];
  /** Every open invitation of the roster, whichever run made it. */
  links: RosterLink[];
  transactions: Hex[];
}

/** After a round that went through, only others' changes or a reorganisation leave work for another. */
const MAX_ROUNDS = 5;

/** Compares a roster with the registry, and says what `applyRoster` would do and cost. It sends nothing. */
export async function planRoster(
  registry: Registry,
  identity: Identity,
  rows: readonly RosterRow[],
  options: RosterOptions = {},
): Promise<RosterPlan> {
  const people = await checkRoster(registry, rows, options);
  return planOf(registry, await prepareRound(registry, identity, people, options, newTally()));
}

async function planOf(registry: Registry, round: Round): Promise<RosterPlan> {
  const { decisions, warnings, obstacle, funding } = round;
  return {
    ...countRows(decisions, missingIn(round), round.revoking),
    warnings,
    obstacle,
    rows: decisions.map(({ person, change, action }) => ({ row: person.row, key: person.given.key, change, action })),
    gone: round.gone.map((grant) => {
      const { claims, expiry } = grant.statement;
      return { ...("index" in grant && { index: grant.index }), claims, expires: formatExpiry(expiry) };
    }),
    links: linksOf(registry, round, newTally()),
    funding,
    ...(await costOf(registry, round.steps, funding)),
  };
}

/**
 * Makes the registry follow a roster, so that each row has one credential or one open invitation. A corrected row keeps
 * its holder, and so its pseudonyms. It is safe to repeat, after any failure and from any machine.
 *
 * @param options `onPlan` is told the changes and their cost before anything is sent. If it throws, nothing is.
 * @example
 * const { links } = await applyRoster(registry, wallet, identity, [{ key: "0017", claims: { level: "Gold" } }]);
 * console.log(invitationLink("https://club.example", links[0].code));
 */
export async function applyRoster(
  registry: Registry,
  wallet: Wallet,
  identity: Identity,
  rows: readonly RosterRow[],
  options: RosterOptions & { onPlan?: (plan: RosterPlan) => void | Promise<void> } = {},
): Promise<RosterResult> {
  requireSameAccount(wallet, identity);
  const people = await checkRoster(registry, rows, options);
  const [tally, contention] = [newTally(), new Contention()];
  const transactions: Hex[] = [];
  let first: Round | undefined;
  for (let completed = 0; completed < MAX_ROUNDS;) {
    // A run that was killed may have left a batch under way.
    await waitForPending(registry.connection, wallet, options.signal);
    const round = await prepareRound(registry, identity, people, options, tally);
    first ??= round;
    // Sending its row again would double it, and go on doing so.
    if (round.history.unreadable.length > first.history.unreadable.length) break;
    if (round.obstacle && !options.force) throw round.obstacle;
    if (round === first) await options.onPlan?.(await planOf(registry, round));
    if (round.steps.every(({ count }) => count === 0)) {
      // What fails here stays with the links, and `reclaimGas` gets it later.
      await takeBackGas(registry, round.history.state, tally.closed, options).catch(() => undefined);
      const done = round.decisions.map((decision) => tally.decisions.get(decision.person) ?? decision);
      const counts = countRows(done, missingIn(first), tally.revoked);
      return { ...counts, warnings: first.warnings, links: linksOf(registry, round, tally), transactions };
    }
    const sentBefore = transactions.length;
    try {
      await sendSteps(wallet, round.steps, transactions, options);
      completed++;
    } catch (error) {
      if (transactions.length > sentBefore) contention.reset();
      await contention.backOff(error);
    }
  }
  throw notReadBack();
}

function newTally(): Tally {
  return { decisions: new Map(), revoked: 0, closed: [] };
}

function missingIn({ gone, history }: Round): number {
  return gone.length + history.unreadable.length;
}

function countRows(decisions: Decision[], missing: number, revoked: number): RosterCounts {
  const counts = { issued: 0, invited: 0, replaced: 0, revoked, unchanged: 0, missing, skipped: 0 };
  for (const { action, change } of decisions) {
    if (action === "none") counts[change === "skipped" ? "skipped" : "unchanged"]++;
    else if (action === "issue") counts.issued++;
    else counts[change === "changed" ? "replaced" : "invited"]++;
  }
  return counts;
}

function linksOf(registry: Registry, { decisions }: Round, tally: Tally): RosterLink[] {
  return decisions.flatMap((decision) => {
    if (decision.action !== "none" || !decision.invitation) return [];
    const { person, invitation } = decision;
    const link = { code: codeOf(registry, invitation), deadline: formatTime(invitation.deadline) };
    return { row: person.row, key: person.given.key, ...link, isNew: tally.decisions.has(person) };
  });
}
