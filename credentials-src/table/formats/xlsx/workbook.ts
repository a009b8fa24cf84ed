import { quote } from "../../../core/errors.ts";
import { refusal } from "../../error.ts";
import { listNames, type Report } from "../../report.ts";
import { topRows, type FindHeader, type Sheet } from "../../sheet.ts";
import { readSharedStrings } from "./strings.ts";
import { readStyles } from "./styles.ts";
import { readWorksheet, streamRows, type Shared } from "./worksheet.ts";
import { isTrue, readXml } from "./xml.ts";
import { damaged, Zip } from "./zip.ts";

interface Tab {
  name: string;
  path: string;
  isHidden: boolean;
}

interface Relationship {
  id: string;
  /** The last word of its type, which is the same in the transitional and the strict format. */
  type: string;
  path: string;
}

const MAX_PARTS = 10_000;

/** Reads the named sheet of an .xlsx workbook, or else the only one that has a table for the schema. */
export function readWorkbook(
  findHeader: FindHeader,
  bytes: Uint8Array,
  sheet: string | undefined,
  report: Report,
): Sheet {
  const zip = new Zip(bytes);
  const path = findWorkbook(zip);
  const parts = readRelationships(zip, path);
  const { tabs, date1904 } = readTabs(zip, path, parts);
  const [strings, styles] = ["sharedStrings", "styles"].map(
    (type) => parts.find((part) => part.type === type && zip.has(part.path))?.path,
  );
  const shared: Shared = {
    zip,
    ...readSharedStrings(zip, strings),
    styles: readStyles(zip, styles, date1904),
  };

  const tab = sheet === undefined ? findTab(findHeader, shared, tabs) : namedTab(tabs, sheet);
  const others = tabs.filter((other) => other !== tab).map(({ name }) => name);
  if (others.length > 0) report.note(`The sheet ${quote(tab.name)} was read. Ignored sheets: ${listNames(others)}.`);
  return { format: "xlsx", rows: readWorksheet(shared, tab.path) };
}

function findWorkbook(zip: Zip): string {
  const main = zip.has("_rels/.rels")
    ? readRelationships(zip, "").find((part) => part.type === "officeDocument")
    : undefined;
  const path = main?.path ?? "xl/workbook.xml";
  if (zip.has(path) && path.endsWith(".xml") && !/^(?:word|ppt)\//.test(path)) return path;
  let kind = "a zip archive or a document with no workbook in it";
  if (zip.has("content.xml")) kind = "an OpenDocument file (.ods)";
  if (zip.has("xl/workbook.bin")) kind = "a binary workbook (.xlsb)";
  if (zip.has("index/document.iwa")) kind = "a Numbers document";
  throw refusal(`The file is ${kind}, which cannot be read. Save the table as .xlsx or as CSV in UTF-8.`);
}

function readRelationships(zip: Zip, owner: string): Relationship[] {
  const folder = owner.slice(0, owner.lastIndexOf("/") + 1);
  const parts: Relationship[] = [];
  readXml(zip, `${folder}_rels/${owner.slice(folder.length)}.rels`, {
    open(name, { Id = "", Type = "", Target = "", TargetMode }) {
      if (name !== "Relationship" || TargetMode === "External") return;
      const steps: string[] = [];
      for (const step of (Target.startsWith("/") ? Target : folder + Target).split("/")) {
        if (step === "..") steps.pop();
        else if (step !== "" && step !== ".") steps.push(step);
      }
      const part = { id: Id, type: Type.slice(Type.lastIndexOf("/") + 1), path: steps.join("/").toLowerCase() };
      if (parts.push(part) > MAX_PARTS) throw damaged();
    },
  });
  return parts;
}

function readTabs(zip: Zip, path: string, parts: Relationship[]): { tabs: Tab[]; date1904: boolean } {
  const byId = new Map(parts.map((part) => [part.id, part]));
  const tabs = new Map<string, Tab>();
  let date1904 = false;
  readXml(zip, path, {
    open(element, attributes, parent) {
      if (element === "workbookPr" && parent === "workbook") date1904 = isTrue(attributes.date1904);
      if (element !== "sheet" || parent !== "sheets") return;
      const part = byId.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1] ?? "");
      if (!part || tabs.has(part.path)) throw damaged();
      if (part.type !== "worksheet") return;
      const { name = "", state = "visible" } = attributes;
      tabs.set(part.path, { name, path: part.path, isHidden: state !== "visible" });
    },
  });
  if (tabs.size === 0) throw refusal("The workbook has no sheets.");
  return { tabs: [...tabs.values()], date1904 };
}

function namedTab(tabs: Tab[], sheet: string): Tab {
  const fold = (name: string): string => name.normalize("NFC").trim().toLowerCase();
  const tab = tabs.find(({ name }) => name === sheet) ?? tabs.find(({ name }) => fold(name) === fold(sheet));
  if (!tab) throw askForSheet(`The workbook has no sheet ${quote(sheet)}.`, tabs);
  return tab;
}

function findTab(findHeader: FindHeader, shared: Shared, tabs: Tab[]): Tab {
  const visible = tabs.filter((tab) => !tab.isHidden);
  if (tabs.length === 1 && visible.length === 1) return visible[0];
  // One matching name may be chance, as in a sheet of instructions.
  const tables = visible.filter(({ path }) => (findHeader(topRows(streamRows(shared, path)))?.matches ?? 0) > 1);
  if (tables.length === 1) return tables[0];
  if (tables.length > 1) throw askForSheet("Several sheets have a table for this schema.", tables);
  throw askForSheet("No visible sheet has a header with this schema's columns.", tabs);
}

function askForSheet(cause: string, tabs: Tab[]): Error {
  const choices = tabs.map(({ name }) => name);
  return refusal(`${cause} Choose the sheet (--sheet) from ${listNames(choices)}.`, { option: "sheet", choices });
}
