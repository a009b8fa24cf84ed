import { quote } from "../../core/errors.ts";
import { refusal } from "../error.ts";
import { pastLimit, TABLE_LIMITS } from "../limits.ts";
import { listNames, type Report } from "../report.ts";
import { collectRows, fault, type Cell, type Sheet, type SheetRow } from "../sheet.ts";
import { foldTitle } from "../titles.ts";
import { JsonReader } from "./json-reader.ts";

type Members = [key: string, value: Cell][];

/** Reads a list of objects, an object that holds such a list, or JSON lines. The keys become a header. */
export function readJsonSheet(text: string, report: Report): Sheet {
  const titles: string[] = [];
  const positions = new Map<string, number>();
  const byKey = new Map<string, number>();
  function positionOf(key: string, line: number): number {
    if (key.length > TABLE_LIMITS.valueLength) throw pastLimit("valueLength", line);
    const position = byKey.get(key) ?? positions.get(foldTitle(key)) ?? titles.push(key) - 1;
    if (!byKey.has(key)) positions.set(foldTitle(key), position);
    if (byKey.set(key, position).size > TABLE_LIMITS.columns) throw pastLimit("columns", line);
    return position;
  }

  function* readRows(): Generator<SheetRow> {
    for (const reader of findRows(new JsonReader(text), report)) {
      const isObject = reader.peek() === "{";
      const row: SheetRow = { line: reader.line, cells: [] };
      if (!isObject) {
        reader.cell();
        row.fault = "This is not an object with a holder and claims.";
      }
      for (const [key, value] of isObject ? readMembers(reader, true) : []) {
        const position = positionOf(key, row.line);
        row.cells[position] = row.cells[position] === undefined ? value : fault("It is given twice.");
      }
      yield row;
    }
  }

  const rows = collectRows(readRows());
  if (rows.some((row, index) => row.line === rows[index - 1]?.line)) {
    for (const [index, row] of rows.entries()) row.line = index + 1;
    report.note("Several rows share a line, so they are numbered by their place in the list.");
  }
  return { format: "json", rows: rows.length === 0 ? [] : [{ line: 0, cells: titles }, ...rows] };
}

/** Yields a reader that stands before each row in turn. */
function* findRows(reader: JsonReader, report: Report): Generator<JsonReader> {
  const wrapped = reader.peek() === "{" ? findWrappedList(reader.fork(), report) : undefined;
  const source = wrapped ?? reader;
  do {
    if (source.peek() !== "[") yield source;
    else for (const items = source.items(); !items.next().done;) yield source;
  } while (!wrapped && source.peek() !== undefined);
}

/** Finds the rows in an object such as `{ "rows": [...] }`. Undefined if the object is itself a row. */
function findWrappedList(reader: JsonReader, report: Report): JsonReader | undefined {
  const lists: [string, JsonReader][] = [];
  const keys: string[] = [];
  for (const key of reader.keys()) {
    if (foldTitle(key) === "holder") return undefined;
    if (keys.push(key) > TABLE_LIMITS.columns) throw pastLimit("columns");
    if (reader.peek() === "[") lists.push([key, reader.fork()]);
    reader.cell();
  }
  const named = lists.filter(([key]) => key === "rows");
  const candidates = named.length > 0 ? named : lists;
  if (candidates.length === 0) return undefined;
  if (candidates.length > 1) throw refusal(`The JSON has several lists. Name the one to be read "rows", and no other.`);
  if (reader.peek() !== undefined) throw refusal(`The JSON goes on after its end, on line ${reader.line}.`);

  const [name, list] = candidates[0];
  const others = keys.filter((key) => key !== name && key !== "notes");
  if (others.length > 0) report.note(`The rows were read from ${quote(name)}. Ignored: ${listNames(others)}.`);
  return list;
}

function readMembers(reader: JsonReader, mayNest: boolean): Members {
  const members: Members = [];
  let claims: Members | undefined;
  for (const key of reader.keys()) {
    if (mayNest && !claims && foldTitle(key) === "claims" && reader.peek() === "{") {
      claims = readMembers(reader, false);
    } else if (members.push([key, reader.cell()]) > TABLE_LIMITS.columns) {
      throw pastLimit("columns", reader.line);
    }
  }
  if (!claims) return members;
  // A row's "status" or "index" must not be taken for a claim of that name.
  const outer = (key: string): string =>
    ["holder", "expires"].includes(foldTitle(key)) ? key : `${key} (outside claims)`;
  return [...members.map(([key, value]): Members[number] => [outer(key), value]), ...claims];
}
