import Papa from "papaparse";
import { InputError } from "../errors.ts";
import { looksLikeCard, parseCard } from "../identity/card.ts";
import type { Schema } from "../schema/schema.ts";
import { formatExpiry, parseExpiry } from "../schema/time.ts";
import { parseAddress, parseClaims } from "../schema/value.ts";
import { TableError, type TableProblem } from "./error.ts";
import { pastLimit, TABLE_LIMITS } from "./limits.ts";
import type { Table, TableOptions, TableRow } from "./types.ts";

/** Reads and checks a CSV table of canonical values. */
export async function readTable(schema: Schema, bytes: Uint8Array, options: TableOptions = {}): Promise<Table> {
  if (bytes.length > TABLE_LIMITS.fileBytes) throw pastLimit("fileBytes");
  const text = new TextDecoder(options.encoding, { fatal: true }).decode(bytes);
  const { data } = Papa.parse<Record<string, string>>(text, { header: true, skipEmptyLines: true });
  const rows: TableRow[] = [];
  const problems: TableProblem[] = [];
  for (const [position, { holder = "", expires, ...cells }] of data.entries()) {
    const line = position + 2;
    try {
      const address = looksLikeCard(holder) ? parseCard(holder).address : parseAddress(holder, "holder");
      const given = Object.fromEntries(Object.entries(cells).filter(([, cell]) => cell !== ""));
      rows.push({
        holder: looksLikeCard(holder) ? holder.replace(/\s/g, "") : address,
        claims: parseClaims(schema, given, address),
        expires: formatExpiry(parseExpiry(expires || null)),
        line,
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push({ line, message: error.message });
    }
  }
  if (problems.length > 0) throw new TableError(problems);
  return { rows, notes: [] };
}
