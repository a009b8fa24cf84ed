import { quote } from "../errors.ts";
import { claimPosition, type Schema } from "../schema/schema.ts";
import { ageCondition, badCondition, checkCondition, COMPARISON_OPERATORS, type Condition } from "./condition.ts";

/**
 * Reads a condition such as `credits >= 120`, `credits between 0 and 60`, `country not in DE,ES` or
 * `born at least 18 years old`. Text that is empty, has a comma or has spaces at its ends goes in double quotes.
 *
 * @param now The time, in seconds, that an age is counted up to.
 */
export function parseCondition(schema: Schema, text: string, now = Date.now() / 1000): Condition {
  const { claim, rest } = splitClaim(schema, text.trim().normalize("NFC"));
  const age = /^(?:is )?at least (\d+) years?(?: old| ago)?$/i.exec(rest);
  if (age) {
    const { type } = schema.claims[claimPosition(schema, claim)];
    if (type !== "date") throw badCondition(`an age needs a date, and ${claim} is of type ${type}`);
    return ageCondition(claim, Number(age[1]), now);
  }
  const range = /^between\s+(\S+)\s+and\s+(\S+)$/i.exec(rest);
  if (range) return checkCondition(schema, { claim, op: "between", min: range[1], max: range[2] });

  const set = /^(not\s+)?in\s(.*)$/is.exec(rest);
  if (set) return checkCondition(schema, { claim, op: set[1] ? "not in" : "in", values: splitValues(set[2]) });

  const [, symbol, value] = /^([<>=!]*)(.*)$/s.exec(rest) ?? [];
  const op = COMPARISON_OPERATORS.find((operator) => operator === (symbol === "==" ? "=" : symbol));
  if (op) return checkCondition(schema, { claim, op, value: readValue(value) });
  throw badCondition(`${quote(text)} is not like "credits >= 120", "credits between 0 and 60" or "country in DE,ES"`);
}

/** A condition as text that `parseCondition` reads back. */
export function formatCondition(condition: Condition): string {
  const show = (value: string | boolean): string =>
    typeof value === "boolean" || /^[\p{L}\p{N}._+-]+$/u.test(value) ? String(value) : JSON.stringify(value);
  const start = `${condition.claim} ${condition.op}`;
  if ("values" in condition) return `${start} ${condition.values.map(show).join(",")}`;
  if (condition.op === "between") return `${start} ${show(condition.min)} and ${show(condition.max)}`;
  return `${start} ${show(condition.value)}`;
}

/** A claim's name may have spaces, so the longest name that is followed by an operator wins. */
function splitClaim(schema: Schema, text: string): { claim: string; rest: string } {
  const operator = /^(\s*[<>=!]|\s+(between|in|not|is|at)\s)/i;
  const [known] = schema.claims
    .map(({ name }) => name)
    .filter((name) => text.startsWith(name) && operator.test(text.slice(name.length)))
    .sort((a, b) => b.length - a.length);
  const claim = known ?? schema.claims[claimPosition(schema, text.split(/[\s<>=!]/, 1)[0])].name;
  return { claim, rest: text.slice(claim.length).trim() };
}

function splitValues(text: string): string[] {
  const values: string[] = [];
  const item = /(\s*"(?:[^"\\]|\\.)*"\s*|[^,]*)(,|$)/sy;
  for (let match = item.exec(text); match; match = match[2] ? item.exec(text) : null) values.push(readValue(match[1]));
  return values;
}

function readValue(text: string): string {
  const value = text.trim();
  if (value === "") throw badCondition(`a value is missing; write empty text as ""`);
  if (/^'.*'$/s.test(value)) return value.slice(1, -1);
  if (!value.startsWith('"')) return value;
  try {
    return JSON.parse(value) as string;
  } catch {
    throw badCondition(`the quotes in ${quote(value)} do not pair up`);
  }
}
