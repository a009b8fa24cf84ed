import { quote } from "../errors.ts";
import { foldName, type Schema } from "../schema/schema.ts";
import { refusal } from "./error.ts";
import { listNames, type Report } from "./report.ts";
import { isEmpty, type Cell, type Sheet, type SheetRow } from "./sheet.ts";

/** Where a column that is read stands in the file. */
export interface Column {
  name: string;
  /** Undefined if the file does not have it. */
  position: number | undefined;
  /** Ignored columns with a name much like this one. */
  lookalikes: { position: number; title: string }[];
}

export interface Header {
  /** Its index among the rows searched. */
  index: number;
  /** How many of the wanted columns it names. */
  matches: number;
}

const MAX_TITLE_LENGTH = 256;
const EXPIRY_WORDS =
  /expir|^exp(date)?$|^valid(ity)?(until|till?|to|thru|through|end|$)|^(until|notafter|enddate)$|ablauf|g(ü|ue)ltigbis|caduc|vencim|scadenz/;

/** The names of the columns that are read: the holder, the claims in their order, and the expiry. */
function wantedNames(schema: Schema): string[] {
  return ["holder", ...schema.claims.map((claim) => claim.name), "expires"];
}

/** The first of the rows that name the most columns, or undefined if none names any. */
export function findHeader(schema: Schema, rows: SheetRow[]): Header | undefined {
  const wanted = wantedNames(schema).map(foldName);
  let best: Header | undefined;
  for (const [index, row] of rows.entries()) {
    const titles = new Set(row.cells.map(foldTitle));
    const matches = wanted.filter((name) => titles.has(name)).length;
    if (matches > (best?.matches ?? 0)) best = { index, matches };
  }
  return best;
}

export function noHeader(schema: Schema): Error {
  return refusal(`No row near the top names the columns. They are: ${wantedNames(schema).join(", ")}.`);
}

/** Matches a header to the holder, each claim and the expiry, in that order. */
export function matchColumns(schema: Schema, sheet: Sheet, header: SheetRow, report: Report): Column[] {
  const wanted = wantedNames(schema);
  const folded = new Set(wanted.map(foldName));
  const titles = Array.from(header.cells, (cell, position) => ({
    position,
    title: typeof cell === "string" ? cell : "",
    key: foldTitle(cell),
  }));
  const extra = titles.filter(({ title, key }) => title !== "" && !folded.has(key));
  if (extra.length > 0) report.note(`Ignored columns: ${listNames(extra.map(({ title }) => title))}.`);

  const place = sheet.format === "json" ? {} : { line: header.line };
  return wanted.map((name, index) => {
    const claim = schema.claims[index - 1];
    const key = foldName(name);
    const found = titles.filter((title) => title.key === key);
    const lookalikes = extra.filter((title) => resembles(title.key, key));
    const refuse = (message: string): void => report.problem({ ...place, column: name, message });

    if (found.length > 1) {
      refuse(`${found.length} columns have this name. Keep one.`);
    } else if (found.length === 0 && !claim?.fromHolder) {
      const rename = lookalikes.length > 0 ? ` If ${quote(lookalikes[0].title)} is meant, rename it to "${name}".` : "";
      if (name !== "expires" && !claim?.optional) refuse(`This column is missing.${rename}`);
      else if (rename) refuse(`This column is missing.${rename} If not, add an empty column "${name}".`);
      else if (name === "expires") report.note(`There is no column "expires", so these credentials never expire.`);
      else report.note(`There is no column "${name}", so that claim is absent from every credential.`);
    }
    return { name, position: found[0]?.position, lookalikes };
  });
}

/** Whether a row has a value in a column that the header does not name. */
export function hasUnnamedValue(header: SheetRow, row: SheetRow): boolean {
  return row.cells.some((cell, position) => !isEmpty(cell) && typeof header.cells[position] !== "string");
}

export function foldTitle(cell: Cell): string {
  return typeof cell === "string" && cell.length <= MAX_TITLE_LENGTH ? foldName(cell).replace(/\p{Cf}/gu, "") : "";
}

function resembles(title: string, name: string): boolean {
  if (name === "expires" && EXPIRY_WORDS.test(title)) return true;
  const [short, long] = [title, name]
    .map((text) => text.normalize("NFD").replace(/[^\p{L}\p{N}]/gu, ""))
    .sort((a, b) => a.length - b.length);
  if (short.length >= 3 && (long.startsWith(short) || long.endsWith(short))) return true;
  return short !== "" && isWithinEdits(short, long, long.length < 3 ? 0 : long.length < 6 ? 1 : 2);
}

/** Whether so many insertions, deletions, replacements or swaps of neighbours turn one text into the other. */
function isWithinEdits(a: string, b: string, edits: number): boolean {
  if (a === b) return true;
  if (edits === 0 || Math.abs(a.length - b.length) > edits) return false;
  let same = 0;
  while (a[same] === b[same]) same++;
  const skips = (inA: number, inB: number): boolean =>
    isWithinEdits(a.slice(same + inA), b.slice(same + inB), edits - 1);
  const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same];
  return skips(1, 1) || skips(1, 0) || skips(0, 1) || (isSwap && skips(2, 2));
}
