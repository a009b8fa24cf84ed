import { InputError } from "../../credentials-src/errors.ts";
import type { Condition, Operator } from "../../credentials-src/request/condition.ts";
import type { CredentialOptions } from "../../credentials-src/request/create.ts";
import { claimLabel } from "./words.ts";

/** A condition as it stands in a form. `value` also holds a range's start, a set's values and an age's years. */
export interface ConditionDraft {
  claim: string;
  op: Operator | "age";
  value: string;
  max: string;
}

/** What is to be shown of one credential. */
export interface QueryDraft {
  reveal: string[];
  conditions: ConditionDraft[];
}

export const EMPTY_QUERY: QueryDraft = { reveal: [], conditions: [] };

export function toCredentialOptions(registry: string, { reveal, conditions }: QueryDraft): CredentialOptions {
  return { registry, reveal, where: conditions.map(toCondition) };
}

function toCondition({ claim, op, ...typed }: ConditionDraft): Condition | string {
  const [value, max] = [typed.value.trim(), typed.max.trim()];
  const refuse = (need: string): Error =>
    new InputError("bad-condition", `The condition on ${claimLabel(claim)} needs ${need}.`);
  if (value === "" || (op === "between" && max === "")) throw refuse("a value");
  if (op === "age") {
    if (!/^\d+$/.test(value)) throw refuse("a whole number of years");
    // As text, so that the library counts the years by the chain's clock.
    return `${claim} at least ${value} years old`;
  }
  if (op === "between") return { claim, op, min: value, max };
  if (op !== "in" && op !== "not in") return { claim, op, value };
  const values = value.split(value.includes("\n") ? "\n" : ",").map((item) => item.trim());
  return { claim, op, values: values.filter(Boolean) };
}
