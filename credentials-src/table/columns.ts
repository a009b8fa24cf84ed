import { quote } from "../core/errors.ts";
import { KEY_JOINER } from "../registry/row.ts";
import type { Schema } from "../schema/schema.ts";
import { refusal } from "./error.ts";
import { listNames, type Report } from "./report.ts";
import {
  HEADER_SEARCH_ROWS,
  isEmpty,
  isHolder,
  type Cell,
  type FindHeader,
  type Header,
  type Sheet,
  type SheetRow,
} from "./sheet.ts";
import { bareTitle, foldTitle, isExpiryTitle, namesHolder, resembles } from "./titles.ts";
import { shownCell } from "./values/text.ts";

/** Where a column that is read stands in the file. */
export interface Column {
  name: string;
  /** Undefined if the file does not have it. */
  position: number | undefined;
  /** Ignored columns with a name much like this one. */
  lookalikes: Title[];
  /** The issuer said that the file has no such column. */
  isWaived?: boolean;
}

export interface Columns {
  /** The holder, each claim and the expiry, in that order. */
  columns: Column[];
  /** Those of a roster's key. */
  keys?: Column[];
  /** An export's column that says which rows are revoked. */
  status?: Column;
}

/** What one reading looks for. With a `key` it reads a roster, whose rows need no holder. */
export interface Wanted {
  schema: Schema;
  /** The titles that the issuer gave, by the name of what they are read as. `null` says that there is no such column. */
  mapped: Map<string, string | null>;
  key?: readonly string[];
}

export interface Title {
  position: number;
  /** Columns that share one are numbered: "Level (1)", "Level (2)". */
  title: string;
  written: string;
}

/** As an export and `zkcred check --json` call it, when the schema has a claim "status" and when it has none. */
const STATUS_TITLES = ["status(registry)", "status(outsideclaims)", "status"];

export function toWanted(schema: Schema, columns: Record<string, string | null> = {}, key?: readonly string[]): Wanted {
  const names = wantedNames(schema);
  const mapped = Object.entries(columns).map(([given, title]) => {
    const name = names.find((candidate) => foldTitle(candidate) === foldTitle(given));
    if (name !== undefined) return [name, title] as const;
    throw refusal(`No column can be read as ${quote(given)}. There are: ${names.join(", ")}.`, { option: "columns" });
  });
  return { schema, mapped: new Map(mapped), key };
}

/** The header is the first of the rows that name the most columns. */
export function headerFinder({ schema, mapped, key = [] }: Wanted): FindHeader {
  const titles = [...wantedNames(schema).map((name) => mapped.get(name) ?? name), ...key.flatMap(partsOf), ...key];
  const wanted = new Set(titles.flatMap((title) => [title, title.replace(/ \(\d+\)$/, "")]).map(bareTitle));
  wanted.delete("");
  return (rows) => {
    let best: Header | undefined;
    for (const [index, row] of rows.entries()) {
      const matches = new Set(row.cells.map(bareTitle).filter((title) => wanted.has(title))).size;
      if (matches > (best?.matches ?? 0)) best = { index, matches };
    }
    return best;
  };
}

export function noHeader(schema: Schema): Error {
  return refusal(`No row near the top names the columns. They are: ${wantedNames(schema).join(", ")}.`);
}

export function titlesOf(header: SheetRow): Title[] {
  const counts = new Map<Cell, { all: number; seen: number }>();
  for (const cell of header.cells) counts.set(cell, { all: (counts.get(cell)?.all ?? 0) + 1, seen: 0 });
  return header.cells.flatMap((written, position) => {
    const count = counts.get(written);
    if (typeof written !== "string" || written === "" || !count) return [];
    return { position, title: count.all > 1 ? `${written} (${++count.seen})` : written, written };
  });
}

