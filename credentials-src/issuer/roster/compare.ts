/** Decides what a roster changes. It reads nothing and sends nothing. */
import type { Hex } from "viem";
import type { HolderKeys } from "../../identity/card.ts";
import type { Schema } from "../../schema/schema.ts";
import { hasOwnCard, RowsError, statementText } from "../check-rows.ts";
import type { Grant, History } from "../history.ts";
import type { OwnInvitation } from "../reader.ts";
import { matchRows, type Person } from "./match.ts";

/** `skipped` is a row whose credential was revoked, or whose invitation was withdrawn, by hand. */
export type RowChange = "new" | "changed" | "unchanged" | "skipped";

/** What one row needs. */
export type Decision = { person: Person; change: RowChange } & (
  | { action: "none"; invitation?: OwnInvitation }
  | { action: "issue"; rowId: Hex; holder: HolderKeys }
  | { action: "replace"; rowId: Hex; holder: HolderKeys; index: number }
  | { action: "invite"; rowId: Hex; replaces?: OwnInvitation }
);

export interface Comparison {
  decisions: Decision[];
  /** Active grants that have to end whatever the options: an invitation whose row gained a card, or a second grant. */
  surplus: Grant[];
  /** Live grants that no row has. */
  gone: Grant[];
}

export function compareRoster(schema: Schema, people: Person[], history: History, includeRevoked = false): Comparison {
  const { grantsOf, unmatched, isKeyInside } = matchRows(schema, people, history);
  const surplus: Grant[] = [];
  const problems: RowsError["problems"] = [];

  function decide(person: Person, grants: Grant[]): Decision {
    const [ownId] = history.idsOf(person.given.key);
    const isSame = (grant: Grant): boolean => statementText(grant.statement) === statementText(person);
    const active = grants.filter(({ standing }) => standing === "active");
    const credentials = active.filter((grant) => "index" in grant);
    const credential = credentials.findLast(isSame) ?? credentials.at(-1);
    const invitation = credential || person.address ? undefined : active.findLast((grant) => "invitation" in grant);
    surplus.push(...active.filter((grant) => grant !== credential && grant !== invitation));

    if (credential) {
      const { index, content } = credential;
      const holder = newHolder(person, content);
      // Without the hash of its key, a later card or correction could not be told from a new person.
      const lacksKey =
        !isKeyInside &&
        (!content.rowId || (hasOwnCard(person) && !history.idsOf(person.given.key).includes(content.rowId)));
      if (!holder && !lacksKey && isSame(credential)) return { person, change: "unchanged", action: "none" };
      const rowId = lacksKey ? ownId : (content.rowId ?? ownId);
      return { person, change: "changed", action: "replace", rowId, holder: holder ?? content.holder, index };
    }
    if (invitation && "invitation" in invitation) {
      const { rowId } = invitation.invitation.content;
      const change = isSame(invitation) ? "new" : "changed";
      if (change === "changed" || !invitation.isLive)
        return { person, change, action: "invite", rowId, replaces: invitation.invitation };
      return { person, change: "unchanged", action: "none", invitation: invitation.invitation };
    }

    const last = grants.at(-1);
    if (last?.standing === "barred" && active.length === 0 && !includeRevoked) {
      // A card that the row did not have before is the issuer's decision too, and a later one.
      const hasNewCard = "index" in last ? newHolder(person, last.content) : person.holder;
      if (!hasNewCard) return { person, change: "skipped", action: "none" };
    }
    if (person.noCard) problems.push({ row: person.row, message: person.noCard });
    if (!person.holder) return { person, change: "new", action: "invite", rowId: ownId };
    return {
      person,
      change: active.length > 0 ? "changed" : "new",
      action: "issue",
      rowId: ownId,
      holder: person.holder,
    };
  }

  /** The card that a row names in place of a credential's holder. An address that is the holder's own names none. */
  function newHolder(person: Person, content: { holder: HolderKeys }): HolderKeys | undefined {
    const { address, holder, noCard } = person;
    if (address === undefined || (!hasOwnCard(person) && address === content.holder.address)) return undefined;
    if (noCard) problems.push({ row: person.row, message: noCard });
    const members = ["address", "encryptionKey", "commitment"] as const;
    return members.every((member) => holder?.[member] === content.holder[member]) ? undefined : holder;
  }

  const decisions = [...grantsOf].map(([person, grants]) => decide(person, grants));
  if (problems.length > 0) throw new RowsError(problems);
  return { decisions, surplus, gone: unmatched.filter(({ isLive }) => isLive) };
}
