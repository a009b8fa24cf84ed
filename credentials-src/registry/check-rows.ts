import { getAddress, isAddress } from "viem";
import { InputError } from "../errors.ts";
import type { HolderKeys } from "../identity/card.ts";
import { lookUpCards, resolveHolder } from "../identity/directory.ts";
import { pause } from "../pause.ts";
import type { JobOptions } from "../progress.ts";
import type { Schema } from "../schema/schema.ts";
import { parseExpiry } from "../schema/time.ts";
import { parseClaims } from "../schema/value.ts";
import { textsOf } from "./plaintext.ts";
import type { Content } from "./record.ts";
import type { Registry } from "./registry.ts";
import type { Row } from "./row.ts";

/** Rows that cannot be issued. Nothing was sent. */
export class RowsError extends InputError {
  override name = "RowsError";

  /** @param problems `row` is a row's `line` if it has one, and otherwise its position from 1. */
  constructor(readonly problems: { row: number; message: string }[]) {
    super("bad-rows", problems.map(({ row, message }) => `Row ${row}: ${message}`).join("\n"));
  }
}

/** Checks every row, its holder's card included, and lists all that are wrong. */
export async function checkRows(registry: Registry, rows: readonly Row[], options: JobOptions): Promise<Content[]> {
  const { connection, schema } = registry;
  const addresses = rows.map(({ holder }) => holder.trim()).filter((holder) => isAddress(holder, { strict: false }));
  const published = await lookUpCards(
    connection,
    addresses.map((address) => getAddress(address)),
  );

  const holders = new Map<string, HolderKeys>();
  const contents: Content[] = [];
  const problems: RowsError["problems"] = [];
  for (const [position, row] of rows.entries()) {
    await pause(options.signal);
    if (position % 100 === 0) options.onProgress?.({ step: "check", done: position, total: rows.length });
    try {
      const holder = holders.get(row.holder) ?? (await resolveHolder(connection, row.holder, published));
      holders.set(row.holder, holder);
      contents.push(toContent(schema, holder, row));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push({ row: row.line ?? position + 1, message: error.message });
    }
  }
  if (problems.length > 0) throw new RowsError(problems);
  return contents;
}

export function toContent(schema: Schema, holder: HolderKeys, row: Omit<Row, "holder">): Content {
  const claims = parseClaims(schema, row.claims, holder.address);
  textsOf(schema, claims);
  return { holder, claims, expiry: parseExpiry(row.expires) };
}
