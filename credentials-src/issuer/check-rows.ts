import { isAddress, type Address } from "viem";
import { hasErrorCode, InputError } from "../core/errors.ts";
import { looksLikeCard, type HolderKeys } from "../identity/card.ts";
import { lookUpCards, resolveHolder } from "../identity/directory.ts";
import { pause } from "../core/pause.ts";
import type { JobOptions } from "../core/progress.ts";
import { textsOf } from "../registry/plaintext.ts";
import type { Content } from "../registry/record.ts";
import type { Registry } from "../registry/registry.ts";
import type { RosterRow, Row } from "../registry/row.ts";
import type { Schema } from "../schema/schema.ts";
import { dateAt, parseExpiry } from "../schema/time.ts";
import { parseAddress, parseClaims } from "../schema/value.ts";

/** Rows that cannot be issued. Nothing was sent. */
export class RowsError extends InputError {
  override name = "RowsError";

  /** @param problems `row` is a row's `line` if it has one, and otherwise its position from 1. */
  constructor(readonly problems: { row: number; message: string }[]) {
    super("bad-rows", problems.map(({ row, message }) => `Row ${row}: ${message}`).join("\n"));
  }
}

/** What a credential says. */
export type Statement = Pick<Content, "claims" | "expiry">;

/** The rows of one list all have a key, or none has. */
export type ListRow = Omit<RosterRow, "key"> & { key?: string };

export interface ExpiryOptions {
  /** The zone, such as `"Europe/Berlin"`, in which the day ends on which a credential expires. By default that of the registry's profile, or else UTC. */
  timeZone?: string;
}

export function inZoneOf<Options extends ExpiryOptions>({ profile }: Registry, options: Options): Options {
  return { ...options, timeZone: options.timeZone ?? profile.timeZone };
}

export interface CheckedRow extends Statement {
  given: ListRow;
  /** As in a `RowsError`. */
  row: number;
  address?: Address;
  /** The checked card: the row's own, or that which its address has published. */
  holder?: HolderKeys;
  /** Why an address has no card. It matters only if the row turns out to need one. */
  noCard?: string;
}

/** Checks every row, its holder's card included, and lists all that are wrong. */
export async function checkRows(
  { connection, schema }: Registry,
  rows: readonly ListRow[],
  options: JobOptions & ExpiryOptions,
): Promise<CheckedRow[]> {
  // A wrong zone is one mistake, and not one in each row.
  dateAt(0, options.timeZone);
  const addresses = rows.map(({ holder = "" }) => holder.trim()).filter((text) => isAddress(text, { strict: false }));
  const published = await lookUpCards(
    connection,
    addresses.map((address) => parseAddress(address.toLowerCase(), "holder")),
  );

  const cards = new Map<string, HolderKeys>();
  async function findHolder(given: ListRow): Promise<Pick<CheckedRow, "address" | "holder" | "noCard">> {
    if (given.holder === undefined) return {};
    try {
      const holder = cards.get(given.holder) ?? (await resolveHolder(connection, given.holder, published));
      cards.set(given.holder, holder);
      return { address: holder.address, holder };
    } catch (error) {
      // The registry may know the holder of a row that has a key, or that comes from its own export.
      if (!hasErrorCode(error, "no-card") || (given.key ?? given.status) === undefined) throw error;
      return { address: parseAddress(given.holder.trim(), "holder"), noCard: error.message };
    }
  }

  const checked: CheckedRow[] = [];
  const problems: RowsError["problems"] = [];
  for (const [position, given] of rows.entries()) {
    await pause(options.signal);
    if (position % 100 === 0) options.onProgress?.({ step: "check", done: position, total: rows.length });
    const row = given.line ?? position + 1;
    try {
      const holder = await findHolder(given);
      checked.push({ given, row, ...holder, ...toStatement(schema, holder.address, given, options) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push({ row, message: error.message });
    }
  }
  if (problems.length > 0) throw new RowsError(problems);
  return checked;
}

export function toStatement(
  schema: Schema,
  holder: Address | undefined,
  row: Pick<Row, "claims" | "expires">,
  { timeZone }: ExpiryOptions,
): Statement {
  const claims = parseClaims(schema, row.claims, holder);
  textsOf(schema, claims);
  return { claims, expiry: parseExpiry(row.expires, timeZone) };
}

/** Text that two statements of one schema share just when they say the same. */
export function statementText({ claims, expiry }: Statement): string {
  return JSON.stringify([expiry, Object.values(claims)]);
}

/** Whether a row gives its holder's card itself, rather than an address. */
export function hasOwnCard({ given }: CheckedRow): boolean {
  return given.holder !== undefined && looksLikeCard(given.holder);
}
