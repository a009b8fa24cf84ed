/** Decides what a list changes. It reads nothing and sends nothing. */
import type { Hex } from "viem";
import { timeAt } from "../../chain/connection.ts";
import type { HolderKeys } from "../../identity/card.ts";
import { withoutZeros } from "../../registry/row.ts";
import type { Schema } from "../../schema/schema.ts";
import type { Claims } from "../../schema/value.ts";
import { hasOwnCard, RowsError, type CheckedRow, type ExpiryOptions, type Statement } from "../check-rows.ts";
import { isActive, type Entry, type Grant, type History } from "../history.ts";
import type { OwnInvitation } from "../reader.ts";
import { keyHashIn } from "../row-id.ts";
import { identify, identifyKeyless, states, type Answers, type Identified } from "./identify.ts";
import { isHeldBy } from "./match.ts";

/** A row that is `skipped` gets nothing, for the `reason` that the plan gives beside it. */
export type RowChange = "new" | "changed" | "unchanged" | "skipped";

export type SkipReason = "revoked" | "expired" | "earlier-card" | "in-doubt";

type Outcome = { change: RowChange } & (
  | { action: "none"; reason?: SkipReason; invitation?: OwnInvitation }
  | { action: "issue"; rowId?: Hex; holder: HolderKeys }
  | { action: "replace"; rowId?: Hex; holder: HolderKeys; index: number }
  | { action: "invite"; rowId: Hex; replaces?: OwnInvitation }
);

/** What one row needs. `statement` is what it is to have, and `had` what it has now. */
export type Decision = Identified & Outcome & { statement: Statement; had?: Grant };

export interface CompareOptions extends Answers, ExpiryOptions {
  /** Issues or invites again where a credential was revoked, or an invitation withdrawn, by hand. */
  includeRevoked?: boolean;
}

export interface Comparison {
  decisions: Decision[];
  /** Active grants that have to end whatever the options: a link that a row has no use for, or a second grant. */
  surplus: Grant[];
  /** What has no row: all that is active, and the last of each person who was revoked by hand. */
  gone: Grant[];
  /** Those of the gone whose key is now someone else's. */
  displaced: Grant[];
}

export interface List {
  rows: CheckedRow[];
  /** Without keys a list only adds: it corrects nobody, and nobody is missing from it. */
  isKeyed: boolean;
}

export function compareList(schema: Schema, list: List, history: History, options: CompareOptions): Comparison {
  const { identified, isKeyInside } = list.isKeyed
    ? identify(schema, list.rows, history, options)
    : identifyKeyless(list.rows, history, options);
  const surplus: Grant[] = [];
  const problems: RowsError["problems"] = [];

  function decide(found: Identified): Decision {
    const { person, grants, question } = found;
    const row = { ...found.row, claims: withZerosOf(person?.latest, found.row.claims, schema) };
    const active = grants.filter(isActive);
    const credentials = active.filter((grant) => "index" in grant);
    const had =
      credentials.findLast((one) => states(row, one.statement, options) && !isOfEarlierCard(one, row)) ??
      credentials.at(-1) ??
      active.at(-1);
    const outcome = question?.answer === null ? skip("in-doubt") : outcomeOf({ ...found, row }, had);
    const keepsLink = outcome.action === "invite" || (outcome.action === "none" && outcome.reason !== "expired");
    const kept = had && ("index" in had || keepsLink) ? had : undefined;
    if (list.isKeyed) surplus.push(...active.filter((grant) => grant !== kept));
    return { ...found, ...outcome, statement: { claims: row.claims, expiry: row.expiry }, had };
  }

  function outcomeOf({ row, person, grants, question }: Identified, had: Grant | undefined): Outcome {
    const { key } = row.given;
    const earlier = (had ?? person?.latest)?.statement.rowId;
    const idFor = (key: string): Hex => history.ids.idFor(key, earlier);
    const newId = (): Hex | undefined => (key === undefined ? undefined : idFor(key));
    // Without the hash of its key, a later card or correction could not be told from a new person.
    const lacksKey = (): boolean =>
      (!isKeyInside || question !== undefined) && !history.ids.hashesOf(key ?? "").includes(keyHashIn(earlier ?? "0x"));
    const isSame = had !== undefined && states(row, had.statement, options);

    if (had && "index" in had) {
      if (!person) return isOfEarlierCard(had, row) ? skip("earlier-card") : { change: "unchanged", action: "none" };
      const holder = newHolder(row, person, had);
      if (!holder && isSame && !lacksKey()) return { change: "unchanged", action: "none" };
      const { index, content } = had;
      return { change: "changed", action: "replace", rowId: newId(), holder: holder ?? content.holder, index };
    }
    const last = grants.at(-1);
    if (!had && last && !options.includeRevoked && (last.standing === "barred" || !person)) {
      // A card that the row did not have before is the issuer's decision too, and a later one.
      const hasNewCard = person && ("index" in last ? newHolder(row, person, last) : row.holder);
      if (!hasNewCard) return skip("revoked");
    }
    if (row.noCard) problems.push({ row: row.row, message: row.noCard });
    if (row.holder) return { change: had ? "changed" : "new", action: "issue", rowId: newId(), holder: row.holder };
    if (row.expiry < timeAt(history.state.block)) return skip("expired");
    const change = had && (!isSame || lacksKey()) ? "changed" : "new";
    if (had?.isLive && change === "new") return { change: "unchanged", action: "none", invitation: had.invitation };
    return { change, action: "invite", rowId: idFor(key ?? ""), replaces: had?.invitation };
  }

  /** The card that a row names in place of an entry's holder. An address that is the holder's own names none. */
  function newHolder(row: CheckedRow, person: NonNullable<Identified["person"]>, entry: Entry): HolderKeys | undefined {
    const { address, holder, noCard } = row;
    if (address === undefined || (!hasOwnCard(row) && isHeldBy(person, entry, row))) return undefined;
    if (noCard && address !== entry.content.holder.address) problems.push({ row: row.row, message: noCard });
    const members = ["address", "encryptionKey", "commitment"] as const;
    return members.every((member) => holder?.[member] === entry.content.holder[member]) ? undefined : holder;
  }

  const decisions = identified.map(decide);
  if (problems.length > 0) throw new RowsError(problems);

  const inRows = new Set(identified.flatMap(({ grants }) => grants));
  const gone = history.people.flatMap(({ grants, latest }) =>
    (latest.standing === "barred" ? [latest] : grants.filter(isActive)).filter((grant) => !inRows.has(grant)),
  );
  const displaced = identified
    .flatMap((found) => found.displaced?.grants ?? [])
    .filter((grant) => isActive(grant) && !inRows.has(grant));
  return { decisions, surplus, gone, displaced };
}

function skip(reason: SkipReason): Outcome {
  return { change: "skipped", action: "none", reason };
}

/** A second card of one address would mean a second pseudonym. */
function isOfEarlierCard({ content }: Entry, { holder }: CheckedRow): boolean {
  return holder !== undefined && holder.commitment !== content.holder.commitment;
}

/** A row's claims, with the leading zeros put back that a spreadsheet has dropped since they were issued. */
function withZerosOf(grant: Grant | undefined, claims: Claims, schema: Schema): Claims {
  const restored = schema.claims.flatMap(({ name, type, values }) => {
    const before = grant?.statement.claims[name];
    const isDropped = type === "text" && !values && typeof before === "string" && withoutZeros(before) === claims[name];
    return isDropped ? [[name, before] as const] : [];
  });
  return { ...claims, ...Object.fromEntries(restored) };
}
