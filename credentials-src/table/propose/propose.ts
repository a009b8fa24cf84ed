/** A first draft of a schema, from a file's values and titles. */
import { quote } from "../../core/errors.ts";
import { KEY_JOINER } from "../../registry/row.ts";
import { MAX_CLAIMS, parseSchema, type Claim, type Schema } from "../../schema/schema.ts";
import { titlesOf, toWanted } from "../columns.ts";
import { formatProblem, refusal, TableError, type TableProblem } from "../error.ts";
import { readSheet } from "../formats/detect.ts";
import { findLayout, withoutRepeats } from "../layout.ts";
import { requireGrid } from "../limits.ts";
import { findDates, nameColumns, saysWhoLeft } from "../profile.ts";
import { listNames, Report } from "../report.ts";
import { readRows } from "../rows.ts";
import { HEADER_SEARCH_ROWS, isEmpty, isHolder, type Sheet, type SheetRow } from "../sheet.ts";
import { bareTitle, namesHolder, resembles } from "../titles.ts";
import type { TableOptions } from "../types.ts";
import { findAnyHeader, findColumns, type Found } from "./found.ts";
import { findExpiries, findKey } from "./roles.ts";
import { contactKind, countsRows, isNamedNumber, whyUnfit } from "./unfit.ts";

export interface Proposal {
  schema: Schema;
  /**
   * Where each claim, the holder and the expiry come from. Pass it to the reader as the option `columns`. It lacks
   * `expires` if the file has dates and none is plainly the expiry.
   */
  columns: Record<string, string | null>;
  /** The column that best tells the rows apart, if one does, or several as in `"First name + Date of birth"`. */
  key?: string;
  /** Every column of the file, with the claim that it would make and its first value. */
  found: { title: string; claim: Claim; example: string }[];
  /** A workbook's sheets that have a table. */
  sheets: { name: string; isRead: boolean }[];
  notes: string[];
  /** Those of the notes that need the issuer's decision. */
  warnings: string[];
}

/**
 * Proposes a schema for a CSV, TSV, XLSX, ODS or JSON file, for the issuer to correct. Contact details, notes and
 * whatever it is unsure of are left out, and so never reach the chain. The notes say which, and why.
 *
 * @example
 * const { schema, columns, key } = await proposeSchema(bytes);
 */
