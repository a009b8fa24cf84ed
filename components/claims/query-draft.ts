import { InputError } from "../../credentials-src/core/index.ts";
import type { Condition, CredentialOptions, Operator } from "../../credentials-src/request/index.ts";
import { claimLabel } from "./words.ts";

/** A condition as it stands in a form. `value` also holds a range's start, a set's values and an age's years. */
export interface ConditionDraft {
  claim: string;
  op: Operator | "age";
  value: string;
  max: string;
  /** For a claim that lists its values, those that were picked. */
  chosen?: string[];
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

/** What was typed goes to the library as text, so that the page reads quotes, lists and ages as the command does. */
function toCondition({ claim, op, chosen, ...typed }: ConditionDraft): Condition | string {
  const [value, max] = [typed.value.trim(), typed.max.trim()];
  const refuse = (need: string): Error =>
    new InputError("bad-condition", `The condition on ${claimLabel(claim)} needs ${need}.`);
  if (chosen?.length && (op === "in" || op === "not in")) return { claim, op, values: chosen };
  if (chosen?.length && (op === "=" || op === "!=")) return { claim, op, value: chosen[0] };
  if (value === "" || (op === "between" && max === "")) throw refuse("a value");
  if (op === "between") return { claim, op, min: value, max };
  if (op === "age" && !/^\d+$/.test(value)) throw refuse("a whole number of years");
  return op === "age" ? `${claim} at least ${value} years old` : `${claim} ${op} ${value.replace(/,$/, "")}`;
}
