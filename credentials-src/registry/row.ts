import { quote } from "../core/errors.ts";
import type { Claims } from "../schema/value.ts";

export type CredentialStatus = "valid" | "revoked" | "expired";

/** A credential to be issued. */
export interface Row {
  /** A card, or an address that has published one in the directory. */
  holder: string;
  claims: Claims;
  /** A date, through which the credential holds in the run's time zone, or a UTC time. With none it never expires. */
  expires?: string | null;
  /** What an export says of the credential. A revoked row is not issued, and a row with a status needs no card again. */
  status?: CredentialStatus;
  /** Where the row stands in its file, for error messages. */
  line?: number;
}

/** One person of a roster. */
export interface RosterRow extends Omit<Row, "holder"> {
  /** What tells this person from the others and stays the same, such as a member number. Only its hash is stored. */
  key: string;
  /** A row without one gets an invitation. */
  holder?: string;
  /** The optional claims, and `expires`, that its file has no column for. A run stops before it erases their values. */
  noColumnFor?: string[];
}

/** A key as it is compared: whatever its case, and with or without the leading zeros that a spreadsheet drops. */
export function foldKey(key: string): string {
  return withoutZeros(key.normalize("NFKC").trim().toLowerCase());
}

export function withoutZeros(text: string): string {
  return text.replace(/^0+(?=\d+$)/, "");
}

/** It stands between the values of a key of several columns, and between their titles. */
export const KEY_JOINER = " + ";

/** The rows whose key is blank or repeated. An export has a revoked row beside its replacement, so those do not count. */
export function findKeyProblems(
  rows: (Pick<RosterRow, "key" | "status"> & { line: number })[],
): { row: number; message: string }[] {
  const lines = new Map<string, number>();
  return rows.flatMap(({ key, status, line: row }) => {
    if (status === "revoked") return [];
    const folded = foldKey(String(key ?? ""));
    if (folded === "") return { row, message: "The key is empty. Fill it in, or choose another key column." };
    const twin = lines.get(folded);
    lines.set(folded, twin ?? row);
    if (twin === undefined) return [];
    return {
      row,
      message: `The key ${quote(key)} is that of row ${twin} too. Remove one of them, or choose another key column.`,
    };
  });
}

/** A credential's plaintext has at most this many bytes of text, over all its claims. */
export const MAX_ROW_TEXT_BYTES = 16_384;

/** The length of what stands for a person and their row's key on chain. */
export const ROW_ID_BYTES = 12;
