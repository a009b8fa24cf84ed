/** What a verifier can work out of a hidden claim from all the conditions on it together. */
import type { Claim } from "../schema/schema.ts";
import { dateToDays } from "../schema/time.ts";
import { NUMBER_LIMIT, toNumber } from "../schema/value.ts";
import { meets, operandsOf, type Condition } from "./condition.ts";

/** A holder is told when no more values than this are left. A verifier can pad a set with values that nobody has. */
export const FEW_VALUES = 1024;

/** The first and the last value of each type, as `toNumber` counts them. */
const RANGES = {
  integer: [-NUMBER_LIMIT, NUMBER_LIMIT - 1n],
  decimal: [-NUMBER_LIMIT, NUMBER_LIMIT - 1n],
  date: ["0001-01-01", "9999-12-31"].map((date) => BigInt(dateToDays(date) ?? 0)),
  boolean: [0n, 1n],
};

/**
 * How many values of a claim's type meet all of its checked conditions. It is `Infinity` for free text and addresses
 * that no condition lists, and rounded above 2^53.
 */
export function countValuesLeft(claim: Claim, conditions: Condition[]): number {
  const listing = conditions.find(({ op }) => op === "=" || op === "in");
  const listed = listing ? operandsOf(listing) : claim.values;
  if (listed) return listed.filter((value) => conditions.every((condition) => meets(claim, value, condition))).length;
  if (claim.type === "text" || claim.type === "address") return Infinity;

  let [low, high] = RANGES[claim.type];
  const excluded = new Set<bigint>();
  for (const condition of conditions) {
    const { op } = condition;
    const numbers = operandsOf(condition).map((value) => toNumber(claim, value));
    const [from, to] = [numbers[0] + BigInt(op === ">"), numbers[numbers.length - 1] - BigInt(op === "<")];
    if (op === "!=" || op === "not in") for (const number of numbers) excluded.add(number);
    if ((op === "between" || op[0] === ">") && from > low) low = from;
    if ((op === "between" || op[0] === "<") && to < high) high = to;
  }
  const gaps = [...excluded].filter((number) => low <= number && number <= high).length;
  return low > high ? 0 : Number(high - low + 1n - BigInt(gaps));
}
