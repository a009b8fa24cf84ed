import { InputError, quote } from "../core/errors.ts";
import { claimPosition, type Claim, type ClaimType, type Schema } from "../schema/schema.ts";
import { dateAt, yearsBefore } from "../schema/time.ts";
import { parseValue, toNumber, type Value } from "../schema/value.ts";

export const COMPARISON_OPERATORS = ["=", "!=", "<", "<=", ">", ">="] as const;
export const MAX_SET_VALUES = 1024;

type Operand = NonNullable<Value>;

/** Something to be shown of a claim that stays hidden. No condition holds on an absent claim. */
export type Condition =
  | { claim: string; op: (typeof COMPARISON_OPERATORS)[number]; value: Operand }
  | { claim: string; op: "between"; min: Operand; max: Operand }
  | { claim: string; op: "in" | "not in"; values: Operand[] };

export type Operator = Condition["op"];

/** The operators that make sense for a type. Text, booleans and addresses have no order. */
export function operatorsFor(type: ClaimType): Operator[] {
  const isOrdered = type === "integer" || type === "decimal" || type === "date";
  return isOrdered ? [...COMPARISON_OPERATORS, "between", "in", "not in"] : ["=", "!=", "in", "not in"];
}

/** Checks a condition against its claim's type, and returns it with canonical values. */
export function checkCondition(schema: Schema, condition: Condition): Condition {
  const claim = schema.claims[claimPosition(schema, condition.claim)];
  const allowed = operatorsFor(claim.type);
  if (!allowed.includes(condition.op)) {
    throw badCondition(
      `${claim.name} is of type ${claim.type}, which takes ${allowed.join(", ")} but not ${condition.op}`,
    );
  }
  const operand = (value: unknown): Operand => parseValue({ ...claim, optional: undefined }, value) as Operand;
  if ("values" in condition) {
    const { length } = condition.values;
    if (length === 0 || length > MAX_SET_VALUES) {
      throw badCondition(`a set has 1 to ${MAX_SET_VALUES} values, and that of ${claim.name} has ${length}`);
    }
    return { claim: claim.name, op: condition.op, values: [...new Set(condition.values.map(operand))] };
  }
  if (condition.op !== "between") return { claim: claim.name, op: condition.op, value: operand(condition.value) };
  const [min, max] = [operand(condition.min), operand(condition.max)];
  if (toNumber(claim, min) > toNumber(claim, max)) throw badCondition(`nothing lies between ${min} and ${max}`);
  return { claim: claim.name, op: "between", min, max };
}

export function operandsOf(condition: Condition): Operand[] {
  if ("values" in condition) return condition.values;
  return condition.op === "between" ? [condition.min, condition.max] : [condition.value];
}

/**
 * Whether a condition only rules out certain spellings of free text. Whoever chooses those can pass it with any value,
 * by ruling out one that merely looks the same.
 */
export function excludesSpellings({ type, values }: Claim, op: Operator): boolean {
  return type === "text" && !values && (op === "!=" || op === "not in");
}

/** Whether a canonical value meets a checked condition. */
export function meets(claim: Claim, value: Value, condition: Condition): boolean {
  if (value === null) return false;
  const above = (operand: Operand): bigint => toNumber(claim, value) - toNumber(claim, operand);
  switch (condition.op) {
    case "=":
      return value === condition.value;
    case "!=":
      return value !== condition.value;
    case "<":
      return above(condition.value) < 0n;
    case "<=":
      return above(condition.value) <= 0n;
    case ">":
      return above(condition.value) > 0n;
    case ">=":
      return above(condition.value) >= 0n;
    case "between":
      return above(condition.min) >= 0n && above(condition.max) <= 0n;
    case "in":
      return condition.values.includes(value);
    case "not in":
      return !condition.values.includes(value);
  }
}

/**
 * "At least `years` old" as a bound on a date of birth, on the day that it is at `now` (in seconds) in a time zone.
 * Someone born on 29 February comes of age on 1 March in a year that has no such day.
 *
 * @param timeZone By default, this device's.
 */
export function ageCondition(claim: string, years: number, now: number, timeZone?: string): Condition {
  if (!Number.isInteger(years) || years < 0 || years > 200) throw badCondition(`${quote(years)} is no age in years`);
  return { claim, op: "<=", value: yearsBefore(dateAt(now, timeZone), years) };
}

export function badCondition(cause: string): InputError {
  return new InputError("bad-condition", `The condition is not valid: ${cause}.`);
}
