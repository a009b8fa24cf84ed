/** What an issuer has to know of a comparison before anything is sent. */
import { timeAt } from "../../chain/connection.ts";
import { aboutRows, listSome, quote, UnsatisfiedError } from "../../core/errors.ts";
import type { Schema } from "../../schema/schema.ts";
import { NEVER } from "../../schema/time.ts";
import { statementText, type ListRow, type Statement } from "../check-rows.ts";
import type { History } from "../history.ts";
import type { Comparison, Decision, SkipReason } from "./compare.ts";
import { holdings } from "./match.ts";

export interface RosterReview {
  warnings: string[];
  /**
   * Why the roster is refused. `force` overrides that if it looks like the wrong file or the wrong key column, but not
   * while a question has no answer.
   */
  obstacle: UnsatisfiedError | null;
}

export function reviewRoster(
  schema: Schema,
  comparison: Comparison,
  history: History,
  revokeMissing = false,
): RosterReview {
  const { decisions, gone } = comparison;
  const { people, unreadable } = history;
  const live = people.flatMap(({ grants }) => grants).filter(({ isLive }) => isLive).length + unreadable.length;
  const leaving = gone.filter(({ isLive }) => isLive);
  const missing = leaving.length + unreadable.length;
  const added = decisions.filter(({ change, question }) => change === "new" && !question);
  const goneTexts = new Set(leaving.map(({ statement }) => statementText(statement)));
  const twins = revokeMissing ? [] : added.filter(({ statement }) => goneTexts.has(statementText(statement)));
  const inDoubt = skippedFor("in-doubt", decisions);
  const rekeyed = inDoubt.filter(
    ({ had, statement }) => had && statementText(had.statement) === statementText(statement),
  );
  const losses = findLosses(schema, decisions);

  const warnings = [
    about(twins, "New, with the very values of someone who is gone. If only the key changed, revoke the missing too."),
    about(
      decisions.filter(({ isBlind, action }) => isBlind && action === "replace"),
      "No claim tells people apart, so only the key says that this is a correction. Check that it is the same person.",
    ),
    ...losses.map(({ name, losers }) =>
      about(losers, name === "expires" ? "The expiry is erased, so it never expires." : `${quote(name)} is erased.`),
    ),
    aboutExpired(decisions, history),
    about(skippedFor("expired", decisions), "The expiry has already passed, so there is no link."),
    about(
      skippedFor("revoked", decisions),
      "Left out, because the credential was revoked or the invitation withdrawn by hand.",
    ),
  ].flat();

  const refuse = (code: ConstructorParameters<typeof UnsatisfiedError>[0], message: string): RosterReview => ({
    warnings,
    obstacle: new UnsatisfiedError(code, message),
  });
  if (inDoubt.length > 0) {
    const [question] = about(
      inDoubt,
      "Is this the same person as before, or someone new? Nothing is sent until you say.",
    );
    if (rekeyed.length < 2 || 2 * rekeyed.length <= live) return refuse("rows-in-doubt", question);
    const hint = "Most rows have a new key but the very values of someone in the registry.";
    return refuse("would-double", `${question} ${hint} Use the same key column as before, unless it counts the rows.`);
  }
  // One `force` overrides them all, so it has to be told of them all.
  const erased = losses.filter(({ isWhole }) => isWhole).map(({ name, losers }) => `${quote(name)} (${losers.length})`);
  const causes = [
    revokeMissing &&
      2 * missing > live &&
      ([
        "revokes-most",
        `This would revoke ${missing} of the registry's ${live} credentials and open invitations. Check that it is ` +
          "the whole list, with the same key column.",
      ] as const),
    2 * twins.length > live &&
      ([
        "would-double",
        `${twins.length} rows have a new key but the very values of someone in the registry, who would then have two ` +
          "credentials. Use the same key column as before.",
      ] as const),
    !revokeMissing &&
      unreadable.length > 0 &&
      decisions.some(({ change }) => change === "new") &&
      ([
        "would-double",
        `You cannot read ${unreadable.length} of the registry's credentials, such as an earlier owner's, so a row that ` +
          "looks new may have one already. Revoke the missing along with this run, or ask that owner for the records.",
      ] as const),
    erased.length > 0 &&
      ([
        "erases-values",
        `This would erase values that people have now: ${listSome(erased)}. Check that no column is missing from the ` +
          "file, renamed or emptied.",
      ] as const),
  ].filter((cause) => cause !== false);
  if (causes.length === 0) return { warnings, obstacle: null };
  return refuse(causes[0][0], causes.map(([, message]) => message).join(" "));
}

