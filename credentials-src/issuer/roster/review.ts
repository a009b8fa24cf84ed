/** What an issuer has to know of a comparison before anything is sent. */
import { timeAt } from "../../chain/connection.ts";
import { aboutRows, UnsatisfiedError } from "../../core/errors.ts";
import { statementText } from "../check-rows.ts";
import type { History } from "../history.ts";
import type { Comparison } from "./compare.ts";

export interface RosterReview {
  warnings: string[];
  /** Why the roster is refused unless `force` is set: it looks like the wrong file or the wrong key column. */
  obstacle: UnsatisfiedError | null;
}

export function reviewRoster({ decisions, gone }: Comparison, history: History, revokeMissing = false): RosterReview {
  const { grants, unreadable, state } = history;
  const live = grants.filter(({ isLive }) => isLive).length + unreadable.length;
  const missing = gone.length + unreadable.length;
  const added = decisions.filter(({ change }) => change === "new");
  const goneTexts = new Set(gone.map(({ statement }) => statementText(statement)));
  const twins = revokeMissing ? [] : added.filter(({ person }) => goneTexts.has(statementText(person)));
  const expired = decisions.filter(({ action, person }) => action !== "none" && person.expiry < timeAt(state.block));
  const skipped = decisions.filter(({ change }) => change === "skipped");

  const warnings = [
    about(twins, "New, with the very values of someone who is gone. If only the key changed, revoke the missing too."),
    about(expired, "The expiry has already passed."),
    about(skipped, "Left out, because the credential was revoked or the invitation withdrawn by hand."),
  ].flat();

  let obstacle: UnsatisfiedError | null = null;
  if (revokeMissing && 2 * missing > live) {
    const message = `This would revoke ${missing} of the registry's ${live} credentials and open invitations.`;
    obstacle = new UnsatisfiedError(
      "revokes-most",
      `${message} Check that it is the whole list, with the same key column.`,
    );
  } else if (2 * twins.length > live) {
    obstacle = new UnsatisfiedError(
      "would-double",
      `${twins.length} rows have a new key but the very values of someone in the registry, who would then have two ` +
        "credentials. Use the same key column as before.",
    );
  } else if (!revokeMissing && unreadable.length > 0 && added.length > 0) {
    obstacle = new UnsatisfiedError(
      "would-double",
      `You cannot read ${unreadable.length} of the registry's credentials, such as an earlier owner's, so a row that ` +
        "looks new may have one already. Revoke the missing along with this run, or ask that owner for the records.",
    );
  }
  return { warnings, obstacle };
}

function about(decisions: Comparison["decisions"], text: string): string[] {
  const rows = decisions.map(({ person }) => person.row);
  return rows.length === 0 ? [] : [aboutRows(rows, text)];
}
