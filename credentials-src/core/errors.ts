import type { ErrorCode, GivenCode } from "./error-codes.ts";
import { printable, visible } from "./text.ts";

/** What every error of this library extends. The message is written for users and holds no secret. */
export class ZkcredError extends Error {
  override name = "ZkcredError";

  /** A stable name for the cause, such as `"bad-card"`. */
  readonly code: ErrorCode;

  constructor(code: GivenCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code as ErrorCode;
  }
}

/** Something given is malformed, of the wrong type or past a limit. */
export class InputError extends ZkcredError {
  override name = "InputError";
}

/** The input is sound, but what it asks for cannot be done: no credential fits, or the wallet said no. */
export class UnsatisfiedError extends ZkcredError {
  override name = "UnsatisfiedError";
}

/** The node cannot be reached, is on another chain, or gave an answer that does not check out. */
export class ChainError extends ZkcredError {
  override name = "ChainError";
}

export function hasErrorCode(error: unknown, ...codes: ErrorCode[]): error is ZkcredError {
  return error instanceof ZkcredError && codes.includes(error.code);
}

/** Users' text for a message: quoted, short, with nothing hidden in it, and never something that may be a key. */
export function quote(value: unknown): string {
  const isText = typeof value === "string";
  const safe = (isText ? value : toJson(value)).slice(0, 200).replace(/(0x)?[0-9a-f]{64,}|zkinvite\S*/gi, "[hidden]");
  const short = safe.length > 64 ? `${safe.slice(0, 60).replace(/\p{Cs}$/u, "")}…` : safe;
  return `"${isText ? visible(short, true) : printable(short)}"`;
}

/** The first few of some items, for a message. */
export function listSome(items: readonly (string | number)[]): string {
  return items.slice(0, 8).join(", ") + (items.length > 8 ? ` and ${items.length - 8} more` : "");
}

/** A note that names the rows that it is about. */
export function aboutRows(rows: readonly number[], text: string): string {
  return `${rows.length === 1 ? "Row" : "Rows"} ${listSome(rows)}: ${text}`;
}

function toJson(value: unknown): string {
  try {
    return JSON.stringify(value, (_key, item) => (typeof item === "bigint" ? String(item) : item)) ?? String(value);
  } catch {
    // It is nested too deeply, or contains itself.
    return "…";
  }
}