/** The warnings for rows with no key, among which a correction looks like a second credential. */
export function reviewKeyless({ decisions, gone }: Comparison, history: History): RosterReview {
  const added = decisions.filter(({ action }) => action === "issue");
  const others = new Set(gone.filter(({ isLive }) => isLive));
  const heldBy = holdings(history.people.filter(({ latest }) => others.has(latest)));
  const seconds = added.flatMap((decision) => {
    for (const { entry } of heldBy(decision.row, "any")) if (others.has(entry)) return { ...decision, had: entry };
    return [];
  });
  const earlier = skippedFor("earlier-card", decisions);
  const entries = (found: Decision[]): string =>
    `entry ${listSome([...new Set(found.flatMap(({ had }) => (had && "index" in had ? had.index : [])))])}`;
  const unreadable = history.unreadable.length + history.unreadableRevoked;

  const warnings = [
    about(
      seconds,
      `The holder already has another credential (${entries(seconds)}), and both would be valid. For a correction, ` +
        "replace that one instead, or use a key column.",
    ),
    about(
      earlier,
      `Left out. It was issued to an earlier card of this address (${entries(earlier)}), and the new card cannot use ` +
        "it. Replace that entry, and give the new card.",
    ),
    about(skippedFor("revoked", decisions), "Left out, because the credential was revoked."),
    aboutExpired(decisions, history),
    unreadable > 0 && added.length > 0
      ? `You cannot read ${unreadable} of the registry's entries, such as an earlier owner's, so no row was compared ` +
        "with them. Whoever has one would get a second credential, and whoever had one revoked would get it back."
      : [],
  ].flat();
  return { warnings, obstacle: null };
}

/** The rows that are given something which has expired already. */
export function expiredAmong(decisions: Decision[], { state }: History): Decision[] {
  return decisions.filter(({ action, statement }) => action !== "none" && statement.expiry < timeAt(state.block));
}

/** For each claim and for the expiry, who would lose their value. It is `isWhole` if that looks like a lost column. */
function findLosses(
  { claims }: Schema,
  decisions: Decision[],
): { name: string; losers: Decision[]; isWhole: boolean }[] {
  return [...claims.map(({ name }) => name), "expires"].flatMap((name) => {
    const has = (statement: Statement): boolean =>
      name === "expires" ? statement.expiry !== NEVER : statement.claims[name] !== null;
    const having = decisions.filter(({ had }) => had && has(had.statement));
    const losers = having.filter(({ action, statement }) => action !== "none" && !has(statement));
    const isMost = losers.length > 1 && 2 * losers.length > having.length;
    // A list from before a claim was added says nothing of it, which is not the same as leaving it empty.
    const isAdded = claims.some((claim) => claim.name === name && claim.added);
    const isSilent = (row: ListRow): boolean =>
      row.noColumnFor?.includes(name) || (isAdded && !Object.hasOwn(row.claims, name));
    const isWhole = isMost || losers.some(({ row }) => isSilent(row.given));
    return losers.length > 0 ? { name, losers, isWhole } : [];
  });
}

function aboutExpired(decisions: Decision[], history: History): string[] {
  return about(expiredAmong(decisions, history), "The expiry has already passed.");
}

function skippedFor(reason: SkipReason, decisions: Decision[]): Decision[] {
  return decisions.filter((decision) => decision.action === "none" && decision.reason === reason);
}

function about(decisions: Decision[], text: string): string[] {
  const rows = decisions.map(({ row }) => row.row);
  return rows.length === 0 ? [] : [aboutRows(rows, text)];
}
