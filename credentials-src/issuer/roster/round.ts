/** One round of a roster: the registry is read and compared once, and the differences become transactions. */
import type { BatchLimits } from "../../chain/batcher.ts";
import { InputError } from "../../core/errors.ts";
import type { Identity } from "../../identity/identity.ts";
import type { JobOptions } from "../../core/progress.ts";
import type { Registry } from "../../registry/registry.ts";
import { findKeyProblems, type RosterRow } from "../../registry/row.ts";
import { checkRows, RowsError } from "../check-rows.ts";
import { EntryBatches, firstIndexIn, toDraft } from "../entry-batches.ts";
import { readHistory, type Grant, type History } from "../history.ts";
import {
  inviteTerms,
  inviting,
  naming,
  toInvitationDraft,
  unnamedEnrollers,
  withdrawing,
} from "../invitation-batches.ts";
import type { InviteOptions } from "../invitation-batches.ts";
import { requireRoom } from "../issue-run.ts";
import type { OwnInvitation } from "../reader.ts";
import { stepsAt, type Step } from "../step.ts";
import { compareRoster, type Comparison, type Decision } from "./compare.ts";
import type { Person } from "./match.ts";
import { reviewRoster, type RosterReview } from "./review.ts";

export interface RosterOptions extends JobOptions, BatchLimits, InviteOptions {
  /** Revokes the credentials, and withdraws the invitations, of those who have no row. */
  revokeMissing?: boolean;
  /** Issues or invites again where a credential was revoked, or an invitation withdrawn, by hand. */
  includeRevoked?: boolean;
  /** Goes ahead despite the plan's `obstacle`. */
  force?: boolean;
}

/** What a run has put into blocks so far. */
export interface Tally {
  decisions: Map<Person, Decision>;
  revoked: number;
  /** Their gas is to be taken back. */
  closed: OwnInvitation[];
}

export interface Round extends Comparison, RosterReview {
  history: History;
  steps: Step[];
  /** What the round's invitations get for their gas, in all. */
  funding: bigint;
  /** How many credentials and invitations it ends with nothing in their place. */
  revoking: number;
}

/** Checks the keys, and then all else of each row. Revoked rows of an export are no part of the roster. */
export function checkRoster(registry: Registry, rows: readonly RosterRow[], options: JobOptions): Promise<Person[]> {
  const numbered = rows.map((row, position) => ({ ...row, line: row.line ?? position + 1 }));
  const problems = findKeyProblems(numbered);
  if (problems.length > 0) throw new RowsError(problems);
  if (rows.length === 0) throw new InputError("bad-rows", "The roster has no rows.");
  const present = numbered.filter(({ status }) => status !== "revoked");
  return checkRows(registry, present, () => true, options);
}

export async function prepareRound(
  registry: Registry,
  identity: Identity,
  people: Person[],
  options: RosterOptions,
  tally: Tally,
): Promise<Round> {
  const history = await readHistory(registry, identity, options);
  const { head, state, count } = history;
  const comparison = compareRoster(registry.schema, people, history, options.includeRevoked);
  const { decisions, surplus, gone } = comparison;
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
      ...toInvitationDraft(registry, decision.person, decision.rowId),
    };
  });
  const open = decisions.filter((decision) => decision.action === "none" && decision.invitation).length;
  const unnamed = invitations.length + open > 0 ? unnamedEnrollers(registry, batches.enrollers) : [];
  requireRoom(registry, state.size, issues.length + replacements.length + invitations.length + open);

  const missing = new Set(options.revokeMissing ? gone : []);
  const ending = [...surplus, ...missing];
  const withdrawals = new Map(
    ending.flatMap((grant) => ("invitation" in grant ? [[grant.invitation.number, grant]] : [])),
  );
  const revocations = ending.flatMap((grant) => ("index" in grant ? grant.index : []));
  revocations.push(...(options.revokeMissing ? history.unreadable : []));
  const isRevocation = (grant: Grant): boolean => missing.has(grant);

  const terms = await inviteTerms(registry, { head, block: state.block, count }, invitations, options);
  const step = stepsAt(registry, identity, state, options);
  const note = (sent: { decision: Decision }[]): void => {
    for (const { decision } of sent) tally.decisions.set(decision.person, decision);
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
    step(
      batches.issuing<(typeof issues)[number]>(() => head),
      issues,
      (sent, receipt) => {
        note(sent);
        head.size = firstIndexIn(registry, receipt) + sent.length;
      },
    ),
    step(batches.replacing<(typeof replacements)[number]>(head), replacements, note),
    step(naming(registry, batches.enrollers), unnamed),
    step(inviting<(typeof invitations)[number]>(registry, terms, options.signal), invitations, (sent) => {
      note(sent);
      terms.number += sent.length;
      tally.closed.push(...sent.flatMap(({ decision }) => decision.replaces ?? []));
    }),
  ];
  return {
    ...comparison,
    ...reviewRoster(comparison, history, options.revokeMissing),
    history,
    steps,
    funding: terms.funding * BigInt(invitations.length),
    revoking: revocations.length + [...withdrawals.values()].filter(isRevocation).length,
  };

  function draftOf({
    person: { claims, expiry },
    holder,
    rowId,
  }: Decision & { action: "issue" | "replace" }): ReturnType<typeof toDraft> {
    return toDraft(registry, { holder, claims, expiry, rowId });
  }
}
