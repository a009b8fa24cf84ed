/** One round of a list: the registry is read and compared once, and the differences become transactions. */
import type { BatchLimits } from "../../chain/batcher.ts";
import { UnsatisfiedError } from "../../core/errors.ts";
import type { Identity } from "../../identity/identity.ts";
import type { JobOptions } from "../../core/progress.ts";
import type { Registry } from "../../registry/registry.ts";
import { valueIn } from "../../schema/value.ts";
import { inZoneOf, type CheckedRow } from "../check-rows.ts";
import { EntryBatches, firstIndexIn, toDraft, type Draft } from "../entry-batches.ts";
import { isActive, readHistory, type Grant, type History } from "../history.ts";
import {
  inRandomOrder,
  inviteTerms,
  inviting,
  naming,
  toInvitationDraft,
  unnamedEnrollers,
  withdrawing,
} from "../invitation-batches.ts";
import type { InviteOptions } from "../invitation-batches.ts";
import type { OwnInvitation } from "../reader.ts";
import { stepsAt, type Step } from "../step.ts";
import { compareList, type CompareOptions, type Comparison, type Decision, type List } from "./compare.ts";
import { reviewKeyless, reviewRoster, type RosterReview } from "./review.ts";

export interface RosterOptions extends JobOptions, BatchLimits, InviteOptions, CompareOptions {
  /** Revokes the credentials, and withdraws the invitations, of those who have no row. */
  revokeMissing?: boolean;
  /** Goes ahead despite the plan's `obstacle`. It answers no question. */
  force?: boolean;
}

/** What a run has put into blocks so far. */
export interface Tally {
  decisions: Map<CheckedRow, Decision>;
  /** Where on this branch of the chain the batch starts that issued a row. */
  issued: Map<CheckedRow, number>;
  revoked: number;
  /** Their gas is to be taken back. */
  closed: OwnInvitation[];
}

export interface Round extends Comparison, RosterReview {
  isKeyed: boolean;
  history: History;
  steps: Step[];
  /** What the round's invitations get for their gas, in all. */
  funding: bigint;
  /** Those of the gone that it ends. */
  leaving: Set<Grant>;
  /** How many credentials and invitations it ends with nothing in their place. */
  revoking: number;
  endsAnswers: boolean;
}

export async function prepareRound(
  registry: Registry,
  identity: Identity,
  list: List,
  options: RosterOptions,
  tally: Tally,
): Promise<Round> {
  const history = await readHistory(registry, identity, options);
  const { head, state, count } = history;
  // A colleague may have added a claim since the rows were checked.
  for (const claim of registry.schema.claims)
    for (const { claims } of list.rows) claims[claim.name] = valueIn(claims, claim);
  const comparison = compareList(registry.schema, list, history, inZoneOf(registry, options));
  const { decisions, surplus, displaced } = comparison;
  const gone = list.isKeyed ? comparison.gone : [];
  const revokeMissing = list.isKeyed && options.revokeMissing === true;
  const batches = await EntryBatches.open(registry, options);

  const issues = decisions.flatMap((decision) =>
    decision.action === "issue" ? { decision, ...draftOf(decision) } : [],
  );
  const replacements = decisions
    .flatMap((decision) =>
      decision.action === "replace" ? { decision, index: decision.index, ...draftOf(decision) } : [],
    )
    .sort((a, b) => a.index - b.index);
  const invitations = decisions.flatMap((decision) => {
    if (decision.action !== "invite") return [];
    return {
      decision,
      replaces: decision.replaces?.number,
      ...toInvitationDraft(registry, decision.statement, decision.rowId),
    };
  });
  const open = decisions.filter((decision) => decision.action === "none" && decision.invitation).length;
  const unnamed = invitations.length + open > 0 ? unnamedEnrollers(registry, batches.enrollers, state, identity) : [];
  requireRoom(registry, state.size, issues.length + replacements.length + invitations.length + open);

  const leaving = new Set(revokeMissing ? gone.filter(isActive) : displaced);
  const ending = [...surplus, ...leaving];
  const withdrawals = new Map(
    ending.flatMap((grant) => ("invitation" in grant ? [[grant.invitation.number, grant]] : [])),
  );
  const revocations = ending
    .flatMap((grant) => ("index" in grant ? grant.index : []))
    .concat(revokeMissing ? history.unreadable : []);
  const isRevocation = (grant: Grant): boolean => leaving.has(grant);

  const terms = await inviteTerms(registry, { head, block: state.block, count }, invitations, options);
  const step = stepsAt(registry, identity, state, options);
  const note = (sent: ({ decision: Decision } & Pick<Draft, "sealed">)[]): void => {
    for (const item of sent) {
      tally.decisions.set(item.decision.row, item.decision);
      delete item.sealed;
    }
  };
  // Whatever transaction a run stops after, nobody has two: an invitation is closed before its row gets a credential.
  // Each batch of new ones names the end of the last, never a fresh reading, so another run's batch refuses it.
  const steps = [
    step(withdrawing(registry, true), [...withdrawals.keys()], (numbers) => {
      const grants = numbers.flatMap((number) => withdrawals.get(number) ?? []);
      tally.revoked += grants.filter(isRevocation).length;
      tally.closed.push(...grants.map(({ invitation }) => invitation));
    }),
    step(
      batches.revoking(state.size, true),
      revocations.sort((a, b) => a - b),
      ({ length }) => (tally.revoked += length),
    ),
    step(batches.issuing<(typeof issues)[number]>(head), issues, (sent, receipt) => {
      note(sent);
      const firstIndex = firstIndexIn(registry, receipt);
      for (const { decision } of sent) tally.issued.set(decision.row, firstIndex);
      head.size = firstIndex + sent.length;
    }),
    ...[true, false].map((keepsHolders) =>
      step(
        batches.replacing<(typeof replacements)[number]>(head, keepsHolders),
        replacements.filter(({ decision }) => keepsHolder(decision) === keepsHolders),
        note,
      ),
    ),
    step(naming(registry, batches.enrollers), unnamed),
    step(
      inviting<(typeof invitations)[number]>(registry, terms, options.signal),
      inRandomOrder(invitations),
      (sent) => {
        note(sent);
        terms.number += sent.length;
        tally.closed.push(...sent.flatMap(({ decision }) => decision.replaces ?? []));
      },
    ),
  ];
  return {
    ...comparison,
    ...(list.isKeyed
      ? reviewRoster(registry.schema, comparison, history, revokeMissing)
      : reviewKeyless(comparison, history)),
    isKeyed: list.isKeyed,
    gone,
    leaving,
    history,
    steps,
    funding: terms.funding * BigInt(invitations.length),
    endsAnswers: revocations.length + replacements.length > 0,
    revoking: revocations.length + [...withdrawals.values()].filter(isRevocation).length,
  };

  function draftOf({ statement, holder, rowId }: Decision & { action: "issue" | "replace" }): Draft {
    return toDraft(registry, { holder, ...statement, rowId });
  }
}

function keepsHolder({ had, holder }: Decision & { action: "replace" }): boolean {
  return had !== undefined && "index" in had && had.content.holder.commitment === holder.commitment;
}

function requireRoom({ depth }: Registry, size: number, adding: number): void {
  const room = 2 ** depth - size;
  if (adding > room)
    throw new UnsatisfiedError("registry-full", `The registry has room for ${room} more, not ${adding}.`);
}
