import { refusal } from "../../error.ts";
import { HEADER_SEARCH_ROWS, type SheetRow } from "../../sheet.ts";
import type { Workbook } from "../workbook.ts";
import { readXml } from "../xml.ts";
import type { Zip } from "../zip.ts";
import { streamContent, type OdsTab } from "./content.ts";

const MANIFEST = "META-INF/manifest.xml";

/** Reads the top of every sheet at once, and the rest of those that are chosen in a second pass. */
export function openOds(zip: Zip): Workbook {
  if (zip.has(MANIFEST)) {
    readXml(zip, MANIFEST, {
      open(name) {
        if (name === "encryption-data") throw refusal("The file has a password. Save a copy without one.");
      },
    });
  }
  if (!zip.has("content.xml")) throw noSpreadsheet();
  const tabs: OdsTab[] = [];
  const tops: SheetRow[][] = [];
  const isShort = (position: number): boolean => (tops[position] ??= []).length < HEADER_SEARCH_ROWS;
  for (const [position, row] of streamContent(zip, tabs, isShort)) tops[position].push(row);
  if (tabs.length === 0) throw noSpreadsheet();
  return {
    tabs: tabs.map((tab, position) => ({ ...tab, top: () => tops[position] ?? [] })),
    rowsOf: (positions) => streamContent(zip, [], (position) => positions.includes(position)),
  };
}

export function isOpenDocument(zip: Zip): boolean {
  return zip.has("content.xml") || (zip.has("mimetype") && zip.has(MANIFEST));
}

function noSpreadsheet(): Error {
  return refusal("The file is an OpenDocument file with no sheet in it. Save the table as .ods, .xlsx or CSV.");
}
