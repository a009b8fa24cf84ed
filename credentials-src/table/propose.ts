/** A first draft of a schema, from a file's titles and values. */
import { quote } from "../core/errors.ts";
import { foldKey } from "../registry/row.ts";
import { foldName, MAX_CLAIMS, parseSchema, type Claim, type Schema } from "../schema/schema.ts";
import { titlesOf } from "./columns.ts";
import { refusal } from "./error.ts";
import { readSheet } from "./formats/detect.ts";
import { requireGrid } from "./limits.ts";
import { listNames, Report } from "./report.ts";
import { HEADER_SEARCH_ROWS, isEmpty, isHolder, type Cell, type Header, type SheetRow } from "./sheet.ts";
import { bareTitle, isExpiryTitle, mayBeExpiry, namesHolder } from "./titles.ts";
import type { TableOptions } from "./types.ts";
import { guessType } from "./values/guess.ts";
import { shownCell } from "./values/text.ts";

export interface Proposal {
  schema: Schema;
  /** Where each claim, the holder and the expiry come from. Pass it to the reader as the option `columns`. */
  columns: Record<string, string | null>;
  /** The column that best tells the rows apart, if one does. */
  key?: string;
  /** Every column of the file, with the claim that it would make and its first value. */
  found: { title: string; claim: Claim; example: string }[];
  notes: string[];
}

type Found = Proposal["found"][number] & { cells: Cell[]; texts: string[] };

const EMAIL = /^[^\s@]+@[^\s@]+\.[^\s@]+$/;

/** What a list keeps for reaching and billing people. A credential seldom needs it, and a chain would keep it for good. */
const PRIVATE_TITLE =
  /mail|phone|mobile|^(tel|cell|fax|handy)$|telefon|address|adresse|anschrift|street|stra(ss|ß)e|post(al)?code|zip|^plz$|iban|^bic$|bank|passw|^(notes?|comments?|remarks?|bemerkung(en)?)$|link/;

/** Its digits name someone, and measure nothing. */
const IDENTIFIER_TITLE =
  /(^|[^\p{L}]|\p{Ll}(?=\p{Lu}))(ID|[Ii]d|N[OR]|[Nn][or]|[Nn]um(ber)?|[Cc]ode)[^\p{L}]*$|[Nn]ummer|#|№/u;

/**
 * Proposes a schema for a CSV, TSV, XLSX or JSON file, for the issuer to correct. Contact details and notes are left
 * out, and so never reach the chain.
 *
 * @example
 * const { schema, columns, key } = await proposeSchema(bytes);
 */
