/** A round as its issuer is told of it. */
import type { Hex } from "viem";
import { timeAt } from "../../chain/connection.ts";
import type { Registry } from "../../registry/registry.ts";
import type { CredentialStatus } from "../../registry/row.ts";
import { asLastDay, formatExpiry, formatTime, isSameExpiry } from "../../schema/time.ts";
import type { Claims, Value } from "../../schema/value.ts";
import { inZoneOf, type ExpiryOptions, type Statement } from "../check-rows.ts";
import { isActive, type Grant } from "../history.ts";
import { codeOf } from "../invitation-list.ts";
import { costOf } from "../step.ts";
import type { Decision, RowChange, SkipReason } from "./compare.ts";
import type { DoubtReason } from "./doubt.ts";
import type { Question } from "./identify.ts";
import type { RosterReview } from "./review.ts";
import type { Round, Tally } from "./round.ts";

/** Each row counts once: as issued, invited, replaced, unchanged or skipped. */
export interface RosterCounts {
  /** Rows that get a credential and had none. */
  issued: number;
  /** Rows that get a link and had none, or one that has expired. */
  invited: number;
  /** Rows whose credential or link gives way to a corrected one. */
  replaced: number;
  unchanged: number;
  /** Rows that are left out: revoked or withdrawn by hand, expired before they had a link, or in doubt. */
  skipped: number;
  /** Credentials and invitations that have no row, and have not been revoked or closed. Expired ones count too. */
  missing: number;
  /** Those of the missing that are revoked or withdrawn, and any second credential of one row. */
  revoked: number;
}

/** The open invitation of one row. `code` is a secret: `invitationLink` makes the link of it. */
export interface RosterLink {
  /** The row's `line` if it has one, and otherwise its position from 1. */
  row: number;
  key: string;
  /** Its invitation's. Numbers are given in random order. */
  number: number;
  code: string;
  deadline: string;
  /** This run made it. */
  isNew: boolean;
}

interface Values {
  claims: Claims;
  expires: string | null;
}

/** What the registry has for someone. An invitation has no index. */
interface Known extends Values {
  index?: number;
  status: CredentialStatus;
}

export interface RosterPlan extends RosterCounts, RosterReview {
  rows: {
    row: number;
    key: string;
    change: RowChange;
    action: Decision["action"];
    /** Why it is skipped. */
    reason?: SkipReason;
    /** What a changed row changes: claims, `expires` and `holder`. With none, only its key is new. */
    changes?: { name: string; before: Value; after: Value }[];
  }[];
  /** Rows that may be another person than their key says. Answer with the options `samePerson` and `newPerson`. */
  questions: {
    row: number;
    key: string;
    reason: DoubtReason;
    before: Known;
    after: Values;
    answer: Question["answer"];
  }[];
  /** Everyone who has no row and whom this issuer can read, until a roster has revoked them. */
  gone: (Known & { action: "none" | "revoke" })[];
  /** It revokes or corrects a credential. Either makes every prepared answer stale, though a verifier may allow a grace for corrections. */
  endsAnswers: boolean;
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

export async function planOf(registry: Registry, round: Round, given: ExpiryOptions): Promise<RosterPlan> {
  const options = inZoneOf(registry, given);
  const { decisions, warnings, obstacle, funding, history } = round;
  const knownAs = (grant: Grant): Known => {
    const isExpired = grant.statement.expiry < timeAt(history.state.block);
    const status = isActive(grant) ? (isExpired ? "expired" : "valid") : "revoked";
    return { ...("index" in grant && { index: grant.index }), ...valuesOf(grant.statement, options), status };
  };
  const placeOf = ({ row }: Decision): { row: number; key: string } => ({ row: row.row, key: row.given.key ?? "" });
  return {
    ...countRows(decisions, round, round.revoking),
    warnings,
    obstacle,
    rows: decisions.map((decision) => ({
      ...placeOf(decision),
      change: decision.change,
      action: decision.action,
      ...(decision.action === "none" && decision.reason && { reason: decision.reason }),
      ...(decision.change === "changed" && { changes: changesOf(decision, options) }),
    })),
    questions: decisions.flatMap((decision) => {
      if (!decision.question) return [];
      const { person, reason, answer } = decision.question;
      const after = valuesOf(decision.statement, options);
      return { ...placeOf(decision), reason, before: knownAs(person.latest), after, answer };
    }),
    gone: round.gone.map((grant) => ({ ...knownAs(grant), action: round.leaving.has(grant) ? "revoke" : "none" })),
    endsAnswers: round.endsAnswers,
    links: linksOf(registry, round),
    funding,
    ...(await costOf(registry, round.steps, funding)),
  };
}

export function countRows(decisions: Decision[], { gone, history, isKeyed }: Round, revoked: number): RosterCounts {
  const missing = isKeyed ? gone.filter(isActive).length + history.unreadable.length : 0;
  const counts = { issued: 0, invited: 0, replaced: 0, revoked, unchanged: 0, missing, skipped: 0 };
  for (const { action, change } of decisions) {
    if (action === "none") counts[change === "skipped" ? "skipped" : "unchanged"]++;
    else if (action === "issue") counts.issued++;
    else counts[change === "changed" ? "replaced" : "invited"]++;
  }
  return counts;
}

export function linksOf(registry: Registry, { decisions }: Round, sent?: Tally["decisions"]): RosterLink[] {
  return decisions.flatMap((decision) => {
    if (decision.action !== "none" || !decision.invitation) return [];
    const { row, invitation } = decision;
    const link = {
      number: invitation.number,
      code: codeOf(registry, invitation),
      deadline: formatTime(invitation.deadline),
    };
    return { row: row.row, key: row.given.key ?? "", ...link, isNew: sent?.has(row) ?? false };
  });
}

function valuesOf({ claims, expiry }: Statement, { timeZone = "UTC" }: ExpiryOptions): Values {
  const expires = formatExpiry(expiry);
  return { claims, expires: expires && asLastDay(expires, timeZone) };
}

function changesOf(decision: Decision, options: ExpiryOptions): RosterPlan["rows"][number]["changes"] {
  const { had, row, statement } = decision;
  if (!had) return [];
  const [before, after] = [valuesOf(had.statement, options), valuesOf(statement, options)];
  const changes = Object.keys(after.claims)
    .map((name) => ({ name, before: before.claims[name], after: after.claims[name] }))
    .filter((change) => change.before !== change.after);
  if (!isSameExpiry(had.statement.expiry, row.given.expires, options.timeZone)) {
    changes.push({ name: "expires", before: before.expires, after: after.expires });
  }
  const holder = "index" in had ? had.content.holder : undefined;
  if ("holder" in decision && decision.holder !== holder) {
    changes.push({ name: "holder", before: holder?.address ?? null, after: decision.holder.address });
  }
  return changes;
}
