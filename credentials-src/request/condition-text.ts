import { quote } from "../core/errors.ts";
import { claimPosition, type Schema } from "../schema/schema.ts";
import { jsonText, visible } from "../core/text.ts";
import { ageCondition, badCondition, checkCondition, COMPARISON_OPERATORS, operandsOf } from "./condition.ts";
import type { Condition } from "./condition.ts";
import { readOperand, readOperands, type Operand } from "./operands.ts";

export interface ConditionOptions {
  /** Where the day that an age is counted up to is taken, such as `"America/Los_Angeles"`. By default, here. */
  timeZone?: string;
  /** Is told of a value that was accepted but may not be what was meant. The default is `console.warn`. */
  onWarning?: (message: string) => void;
}

/** A value that needs no quotes. */
const WORD = /^[\p{L}\p{N}._+-]+$/u;
/** A bare value that can hardly be a list, a remark or a word for no value at all. */
const ONE_VALUE =
  /^(?!(?:null|none|undefined)$)[\p{L}\p{M}\p{N}+-](?:[\p{L}\p{M}\p{N}._+@'’-]*[\p{L}\p{M}\p{N}+-])?$/iu;
const LISTED_VALUES = 20;

/**
 * Reads a condition such as `credits >= 120`, `credits between 0 and 60`, `country not in DE,ES` or
 * `born at least 18 years old`. Text that is more than one word goes in double quotes. Without them it is refused if
 * it looks like a list or a further condition, and otherwise taken with a warning.
 *
 * @param now The time, in seconds, that an age is counted up to.
 */
export function parseCondition(
  schema: Schema,
  text: string,
  now = Date.now() / 1000,
  options: ConditionOptions = {},
): Condition {
  const { claim, rest } = splitClaim(schema, text.trim().normalize("NFC"));
  const age = /^(?:is )?at least (\d+) years?(?: old| ago)?$/i.exec(rest);
  if (age) {
    const { type } = schema.claims[claimPosition(schema, claim)];
    if (type !== "date") throw badCondition(`an age needs a date, and ${claim} is of type ${type}`);
    return ageCondition(claim, Number(age[1]), now, options.timeZone);
  }
  const range = /^between\s+(\S+)\s+and\s+(\S+)$/i.exec(rest);
  if (range) return checkCondition(schema, { claim, op: "between", min: range[1], max: range[2] });

  const accept = (condition: Condition, operands: Operand[]): Condition => {
    const unsure = operands.filter(({ text, isQuoted }) => !isQuoted && !ONE_VALUE.test(text));
    return acceptCondition(schema, condition, options, unsure);
  };
  const set = /^(not\s+)?in(?=[\s([{])(.*)$/is.exec(rest);
  if (set) {
    const operands = readOperands(schema, set[2]);
    return accept({ claim, op: set[1] ? "not in" : "in", values: operands.map(({ text }) => text) }, operands);
  }

  const [, symbol, value] = /^([<>=!]*)(.*)$/s.exec(rest) ?? [];
  const op = COMPARISON_OPERATORS.find((operator) => operator === (symbol === "==" ? "=" : symbol));
  if (!op) {
    throw badCondition(`${quote(text)} is not like "credits >= 120", "credits between 0 and 60" or "country in DE,ES"`);
  }
  const operand = readOperand(schema, value);
  return accept({ claim, op, value: operand.text }, [operand]);
}

/** Checks a condition that a verifier has just written, and warns of text that a credential may not have as it is. */
export function acceptCondition(
  schema: Schema,
  given: Condition,
  { onWarning = console.warn }: ConditionOptions,
  unquoted: Operand[] = [],
): Condition {
  const condition = checkCondition(schema, given);
  const { name, type, values } = schema.claims[claimPosition(schema, condition.claim)];
  if (type !== "text" || values) return condition;
  const warn = (texts: string[], doubt: string): void => {
    const more = texts.length > 1 ? `, like ${texts.length - 1} more of its values,` : "";
    if (texts.length > 0) onWarning(`In the condition on ${name}, ${quote(texts[0])}${more} ${doubt}.`);
  };
  warn(
    unquoted.map(({ text }) => text),
    "is read as one value, exactly as it stands. If that is meant, put it in double quotes",
  );
  warn(
    operandsOf(condition).flatMap((text) => (visible(String(text)) === text ? [] : String(text))),
    "has an invisible character, a loose space or a letter that passes for another. Text is compared exactly",
  );
  return condition;
}

/** A condition as text that `parseCondition` reads back. Characters that could mislead a reader are escaped. */
export function formatCondition(condition: Condition): string {
  return writeCondition(condition, jsonText);
}

/** A condition for people to read. A long set is cut short, and says so. */
export function describeCondition(given: Condition): string {
  const condition = { ...given, claim: visible(given.claim) };
  if (!("values" in condition) || condition.values.length <= LISTED_VALUES) return formatCondition(condition);
  const more = condition.values.length - LISTED_VALUES;
  return `${formatCondition({ ...condition, values: condition.values.slice(0, LISTED_VALUES) })},… and ${more} more`;
}

/** @param toQuoted Writes text in double quotes. A word goes without them, unless that would escape any of it. */
export function writeCondition(condition: Condition, toQuoted: (text: string) => string): string {
  const values = operandsOf(condition).map((value) => {
    const [bare, quoted] = [String(value), toQuoted(String(value))];
    return WORD.test(bare) && quoted === `"${bare}"` ? bare : quoted;
  });
  return `${condition.claim} ${condition.op} ${values.join(condition.op === "between" ? " and " : ",")}`;
}

/** A claim's name may have spaces, so the longest name that is followed by an operator wins. */
function splitClaim(schema: Schema, text: string): { claim: string; rest: string } {
  const operator = /^(\s*[<>=!]|\s+(between|in|not|is|at)[\s([{])/i;
  const [known] = schema.claims
    .map(({ name }) => name)
    .filter((name) => text.startsWith(name) && operator.test(text.slice(name.length)))
    .sort((a, b) => b.length - a.length);
  const claim = known ?? schema.claims[claimPosition(schema, text.split(/[\s<>=!]/, 1)[0])].name;
  return { claim, rest: text.slice(claim.length).trim() };
}