/** Matches the header at `index` to what is wanted. */
export function matchColumns(wanted: Wanted, sheet: Sheet, index: number, report: Report): Columns {
  const { schema, mapped, key } = wanted;
  const [header, names] = [sheet.rows[index], wantedNames(schema)];
  const titles = titlesOf(header);
  const place = sheet.format === "json" ? {} : { line: header.line };
  const free = new Set(titles);
  const found = new Map<string, Title[]>();
  const take = (name: string, matches: Title[]): void => {
    if (found.has(name) || (matches.length === 0 && !mapped.has(name))) return;
    found.set(name, distinct(matches));
    for (const match of matches) free.delete(match);
  };
  // A roster may have a card in few of its rows. A table has to have one in each.
  const body = sheet.rows.slice(index + 1, key === undefined ? index + 1 + HEADER_SEARCH_ROWS : undefined);
  const holds = (test: typeof isHolder, { position }: Title): boolean => body.some((row) => test(row.cells[position]));
  // A list may have one column twice, which is no choice to make if both say the same.
  const distinct = ([first, ...others]: Title[]): Title[] => {
    const differs = ({ position }: Title): boolean =>
      key === undefined ||
      body.some(({ cells }) => shownCell(cells[position], sheet) !== shownCell(cells[first.position], sheet));
    return first ? [first, ...others.filter(differs)] : [];
  };

  for (const [name, title] of mapped) take(name, title === null ? [] : titled(titles, title));
  for (const fold of [foldTitle, bareTitle]) {
    for (const name of names)
      take(
        name,
        [...free].filter(({ written }) => fold(written) === fold(name)),
      );
  }
  if (key !== undefined) {
    // A roster is the issuer's own list, which has no reason to use our titles.
    const guesses = {
      holder: (title: Title) => holds((cell) => namesHolder(title.title, cell), title),
      expires: ({ title }: Title) => isExpiryTitle(title),
    };
    for (const [name, fits] of Object.entries(guesses)) {
      const matches = found.has(name) ? [] : [...free].filter(fits);
      if (matches.length !== 1) continue;
      take(name, matches);
      report.note(`The column ${quote(matches[0].title)} was read as "${name}".`);
    }
  }

  const columnsFor = (name: string): Title[] => found.get(name) ?? distinct(titled(titles, name));
  const keys = (key ?? [])
    .flatMap((name) => (titles.some(({ title }) => title === name) ? name : partsOf(name)))
    .map((name) => ({ name, matches: columnsFor(name) }));
  const status = STATUS_TITLES.flatMap((name) => [...free].filter(({ title }) => foldTitle(title) === name)).at(0);
  const extra = [...free].filter((title) => !keys.some(({ matches }) => matches.includes(title)));
  if (extra.length > 0) report.note(`Ignored columns: ${listNames(extra.map(({ title }) => title))}.`);
  const choices = titles.map(({ title }) => title);

  const columns = names.map((name, i): Column => {
    const [claim, matches, title] = [schema.claims[i - 1], found.get(name) ?? [], mapped.get(name)];
    const isLike = (other: Title): boolean =>
      (name === "holder" && holds(isHolder, other)) ||
      ((name !== "holder" || key === undefined) && resembles(other.title, name));
    const lookalikes = title === null || (matches.length > 0 && sheet.format !== "json") ? [] : extra.filter(isLike);
    const isRequired = claim ? !claim.optional : name === "holder" && key === undefined;
    const refuse = (message: string): void =>
      report.problem({ ...place, column: name, message, option: "columns", choices });

    if (matches.length > 1) {
      refuse(
        `${matches.length} columns have this name. Keep one, or map one of ${listNames(matches.map(({ title }) => title))}.`,
      );
    } else if (matches.length === 0 && typeof title === "string") {
      refuse(`The file has no column ${quote(title)}. It has ${listNames(choices)}.`);
    } else if (matches.length === 0 && !claim?.fromHolder) {
      const rename =
        lookalikes.length > 0 ? ` If ${quote(lookalikes[0].title)} is meant, rename it to "${name}" or map it.` : "";
      if (isRequired) refuse(`This column is missing.${rename}`);
      else if (rename)
        refuse(`This column is missing.${rename} If not, add an empty column "${name}" or map it to none.`);
      else if (name === "expires") report.note(`There is no column "expires", so these credentials never expire.`);
      else if (claim) report.note(`There is no column "${name}", so that claim is absent from every credential.`);
    }
    return { name, position: matches[0]?.position, lookalikes, isWaived: title === null };
  });

  for (const { name, matches } of keys.filter(({ matches }) => matches.length !== 1)) {
    const cause =
      matches.length === 0
        ? `The file has no column ${quote(name)}`
        : `${matches.length} columns are named ${quote(name)}`;
    report.problem({
      ...place,
      message: `${cause}. Choose the key from ${listNames(choices)}.`,
      option: "key",
      choices,
    });
  }
  const toColumn = (title?: Title): Column | undefined =>
    title && { name: title.title, position: title.position, lookalikes: [] };
  return { columns, keys: key && keys.flatMap(({ matches }) => toColumn(matches[0]) ?? []), status: toColumn(status) };
}

/** Whether a row has a value in a column that the header does not name. */
export function hasUnnamedValue(header: SheetRow, row: SheetRow): boolean {
  return row.cells.some((cell, position) => !isEmpty(cell) && typeof header.cells[position] !== "string");
}

/** The names of the columns that are read: the holder, the claims in their order, and the expiry. */
function wantedNames(schema: Schema): string[] {
  return ["holder", ...schema.claims.map((claim) => claim.name), "expires"];
}

/** The titles in a key such as "First name + Date of birth". */
function partsOf(key: string): string[] {
  return key.split(KEY_JOINER);
}

/** The columns with a title, by the strictest comparison that finds any. */
export function titled<Titled extends Pick<Title, "title"> & Partial<Title>>(
  titles: Titled[],
  wanted: string,
): Titled[] {
  const by = (fold: (text: string) => string): Titled[] =>
    fold(wanted) === ""
      ? []
      : titles.filter(({ title, written = title }) => [title, written].map(fold).includes(fold(wanted)));
  return [String, foldTitle, bareTitle].map(by).find(({ length }) => length > 0) ?? [];
}
