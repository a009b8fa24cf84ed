/** What every error of this library extends. The message is written for users and holds no secret. */
export class ZkcredError extends Error {
  override name = "ZkcredError";

  /** @param code A stable name for the cause, such as `"bad-card"`. docs/library.md lists them. */
  constructor(
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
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

/** Users' text for a message: quoted, short, free of control characters, and never something that may be a key. */
export function quote(value: unknown): string {
  const text = typeof value === "string" ? value : (JSON.stringify(value, bigintsAsText) ?? String(value));
  const safe = text
    .slice(0, 200)
    .replace(/(0x)?[0-9a-f]{64,}|zkinvite\S*/gi, "[hidden]")
    .replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, "\uFFFD");
  return `"${safe.length > 64 ? `${safe.slice(0, 60)}…` : safe}"`;
}

function bigintsAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? value.toString() : value;
}
