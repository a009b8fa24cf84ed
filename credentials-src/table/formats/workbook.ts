/** What .xlsx and .ods share: which sheets are read, and how several become one list. */
import { quote } from "../../core/errors.ts";
import { titlesOf } from "../columns.ts";
import { refusal } from "../error.ts";
import { pastLimit, TABLE_LIMITS } from "../limits.ts";
import { listNames, type Report } from "../report.ts";
import {
  collectRows,
  fault,
  type Cell,
  type FindHeader,
  type NumberStyle,
  type Sheet,
  type SheetRow,
} from "../sheet.ts";
import { foldTitle } from "../titles.ts";

export interface Workbook {
  /** `top` gives the rows in which a header may be. */
  tabs: { name: string; isHidden: boolean; top(): SheetRow[] }[];
  /** The rows that are not empty of the sheets at some ascending positions, each with its sheet's position. */
  rowsOf(positions: number[]): Iterable<[number, SheetRow]>;
}

interface Tab {
  name: string;
  position: number;
  isHidden: boolean;
  header?: SheetRow;
  /** One matching name may be chance, as in a sheet of instructions. */
  hasTable: boolean;
}

export function numberCell(value: string, style: NumberStyle): Cell {
  const isNumber = value.length <= 400 && /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(value.trim());
  return isNumber
    ? { kind: "number", digits: value.trim(), style }
    : fault(`${quote(value)} is stored as a number but is none.`);
}

/** Reads the sheets named, or else the only one that has a table, or for a list all that have the same table. */
export function readWorkbook(
  workbook: Workbook,
  findHeader: FindHeader,
  { names, isList }: { names: readonly string[]; isList: boolean },
  report: Report,
): Sheet {
  if (workbook.tabs.length === 0) throw refusal("The workbook has no sheets.");
  const tabs = workbook.tabs.map(({ name, isHidden, top }, position): Tab => {
    const rows = workbook.tabs.length > 1 ? top() : [];
    const header = findHeader(rows);
    return { name, position, isHidden, header: header && rows[header.index], hasTable: (header?.matches ?? 0) > 1 };
  });
  const named = new Set(names.map((name) => namedTab(tabs, name)));
  const chosen = names.length > 0 ? tabs.filter((tab) => named.has(tab)) : findTabs(tabs, isList);
  const [read, others] = [chosen, tabs.filter((tab) => !chosen.includes(tab))].map((some) =>
    some.map(({ name }) => name),
  );

  const were =
    read.length > 1 ? `The sheets ${listNames(read)} were read as one list.` : `The sheet ${quote(read[0])} was read.`;
  if (tabs.length > 1) report.note(others.length > 0 ? `${were} Ignored sheets: ${listNames(others)}.` : were);
  if (read.length > 1 && names.length === 0) {
    report.warn(`Everyone on ${listNames(read)} counts. If a sheet is of people who have left, choose the sheets.`);
  }
  const missed = tabs.filter((tab) => isList && !chosen.includes(tab) && tab.hasTable && areAlike(tab, chosen[0]));
  for (const { name } of missed) {
    report.warn(
      `The sheet ${quote(name)} has such a list too, and was not read. Whoever is only there counts as gone.`,
    );
  }
  return {
    format: "workbook",
    rows: collectRows(joinTabs(workbook, chosen, report)),
    tabs: tabs.flatMap((tab) =>
      tab.hasTable || chosen.includes(tab) ? { name: tab.name, isRead: chosen.includes(tab) } : [],
    ),
  };
}

/** Further sheets' cells move under the first one's titles. Their rows go on from a round number, so that each has its own. */
function* joinTabs(workbook: Workbook, [first, ...further]: Tab[], report: Report): Generator<SheetRow> {
  const headless = further.length > 0 && [first, ...further].find(({ header }) => !header);
  if (headless) throw refusal(`No row near the top of the sheet ${quote(headless.name)} names the columns.`);
  const header = first.header && { ...first.header, cells: [...first.header.cells] };
  const places = new Map(header && titlesOf(header).map(({ title, position }) => [foldTitle(title), position]));
  const moves = new Map(
    further.map((tab) => {
      const columns = (tab.header ? titlesOf(tab.header) : []).map(({ title, written, position }) => {
        if (!places.has(foldTitle(title)) && header) places.set(foldTitle(title), header.cells.push(written) - 1);
        return [position, places.get(foldTitle(title)) ?? position] as const;
      });
      return [tab.position, { tab, columns: new Map(columns) }];
    }),
  );
  if (places.size > TABLE_LIMITS.columns) throw pastLimit("columns");

  let [current, offset, last] = [first, 0, 0];
  for (const [position, row] of workbook.rowsOf([first, ...further].map((tab) => tab.position))) {
    const move = moves.get(position);
    if (!move) {
      last = row.line;
      yield row.line === header?.line ? header : row;
      continue;
    }
    const { tab, columns } = move;
    if (tab !== current) {
      const step = Math.max(1000, 10 ** (String(last).length - 1));
      [current, offset] = [tab, (Math.floor(last / step) + 1) * step];
      report.note(`Row ${offset + 2} stands for row 2 of the sheet ${quote(tab.name)}, and so on.`);
    }
    last = offset + row.line;
    if (row.line <= (tab.header?.line ?? 0)) continue;
    const cells: Cell[] = [];
    row.cells.forEach((cell, from) => void (cells[columns.get(from) ?? header?.cells.length ?? from] = cell));
    yield { ...row, line: last, cells, struck: row.struck?.flatMap((from) => columns.get(from) ?? []) };
  }
}

function namedTab(tabs: Tab[], sheet: string): Tab {
  const fold = (name: string): string => name.normalize("NFC").trim().toLowerCase();
  const tab = tabs.find(({ name }) => name === sheet) ?? tabs.find(({ name }) => fold(name) === fold(sheet));
  if (!tab) throw askForSheet(`The workbook has no sheet ${quote(sheet)}.`, tabs);
  return tab;
}

function findTabs(tabs: Tab[], isList: boolean): Tab[] {
  const visible = tabs.filter((tab) => !tab.isHidden);
  if (tabs.length === 1 && visible.length === 1) return visible;
  const tables = visible.filter(({ hasTable }) => hasTable);
  if (tables.length === 0) throw askForSheet("No visible sheet has a header with this schema's columns.", tabs);
  if (tables.length === 1 || (isList && tables.every((tab) => areAlike(tab, tables[0])))) return tables;
  throw askForSheet("Several sheets have a table for this schema.", tables);
}

/** Whether two sheets have most of their titles in common. */
function areAlike(...pair: [Tab, Tab]): boolean {
  const [a, b] = pair.map(
    ({ header }) => new Set((header ? titlesOf(header) : []).map(({ title }) => foldTitle(title))),
  );
  return 2 * [...a].filter((title) => b.has(title)).length > Math.max(a.size, b.size);
}

function askForSheet(cause: string, tabs: Tab[]): Error {
  const choices = tabs.map(({ name }) => name);
  return refusal(`${cause} Choose the sheet (--sheet) from ${listNames(choices)}.`, { option: "sheet", choices });
}
