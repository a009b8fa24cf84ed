/** Which invitations can be renewed, and with what values. */
import { timeAt } from "../chain/connection.ts";
import { UnsatisfiedError } from "../core/errors.ts";
import { isOwnersKey, keyIndexOf, type Registry } from "../registry/registry.ts";
import { formatExpiry } from "../schema/time.ts";
import { isActive, timeOf, type Grant, type History } from "./history.ts";
import type { OwnInvitation } from "./reader.ts";
import { claimsText, Likeness } from "./roster/likeness.ts";
import { personIn } from "./row-id.ts";

/** Returns what gives the values for an invitation's renewal, and throws where its person could end with two. */
export function renewals({ schema }: Registry, history: History): (old: OwnInvitation) => Grant["statement"] {
  const { people, state, unreadable } = history;
  const latestOf = new Map(people.map(({ latest }) => [personIn(latest.statement.rowId ?? "0x"), latest]));
  const likeness = new Likeness(schema, people, timeAt(state.block));

  /** Releases up to format 2 gave a row another id under each owner, and some owners' entries cannot be read. */
  function mayHaveAnother(latest: Grant, keyIndex: number): boolean {
    const { claims } = latest.statement;
    const isTwin = (other: Grant): boolean =>
      claimsText(other.statement.claims) === claimsText(claims) ||
      likeness.compare(claims, other.statement.claims).resembles;
    const since = timeOf(latest);
    return (
      unreadable.some((index) => index > since) ||
      people.some(
        ({ latest: other, grants: [first] }) =>
          other !== latest && isActive(other) && keyIndexOfGrant(first) > keyIndex && isTwin(other),
      )
    );
  }
  const keyIndexOfGrant = (grant: Grant): number =>
    "index" in grant ? keyIndexOf(state, grant.index) : grant.invitation.keyIndex;

  return (old) => {
    const refuse = (code: "invitation-superseded" | "credential-expired", cause: string): Error =>
      new UnsatisfiedError(code, `Invitation ${old.number} cannot be renewed: ${cause}.`);
    // A redeemed invitation's credential may have been corrected since.
    const latest = latestOf.get(personIn(old.content.rowId));
    if (!latest || ("index" in latest ? old.status !== "redeemed" : latest.invitation.number !== old.number)) {
      throw refuse("invitation-superseded", "its row has had a newer invitation or a credential since");
    }
    if ("index" in latest && isActive(latest)) throw redeemedAs(old, latest.index);
    if (old.keyIndex < state.keys.findLastIndex(isOwnersKey) && mayHaveAnother(latest, old.keyIndex)) {
      throw refuse("invitation-superseded", "it is an earlier owner's, and its row may have another. Run the list");
    }
    const { claims, expiry, rowId } = latest.statement;
    if (expiry >= timeAt(state.block)) return { claims, expiry, rowId };
    throw refuse(
      "credential-expired",
      `its credential expired on ${formatExpiry(expiry)}. Run the list with a new date`,
    );
  };
}

export function redeemedAs({ number }: OwnInvitation, index: number): UnsatisfiedError {
  return new UnsatisfiedError(
    "invitation-redeemed",
    `Invitation ${number} has been redeemed, and is credential ${index}. Revoke that. You can then renew the invitation.`,
  );
}
