/** A roster's plan as lines of text. */
import { formatAmount } from "../credentials-src/chain/index.ts";
import { jsonText, visible } from "../credentials-src/core/index.ts";
import type { RosterCounts, RosterPlan } from "../credentials-src/index.ts";
import { describeClaims, describeValue, shellWord } from "./describe.ts";

const REASONS: Record<RosterPlan["questions"][number]["reason"], string> = {
  "other-values": "has little in common with the person who had that key.",
  "other-key": "looks like someone who had another key.",
  "taken-values": "seems to have swapped values with another row.",
};

export const ENDS_ANSWERS =
  "A correction or a revocation ends every answer that any holder has prepared. One who is offline cannot make another.";

const NO_GAS = "The links carry no gas, so a holder needs a payer or funds of their own. --funding gives links gas.";

export function describeCost({ transactions, cost, funding, invited, endsAnswers }: RosterPlan): string {
  if (transactions === 0) return "There is nothing to send.";
  const unfunded = invited > 0 ? ` ${NO_GAS}` : "";
  const share =
    funding > 0n ? ` Of that, ${formatAmount(funding)} is the links' gas, and what they leave comes back.` : unfunded;
  return `Transactions: ${transactions}. They cost about ${formatAmount(cost)} of the chain's currency.${share}${endsAnswers ? ` ${ENDS_ANSWERS}` : ""}`;
}

/** The rows that get something, or only those that had something else, and everyone who is gone. */
export function describeChanges({ rows, gone }: RosterPlan, which: "all" | "changed"): string[] {
  const listed = rows.filter(({ action, change }) => action !== "none" && (which === "all" || change === which));
  return [
    ...listed.map(({ row, key, change, action, changes }) => {
      const values = changes?.map(({ name, before, after }) => {
        const [from, to] = [before, after].map((value) => describeCell(name, value));
        return `${visible(name)}: ${from} -> ${to}`;
      });
      const details = values ? `. ${values.join(", ") || "Only its key is new"}` : "";
      return `Row ${row} ${jsonText(key)}: ${change}, to ${action}${details}`;
    }),
    ...gone.map(({ index, claims, status, action }) => {
      const state = action === "revoke" ? `${status}, to revoke` : status;
      return `Gone: ${index === undefined ? "invitation" : `#${index}`}  ${describeClaims(claims)}  (${state})`;
    }),
  ];
}

/** Each question that has no answer, with old and new side by side. */
export function describeQuestions({ questions }: RosterPlan): string[] {
  return questions.flatMap(({ row, key, reason, before, after, answer }) => {
    if (answer !== null) return [];
    const [old, now] = [before, after].map(({ claims, expires }): Record<string, string | boolean | null> => ({
      ...claims,
      expires,
    }));
    const table = [
      ["", before.status === "valid" ? "until now" : `until now (${before.status})`, "in the file"],
      ...Object.keys(now).map((name) => [visible(name), describeCell(name, old[name]), describeCell(name, now[name])]),
    ];
    const widths = [0, 1].map((column) => Math.min(Math.max(...table.map((cells) => cells[column].length)), 40));
    return [
      `Row ${row}, with the key ${jsonText(key)}, ${REASONS[reason]}`,
      ...table.map((cells) => `    ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("   ")}`),
      `  The same person: --same-person ${shellWord(key)}`,
      `  Someone new:     --new-person ${shellWord(key)}   (whoever had this key, and is in no other row, is revoked)`,
    ];
  });
}

export function describeCounts({
  issued,
  invited,
  replaced,
  revoked,
  unchanged,
  missing,
  skipped,
}: RosterCounts): string {
  const counts = `Issued: ${issued}. Invited: ${invited}. Replaced: ${replaced}. Unchanged: ${unchanged}.`;
  return `${counts} Missing from the file: ${missing}. Revoked: ${revoked}${replaced > 0 ? ", besides what was replaced" : ""}.${skipped > 0 ? ` Left out: ${skipped}.` : ""}`;
}

function describeCell(name: string, value: string | boolean | null): string {
  return name === "expires" && value === null ? "never" : describeValue(value);
}