export async function proposeSchema(bytes: Uint8Array, options: TableOptions = {}): Promise<Proposal> {
  const report = new Report();
  const sheet = readSheet(findAnyHeader, bytes, options, report);
  const index = sheet.format === "json" ? 0 : findAnyHeader(sheet.rows.slice(0, HEADER_SEARCH_ROWS))?.index;
  const body = index === undefined ? [] : sheet.rows.slice(index + 1);
  if (index === undefined || body.length === 0) throw refusal("The file needs a row of titles, and rows below it.");

  const titles = titlesOf(sheet.rows[index]);
  requireGrid(titles.length, body.length);
  const taken = new Map([
    ["holder", 1],
    ["expires", 1],
  ]);
  const found = titles.map(({ position, title }): Found => {
    const cells = body.map((row) => row.cells[position]);
    const texts = cells.map((cell) => shownCell(cell, sheet));
    const type = IDENTIFIER_TITLE.test(title) ? { type: "text" as const } : guessType(cells, sheet);
    const claim = { name: claimName(title, taken), ...type, ...(cells.some(isEmpty) && { optional: true as const }) };
    return { title, claim, example: texts.find(Boolean) ?? "", cells, texts };
  });

  const named = (name: string): Found | undefined => found.find(({ title }) => bareTitle(title) === name);
  const holder = named("holder") ?? found.find(({ title, cells }) => cells.some((cell) => namesHolder(title, cell)));
  const expires =
    named("expires") ??
    found.find(({ title }) => isExpiryTitle(title)) ??
    found.find(({ title, claim }) => claim.type === "date" && mayBeExpiry(title));
  const ofExport =
    named("holder") && named("index") ? [named("index"), named("statusregistry") ?? named("status")] : [];
  const others = found.filter((column) => ![holder, expires, ...ofExport].includes(column));
  const claims = others.filter((column) => column.example !== "" && !isPrivate(column)).slice(0, MAX_CLAIMS);
  if (claims.length === 0) claims.push(...others.slice(0, 1));
  if (claims.length === 0) throw refusal("The file has no column that could be a claim.");

  const keys = others.filter(({ texts }) => !texts.includes("") && new Set(texts.map(foldKey)).size === texts.length);
  const key =
    keys.find(({ title }) => IDENTIFIER_TITLE.test(title) && !PRIVATE_TITLE.test(bareTitle(title))) ??
    keys.find(({ example }) => EMAIL.test(example));
  const left = others.filter((column) => !claims.includes(column));
  if (expires) report.note(`Credentials will expire as ${quote(expires.title)} says.`);
  if (left.length > 0)
    report.note(`Not in the credential, and so never on the chain: ${listNames(left.map(({ title }) => title))}.`);
  if (!key) report.note("No column has a number or an e-mail address of its own in every row, to serve as the key.");

  return {
    schema: parseSchema({ name: nameAbove(sheet.rows.slice(0, index)), claims: claims.map(({ claim }) => claim) }),
    columns: Object.fromEntries([
      ["holder", holder?.title ?? null],
      ...claims.map(({ claim, title }) => [claim.name, title]),
      ["expires", expires?.title ?? null],
    ]) as Proposal["columns"],
    key: key?.title,
    found: found.map(({ title, claim, example }) => ({ title, claim, example })),
    notes: report.remarks().notes,
  };
}

/** With no schema to go by, the header is the first row that is all words and about as full as the usual row. */
function findAnyHeader(rows: SheetRow[]): Header | undefined {
  const filled = rows.map(({ cells }) => cells.filter((cell) => !isEmpty(cell)));
  const usual = filled.map(({ length }) => length).sort((a, b) => a - b)[Math.floor(rows.length / 2)];
  const isTitle = (cell: Cell): boolean => typeof cell === "string" && !EMAIL.test(cell) && !isHolder(cell);
  const hasWords = (cells: Cell[]): boolean =>
    2 * cells.filter((cell) => /\p{L}/u.test(String(cell))).length > cells.length;
  const index = filled.findIndex((cells) => cells.length > 0.7 * usual && cells.every(isTitle) && hasWords(cells));
  return index < 0 ? undefined : { index, matches: filled[index].length };
}

function isPrivate({ title, example, claim }: Found): boolean {
  return EMAIL.test(example) || (claim.type !== "address" && PRIVATE_TITLE.test(bareTitle(title)));
}

/** A title as the name of a claim that no other has. `taken` has the last number that each name was given. */
function claimName(title: string, taken: Map<string, number>): string {
  const words = title
    .normalize("NFC")
    .replace(/[^\p{L}\p{M}\p{N}_-]+/gu, " ")
    .trim();
  const stem = [...(/^\p{L}/u.test(words) ? words : `Column ${words}`)].slice(0, 60).join("").trim();
  let name = stem;
  let count = taken.get(foldName(stem)) ?? 1;
  while (taken.has(foldName(name))) name = `${stem} ${++count}`;
  taken.set(foldName(name), 1).set(foldName(stem), count);
  return name;
}

/** A registry outlasts the year in its list's heading. */
function nameAbove(rows: SheetRow[]): string {
  const heading = rows.flatMap(({ cells }) => cells).find((cell) => typeof cell === "string") ?? "";
  return (
    heading
      .slice(0, 200)
      .replace(/[\s,:(-]*\b(19|20)\d\d([/-]\d{2,4})?\)?$/, "")
      .trim() || "Membership"
  );
}