export async function proposeSchema(bytes: Uint8Array, options: TableOptions = {}): Promise<Proposal> {
  const report = new Report();
  const sheet = readSheet(findAnyHeader, bytes, options, true, report);
  const index = sheet.format === "json" ? 0 : findAnyHeader(sheet.rows.slice(0, HEADER_SEARCH_ROWS))?.index;
  const header = sheet.rows[index ?? -1] as SheetRow | undefined;
  if (header) requireGrid(titlesOf(header).length, sheet.rows.length);
  const body = index === undefined ? [] : withoutRepeats(sheet, index, report);
  if (!header || body.length === 0) throw refusal("The file needs a row of titles, and rows below it.");

  const found = findColumns(sheet, header, body);
  const named = (name: string): Found | undefined => found.find(({ title }) => bareTitle(title) === name);
  const holder =
    found.find(({ title, cells }) => bareTitle(title) === "holder" && (cells.every(isEmpty) || cells.some(isHolder))) ??
    found.find(({ title, cells }) => cells.some((cell) => namesHolder(title, cell)));
  const ofExport =
    named("holder") && named("index") ? [named("index"), named("statusregistry") ?? named("status")] : [];
  const copies = findCopies(found);
  const own = found.filter((column) => ![holder, ...ofExport].includes(column) && !copies.has(column));
  const dated = findDates(own);
  const expiries = findExpiries(own, dated);
  const expires = expiries.length === 1 ? expiries[0] : undefined;
  const others = own.filter((column) => column !== expires);
  const names = nameColumns(others);
  const keys = findKey(others, names, dated);
  // A number that names someone keeps its digits as they are written.
  for (const { claim } of keys) if (claim.type === "integer") claim.type = "text";

  const leftOut = new Map([...copies].map((column) => [column, "a copy"]));
  const leaving = dated.filter((column) => saysWhoLeft(column, dated)).map(({ title }) => title);
  for (const column of others.filter((one) => !names.includes(one))) {
    let reason = keys.includes(column) ? contactKind(column) : whyUnfit(column);
    if (leaving.includes(column.title)) reason = "dates of leaving";
    if (expiries.includes(column)) reason = "a possible expiry";
    if (reason) leftOut.set(column, reason);
  }
  const draft = (): Pick<Proposal, "schema" | "columns"> => {
    const fit = others.filter((column) => !leftOut.has(column));
    for (const column of fit.slice(MAX_CLAIMS)) leftOut.set(column, `more than the ${MAX_CLAIMS} claims that fit`);
    const claims = fit.length > 0 ? fit.slice(0, MAX_CLAIMS) : others.slice(0, 1);
    if (claims.length === 0) throw refusal("The file has no column that could be a claim.");
    // With dates about, only the issuer can say that there is no expiry. But the reader need not ask about a title again.
    const hasLookalike = [...leftOut.keys()].some(({ written }) => resembles(written, "expires"));
    const isOpen = expiries.length > 1 || (!expires && dated.length > 0 && !hasLookalike);
    return {
      schema: parseSchema({ name: nameAbove(sheet.rows.slice(0, index)), claims: claims.map(({ claim }) => claim) }),
      columns: Object.fromEntries([
        ["holder", holder?.title ?? null],
        ...claims.map(({ claim, title }) => [claim.name, title]),
        ...(isOpen ? [] : [["expires", expires?.title ?? null]]),
      ]) as Proposal["columns"],
    };
  };
  for (const problem of firstProblems(draft(), sheet, options)) {
    const column = others.find(({ claim }) => claim.name === problem.column);
    const isSpare = column !== undefined && !names.includes(column) && !keys.includes(column);
    if (isSpare) leftOut.set(column, "unreadable");
    const outcome = isSpare ? "Mend it and start again, to have this claim." : "Mend it before you run the list.";
    report.warn(`${formatProblem(problem)} ${outcome}`);
  }
  const { schema, columns } = draft();

  if (expires) report.note(`Credentials will expire as ${quote(expires.title)} says.`);
  if (expiries.length > 1) {
    report.warn(`Which is the expiry: ${listNames(expiries.map(({ title }) => title))}? Read one as "expires".`);
  }
  const unused = [...leftOut].filter(([{ claim }]) => !Object.hasOwn(columns, claim.name));
  if (leftOut.has(others[0]) && Object.hasOwn(columns, others[0].claim.name)) {
    report.warn(`No column is fit to be a claim. ${quote(others[0].title)} stands in, since a schema needs one.`);
  }
  for (const reason of new Set(unused.map(([, one]) => one))) {
    const titles = unused.flatMap(([{ title }, one]) => (one === reason ? title : []));
    report.note(`Left out as ${reason}, and so never on the chain: ${listNames(titles)}.`);
  }
  if (keys.length === 0)
    report.note("No column has a number or an e-mail address of its own in every row, to serve as the key.");
  else if (countsRows(keys[0]) && !isNamedNumber(keys[0].written)) {
    report.warn(
      `The key ${quote(keys[0].title)} may only count the rows. It has to stay with its person when you sort.`,
    );
  }
  return {
    schema,
    columns,
    key: keys.map(({ title }) => title).join(KEY_JOINER) || undefined,
    found: found.map(({ title, claim, texts }) => ({ title, claim, example: texts.find(Boolean) ?? "" })),
    sheets: sheet.tabs ?? [],
    ...report.remarks(),
  };
}

/** The columns that have the title and the values of an earlier one. */
function findCopies(found: Found[]): Set<Found> {
  const seen = new Set<string>();
  const twins = found.filter(({ title, written }) => title !== written);
  return new Set(twins.filter(({ written, texts }) => seen.size === seen.add(JSON.stringify([written, texts])).size));
}

/** Reads the file as proposed, and returns each column's first problem that no option settles. Cards are not checked. */
function firstProblems(
  { schema, columns }: Pick<Proposal, "schema" | "columns">,
  sheet: Sheet,
  options: TableOptions,
): TableProblem[] {
  const report = new Report();
  try {
    const wanted = toWanted(schema, { expires: null, ...columns, holder: null }, []);
    readRows(schema, sheet, findLayout(wanted, sheet, report), options, report);
    report.throwIfProblems();
    return [];
  } catch (error) {
    if (!(error instanceof TableError)) throw error;
    const open = error.problems.filter(({ option, line }) => option === undefined && line !== undefined);
    return [...new Map(open.toReversed().map((problem) => [problem.column, problem])).values()].reverse();
  }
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
