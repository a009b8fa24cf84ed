import { CommanderError } from "commander";
import { detailsOf } from "../credentials-src/chain/index.ts";
import {
  ChainError,
  hasErrorCode,
  UnsatisfiedError,
  ZkcredError,
  type ErrorCode,
} from "../credentials-src/core/index.ts";
import type { TableError, TableProblem } from "../credentials-src/table/index.ts";
import { printNote } from "./output.ts";

export const EXIT = { done: 0, rejected: 1, badInput: 2, chainTrouble: 3 } as const;

/** What the command adds to a message of the library, by the error's code. */
const HINTS: Partial<Record<ErrorCode, string>> = {
  "development-keys": "Give a ceremony's --bundle, or pass --allow-development-keys.",
  "email-keys-mismatch": "Get the registry's own from its owner, and give them in ZKCRED_EMAIL_KEYS.",
  "ends-early": "Pass --allow-earlier to do that.",
  "erases-values": "If that is what you want, pass --force.",
  "invitation-unfunded": "Pass --pay to send it from your own account.",
  "keys-mismatch": "Give it with --bundle or ZKCRED_BUNDLE.",
  "no-contract": "If they were deployed from your own account, give that record with --deployment.",
  "no-deployment": "Use --deployment or ZKCRED_DEPLOYMENT.",
  "node-unreachable": "ZKCRED_RPC_URL picks the node, and `zkcred devnet` starts a local one.",
  "origin-request": "If you will give it to that site yourself, pass --allow-origin.",
  "revokes-most": "If that is what you want, pass --force.",
  "rows-in-doubt": "Answer for each row with --same-person KEY or --new-person KEY.",
  "would-double": "If they are other people, pass --force, and answer any question above.",
};

/** Prints an error's cause, with no stack trace, and returns the exit code. */
export async function reportFailure(error: unknown): Promise<number> {
  // The parser has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  printNote(...(await describe(error)).map((line) => hideLinks(line).replace(/(0x)?[0-9a-f]{64}/gi, hideKey)));
  if (error instanceof ChainError) return EXIT.chainTrouble;
  return error instanceof UnsatisfiedError ? EXIT.rejected : EXIT.badInput;
}

async function describe(error: unknown): Promise<string[]> {
  if (isTableError(error)) {
    const { formatProblem } = await import("../credentials-src/table/index.ts");
    return error.problems.map((problem) => formatProblem(problem) + hintFor(problem));
  }
  if (error instanceof ZkcredError) return [...error.message.split("\n"), HINTS[error.code] ?? []].flat();
  return [error instanceof Error && error.name === "ProverError" ? error.message : `Failed: ${detailsOf(error)}.`];
}

/** The flag that settles a table's problem. */
export function hintFor({ option }: TableProblem): string {
  return option ? ` (${option === "columns" ? "--column NAME=TITLE" : flagOf(option)})` : "";
}

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** By its code, so that no other failure loads the table reader. */
function isTableError(error: unknown): error is TableError {
  return hasErrorCode(error, "bad-table") && "problems" in error;
}

/** An invitation's link may have been given in a file's place. */
export function hideLinks(text: string): string {
  return text.replace(/zkinvite[\w.-]*/gi, "[hidden]");
}

/** A message may name a file or quote an argument, and the signing key may have been typed in its place. */
function hideKey(text: string): string {
  const { ZKCRED_PRIVATE_KEY, ZKCRED_PAYER_KEY } = process.env;
  const keys = [ZKCRED_PRIVATE_KEY, ZKCRED_PAYER_KEY].map((key) => key?.trim().replace(/^0x/, "").toLowerCase());
  return keys.some((key) => key && text.toLowerCase().endsWith(key)) ? "[hidden]" : text;
}
