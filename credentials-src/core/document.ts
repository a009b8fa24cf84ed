import { getAddress, type Hex } from "viem";
import * as z from "zod/mini";
import type { ErrorCode } from "./error-codes.ts";
import { InputError, quote } from "./errors.ts";

type NounOf<Code> = Code extends `bad-${infer Rest}` ? Rest : never;

/** What a message calls a document. Its reader's errors have the code `bad-<noun>`. */
export type Noun = NounOf<ErrorCode>;

/** No schema, request, presentation, backup or record of a deployment is longer than this many characters. */
export const MAX_DOCUMENT_LENGTH = 1_000_000;

/** Several times what any of them needs. Code that walks a value would run out of stack at some thousands. */
const MAX_NESTING = 64;

/** @internal */
export const addressShape = z.pipe(
  z.string().check(z.regex(/^0x[0-9a-fA-F]{40}$/)),
  z.transform((address) => getAddress(address)),
);

/** @internal Lower-case hexadecimal for exactly `length` bytes, so that each value has one spelling. */
export function bytesShape(length: number): z.ZodMiniType<Hex> {
  return z.custom<Hex>((value) => typeof value === "string" && value.length === 2 + 2 * length && isLowerHex(value));
}

export function isLowerHex(text: string): boolean {
  return /^0x[0-9a-f]*$/.test(text);
}

/** A long line without the breaks and spaces that mail and chat programs add to it. */
export function joinLines(text: string): string {
  return mendFragment(text.replace(/[\s\u200B\u00AD]|%20|%0A|%0D/gi, ""));
}

/** A link of ours with its `#`, which some mail systems turn into `%23`, or `%2523` if two of them handle it. */
export function mendFragment(link: string): string {
  return link.replace(/%(25){0,3}23(?=zk[a-z]+\d+\.|client_id=)/, "#");
}

/** The error for a malformed document of the kind `noun`, with the code `bad-<noun>`. */
export function malformed(noun: Noun, cause: string): InputError {
  return new InputError(`bad-${noun}`, `The ${noun} is not valid: ${cause}.`);
}

/** Parses JSON text, and passes anything else through. Either is refused if it is nested too deeply. */
export function readJson(noun: Noun, input: unknown): unknown {
  const value = typeof input === "string" ? parseJson(noun, input) : input;
  const isNested = (member: unknown): member is object => typeof member === "object" && member !== null;
  let level = [value].filter(isNested);
  for (let depth = 0; level.length > 0; depth++) {
    if (depth === MAX_NESTING) throw malformed(noun, `it is nested more than ${MAX_NESTING} levels deep`);
    level = [...new Set(level.flatMap((member) => Object.values(member).filter(isNested)))];
  }
  return value;
}

function parseJson(noun: Noun, text: string): unknown {
  if (text.length > MAX_DOCUMENT_LENGTH) throw malformed(noun, `it is longer than ${MAX_DOCUMENT_LENGTH} characters`);
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    // The parser's own message quotes the input, which may be a secret given by mistake.
    throw malformed(noun, text.trim() === "" ? "it is empty" : "it is not JSON, or it was cut short");
  }
}

/** @internal Checks a value against a shape, and names the first member that does not fit. */
export function readShape<T>(noun: Noun, shape: z.ZodMiniType<T>, value: unknown): T {
  const result = z.safeParse(shape, value, { reportInput: true });
  if (result.success) return result.data;
  const issue = result.error.issues[0];
  const place = issue.path.length > 0 ? quote(issue.path.join(".")) : "it";
  throw malformed(noun, `${place} ${describeIssue(issue)}`);
}

/** @internal Reads a document that carries `type: "zkcred/<noun>"` and a version, from JSON text or a parsed value. */
export function readDocument<T>(noun: Noun, shape: z.ZodMiniType<T>, input: unknown, versions = [1]): T {
  const value = readJson(noun, input);
  const { type, version } = readShape(noun, envelopeShape, value);
  if (type !== `zkcred/${noun}`) {
    throw malformed(noun, type === undefined ? `it has no "type"` : `it is a ${quote(type)}, not a "zkcred/${noun}"`);
  }
  requireVersion(noun, version, versions);
  return readShape(noun, shape, value);
}

export function requireVersion(noun: Noun, version: unknown, versions = [1]): void {
  if (versions.includes(version as number)) return;
  if (version === undefined) throw malformed(noun, `it has no "version"`);
  if (typeof version !== "number") throw malformed(noun, `its "version" must be a number, without quotes`);
  throw new InputError(
    "unsupported-version",
    `The ${noun} has version ${quote(version)}, and this program reads version ${versions.join(" or ")}. A newer release may read it.`,
  );
}

const envelopeShape = z.looseObject({ type: z.optional(z.unknown()), version: z.optional(z.unknown()) });

function describeIssue(issue: z.core.$ZodIssue): string {
  if (issue.input === undefined) return "is missing";
  switch (issue.code) {
    case "invalid_type":
      return `must be ${/^[aeiou]/.test(issue.expected) ? "an" : "a"} ${issue.expected}`;
    case "invalid_value":
      return `must be ${issue.values.map(String).join(" or ")}, not ${quote(issue.input)}`;
    case "unrecognized_keys":
      return `has the member ${quote(issue.keys[0])}, which is not supported`;
    case "too_big":
      return `is past the limit of ${issue.maximum}`;
    case "too_small":
      return issue.origin === "number" ? `must be at least ${issue.minimum}` : "is empty";
    default:
      return "has the wrong form";
  }
}
