/** The values of a condition as people write them: bare or in quotes of any kind, alone or as a list. */
import { quote } from "../core/errors.ts";
import type { Schema } from "../schema/schema.ts";
import { badCondition } from "./condition.ts";

export interface Operand {
  text: string;
  isQuoted: boolean;
}

/** Each opening quote, with those that may close it. */
const QUOTES: Record<string, string> = {
  '"': '"',
  "'": "'",
  "`": "`",
  "“": "”“",
  "”": "”",
  "„": "“”",
  "‘": "’",
  "‚": "‘’",
  "«": "»",
  "»": "«",
  "‹": "›",
  "「": "」",
  "＂": "＂",
};
const BRACKETS = ["()", "[]", "{}", "（）"];
const COMMAS = ",，、";

const OPERATOR = String.raw`(?:\s*(?:[<>!]=|[<>=≠≤≥])|\s+(?:between|(?:not\s+)?in|is|at\s+least)\b)`;
const LOOSE_OPERATOR = /(?:^|\s)(?:[<>=≠≤≥]|!=)|&&|\|\||[;|]$/;
/** Such as `RU BY`, `RU/BY` or `RU or BY`. */
const CODES = /^[A-Z]{2,3}(?:(?:\s+(?:and|n?or|AND|N?OR)\s+|\s*[,;/|&+]\s*|\s+)[A-Z]{2,3})+$/;

export function readOperand(schema: Schema, written: string): Operand {
  const text = written.trim();
  if (text === "") throw badCondition(`a value is missing; write empty text as ""`);
  const end = endOfQuote(text, 0);
  if (end === text.length) return { text: unquote(text), isQuoted: true };

  const refuse = (cause: string): Error =>
    badCondition(`${quote(text)} ${cause}. If it is one value, put it in double quotes`);
  const names = schema.claims.map(({ name }) => name.replaceAll("-", "\\x2d")).join("|");
  if (new RegExp(String.raw`(?:^|[^\p{L}\p{N}])(?:${names})${OPERATOR}`, "iu").test(text)) {
    throw badCondition(`${quote(text)} runs on into another condition. Give each condition by itself`);
  }
  if (end !== undefined) throw refuse("goes on after its closing quote");
  // An apostrophe can start or end a name.
  if (/^(?!['‘’])\p{Quotation_Mark}|^[^\p{Quotation_Mark}]*(?!['’])\p{Quotation_Mark}$/u.test(text)) {
    throw badCondition(`the quotes in ${quote(text)} do not pair up`);
  }
  if (!BRACKETS.every((pair) => isBalanced(text, pair))) throw refuse("has brackets that do not pair up");
  if (LOOSE_OPERATOR.test(text)) throw refuse("has an operator left over");
  if (CODES.test(withoutBrackets(text)))
    throw refuse(`looks like several values. A list needs commas, after "in" or "not in"`);
  return { text, isQuoted: false };
}

/** Reads values that are separated by commas, or that stand one on each line, in brackets or not. */
export function readOperands(schema: Schema, written: string): Operand[] {
  const text = withoutBrackets(written.trim()).trim();
  if (text.includes("\n")) {
    const lines = text.split("\n").map((line) => line.trim().replace(/,$/, ""));
    return lines.filter(Boolean).map((line) => readOperand(schema, line));
  }
  const operands: Operand[] = [];
  for (let start = 0, end = 0; end < text.length || operands.length === 0; start = end + 1) {
    while (text[start] === " ") start++;
    end = endOfQuote(text, start) ?? start;
    while (end < text.length && !COMMAS.includes(text[end])) end++;
    operands.push(readOperand(schema, text.slice(start, end)));
  }
  return operands;
}

/** Where the quoted text that starts at `start` ends, if one does. */
function endOfQuote(text: string, start: number): number | undefined {
  const closers = Object.hasOwn(QUOTES, text[start]) ? QUOTES[text[start]] : "";
  for (let at = start + 1; closers !== "" && at < text.length; at++) {
    if (closers === '"' && text[at] === "\\") at++;
    // An apostrophe before a letter, as in 'O'Neill', closes nothing.
    else if (closers.includes(text[at]) && !/^['’]\p{L}/u.test(text.slice(at, at + 2))) return at + 1;
  }
  return undefined;
}

function unquote(text: string): string {
  if (text[0] !== '"') return "«»".includes(text[0]) ? text.slice(1, -1).trim() : text.slice(1, -1);
  try {
    return JSON.parse(text) as string;
  } catch {
    throw badCondition(`${quote(text)} has a backslash or a control character that JSON does not allow in quotes`);
  }
}

function withoutBrackets(text: string): string {
  return BRACKETS.includes(text[0] + text.at(-1)) ? text.slice(1, -1) : text;
}

function isBalanced(text: string, [open, close]: string): boolean {
  let depth = 0;
  for (const character of text) {
    if (character === open) depth++;
    else if (character === close && --depth < 0) return false;
  }
  return depth === 0;
}
