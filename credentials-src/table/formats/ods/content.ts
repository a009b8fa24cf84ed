/** The sheets of an OpenDocument spreadsheet, which all stand in one part. */
import { pastLimit, TABLE_LIMITS } from "../../limits.ts";
import { MERGED, type SheetRow } from "../../sheet.ts";
import { streamXml, type Attributes } from "../xml.ts";
import { damaged, type Zip } from "../zip.ts";
import { readCell } from "./cell.ts";

export interface OdsTab {
  name: string;
  isHidden: boolean;
}

interface OpenCell {
  attributes: Attributes;
  isCovered: boolean;
  paragraphs: string[];
  isStruck: boolean;
}

const MAX_TABS = 10_000;
const MAX_STYLES = 2 ** 17;
/** Comments, drawings and guides to pronunciation have paragraphs too, and embedded objects have tables. */
const NO_CONTENT = new Set([
  "annotation",
  "frame",
  "custom-shape",
  "shapes",
  "ruby-text",
  "tracked-changes",
  "dde-links",
]);
const CHARACTERS = new Map(Object.entries({ s: " ", tab: "\t", "line-break": "\n" }));

/**
 * Yields each row that is not empty with its sheet's position, and adds each sheet to `tabs` as it comes. A file can say
 * that a cell or a row stands a million times, so a cell is counted before it is copied, and a row is copied on demand.
 *
 * @param isWanted Whether more rows of a sheet are wanted.
 */
export function* streamContent(
  zip: Zip,
  tabs: OdsTab[],
  isWanted: (position: number) => boolean,
): Generator<[number, SheetRow]> {
  const ready: { position: number; row: SheetRow; times: number }[] = [];
  const [struckStyles, hiddenStyles] = [new Set<string | undefined>(), new Set<string | undefined>()];
  let style: string | undefined;
  let [line, column, times, cellCount, skipped] = [1, 0, 1, 0, 0];
  let row: SheetRow | undefined;
  let cell: OpenCell | undefined;
  /** By column, the last line that a merged cell with a value covers. */
  let mergedUntil: number[] = [];

  function addText(text: string): void {
    if (cell && (cell.paragraphs[cell.paragraphs.length - 1] += text).length > 2 * TABLE_LIMITS.valueLength) {
      throw pastLimit("valueLength", line);
    }
  }

  function closeCell({ attributes, isCovered, paragraphs, isStruck }: OpenCell, into: SheetRow): void {
    const value = isCovered ? undefined : readCell(attributes, paragraphs.join("\n"));
    const [from, to] = [column, (column += countIn(attributes["table:number-columns-repeated"]))];
    if (value === undefined && !isCovered) return;
    const span = countIn(attributes["table:number-columns-spanned"]);
    const end = isCovered ? Math.min(to, mergedUntil.length) : to + span - 1;
    if (end > TABLE_LIMITS.columns) throw pastLimit("columns", line);
    cellCount += Math.max(end - into.cells.length, 0);
    if (cellCount > TABLE_LIMITS.cells) throw pastLimit("cells");
    for (let at = from; at < end; at++) {
      if (!isCovered) mergedUntil[at] = line + countIn(attributes["table:number-rows-spanned"]) - 1;
      if (at < to && mergedUntil[at] >= line) into.cells[at] = value ?? MERGED;
      if (isStruck && !isCovered) (into.struck ??= []).push(at);
    }
  }

  const pieces = streamXml(zip, "content.xml", {
    open(name, attributes, parent) {
      if (skipped > 0 || NO_CONTENT.has(name)) skipped++;
      else if (name === "style") style = attributes["style:name"];
      else if (parent === "style") {
        if ((attributes["style:text-line-through-style"] ?? "none") !== "none") struckStyles.add(style);
        if (attributes["table:display"] === "false") hiddenStyles.add(style);
        if (struckStyles.size + hiddenStyles.size > MAX_STYLES) throw damaged();
      } else if (name === "table" && parent === "spreadsheet") {
        const tab = {
          name: attributes["table:name"] ?? "",
          isHidden: hiddenStyles.has(attributes["table:style-name"] ?? ""),
        };
        if (tabs.push(tab) > MAX_TABS) throw damaged();
        [line, mergedUntil] = [1, []];
      } else if (name === "table-row" && tabs.length > 0 && isWanted(tabs.length - 1)) {
        row = { line, cells: [], hidden: (attributes["table:visibility"] ?? "visible") !== "visible" };
        [column, times] = [0, countIn(attributes["table:number-rows-repeated"])];
        style = attributes["table:default-cell-style-name"];
      } else if (row && parent === "table-row") {
        const isStruck = struckStyles.has(attributes["table:style-name"] ?? style ?? "");
        cell = { attributes, isCovered: name === "covered-table-cell", paragraphs: [], isStruck };
      } else if (cell && name === "p") {
        if (cell.paragraphs.push("") > TABLE_LIMITS.valueLength) throw pastLimit("valueLength", line);
      } else if (cell?.paragraphs.length) {
        cell.isStruck ||= struckStyles.has(attributes["text:style-name"] ?? "");
        addText(
          CHARACTERS.get(name)?.repeat(Math.min(countIn(attributes["text:c"]), 2 * TABLE_LIMITS.valueLength + 1)) ?? "",
        );
      }
    },
    text(text, open) {
      if (skipped === 0 && open.includes("p")) addText(text.replace(/[\t\r\n]+/g, " "));
    },
    close(name, parent) {
      if (skipped > 0) skipped--;
      else if (row && cell && parent === "table-row") {
        closeCell(cell, row);
        cell = undefined;
      } else if (row && name === "table-row") {
        if (row.cells.some((one) => one !== MERGED)) ready.push({ position: tabs.length - 1, row, times });
        [row, line] = [undefined, line + times];
      }
    },
  });
  while (!pieces.next().done) {
    for (const { position, row, times } of ready.splice(0)) {
      for (let i = 0; i < times && isWanted(position); i++) yield [position, { ...row, line: row.line + i }];
    }
  }
}

function countIn(attribute = "1"): number {
  if (!/^[1-9]\d{0,8}$/.test(attribute)) throw damaged();
  return Number(attribute);
}
