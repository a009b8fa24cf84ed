import { refusal } from "../../error.ts";
import { topRows } from "../../sheet.ts";
import type { Workbook } from "../workbook.ts";
import { readSharedStrings } from "./strings.ts";
import { readStyles } from "./styles.ts";
import { readWorksheet, streamRows, type Shared } from "./worksheet.ts";
import { isTrue, readXml } from "../xml.ts";
import { damaged, type Zip } from "../zip.ts";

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

export function openXlsx(zip: Zip): Workbook {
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

  return {
    tabs: tabs.map(({ name, isHidden, path }) => ({ name, isHidden, top: () => topRows(streamRows(shared, path)) })),
    *rowsOf(positions) {
      for (const position of positions)
        for (const row of readWorksheet(shared, tabs[position].path)) yield [position, row];
    },
  };
}

function findWorkbook(zip: Zip): string {
  const main = zip.has("_rels/.rels")
    ? readRelationships(zip, "").find((part) => part.type === "officeDocument")
    : undefined;
  const path = main?.path ?? "xl/workbook.xml";
  if (zip.has(path) && path.endsWith(".xml") && !/^(?:word|ppt)\//.test(path)) return path;
  let kind = "a zip archive or a document with no workbook in it";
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
  return { tabs: [...tabs.values()], date1904 };
}
