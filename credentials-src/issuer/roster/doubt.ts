/** Which rows cannot be trusted to be the person whom their key names, and who each of them may be. */
import type { CheckedRow } from "../check-rows.ts";
import { isActive, type Person } from "../history.ts";
import { claimsText, type Likeness, type Verdict } from "./likeness.ts";

/**
 * - `other-values`: the row keeps too little of the person who had its key.
 * - `other-key`: it resembles someone who had another key.
 * - `taken-values`: it has a name or a date that another person had, or another row has its own.
 */
export type DoubtReason = "other-values" | "other-key" | "taken-values";

/** No person is offered to two rows. A row in doubt that is left with nobody to be is someone new. */
export type Doubts = Map<CheckedRow, { person: Person; reason: DoubtReason } | undefined>;

/**
 * @param owners For each row that has one, the person whom its key or its card names.
 * @param sure The rows whose card shows who they are.
 */
export function findDoubts(
  rows: CheckedRow[],
  owners: Map<CheckedRow, Person>,
  sure: Set<CheckedRow>,
  likeness: Likeness,
): Doubts {
  const claimsOf = ({ latest }: Person): CheckedRow["claims"] => latest.statement.claims;
  const rowOf = new Map([...owners].map(([row, person]) => [person, row]));
  const isAsItWas = (row: CheckedRow): boolean => {
    const owner = owners.get(row);
    return owner !== undefined && claimsText(claimsOf(owner)) === claimsText(row.claims);
  };
  const open = new Map<CheckedRow, Verdict | undefined>();
  for (const row of rows) {
    const owner = owners.get(row);
    if (!sure.has(row) && !isAsItWas(row)) open.set(row, owner && likeness.compare(claimsOf(owner), row.claims));
  }

  const doubtful = new Set<CheckedRow>();
  const offers: { row: CheckedRow; person: Person; score: number; reason: DoubtReason }[] = [];
  for (const [row, own] of open) {
    const owner = owners.get(row);
    if (owner && own) {
      if (!own.isCorrection) doubtful.add(row);
      // On a tie, the key decides.
      offers.push({
        row,
        person: owner,
        score: own.score + 0.5,
        reason: own.isCorrection ? "taken-values" : "other-values",
      });
    }
    for (const trait of likeness.traitsOf(row.claims)) {
      const sharers = likeness.having(trait);
      for (const person of owner && sharers.includes(owner) ? [] : sharers) {
        const theirRow = rowOf.get(person);
        const theirs = theirRow && open.get(theirRow);
        if (theirRow && (!theirs || likeness.traitsOf(theirRow.claims).some(({ id }) => id === trait.id))) continue;
        // A leaver's birthday or surname may be another's by chance, and a code may be a locker's.
        const isTaken = isActive(person.latest) && (trait.kind === "name" || (theirRow && trait.kind !== "code"));
        if (own && isTaken) doubtful.add(row);
        const { score, resembles } = likeness.compare(claimsOf(person), row.claims);
        if (!resembles) continue;
        offers.push({ row, person, score, reason: "other-key" });
        if (score <= (own?.score ?? 0) || (theirs?.isCorrection && score <= theirs.score)) continue;
        doubtful.add(row);
        if (theirRow) doubtful.add(theirRow);
      }
    }
  }

  const doubts: Doubts = new Map([...doubtful].map((row) => [row, undefined]));
  const settled = new Set([...owners].flatMap(([row, person]) => (doubtful.has(row) ? [] : person)));
  for (const { row, person, reason } of offers.sort((a, b) => b.score - a.score)) {
    if (!doubtful.has(row) || doubts.get(row) || settled.has(person)) continue;
    doubts.set(row, { person, reason });
    settled.add(person);
  }
  return doubts;
}
