import { strToU8, zipSync } from "fflate";
import { ALICE } from "./support.ts";

export interface Tab {
  name?: string;
  state?: string;
  /** The XML of its rows. */
  rows: string;
  /** XML that follows the rows. */
  after?: string;
}

export interface Extras {
  /** The XML within each shared string. */
  strings?: string[];
  /** The formats of the styles from 1 on: a code, or the number of a built-in one. */
  formats?: (string | number)[];
  date1904?: boolean;
}

/** The files of a minimal workbook, for the forms that a writing library does not produce. */
export function workbookParts(
  tabs: Tab[],
  { strings = [], formats = [], date1904 }: Extras = {},
): Record<string, string> {
  const link = (id: string, type: string, target: string): string =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`;
  const sheets = tabs.map(
    ({ name = "Sheet", state = "visible" }, n) => `<sheet name="${name}" state="${state}" r:id="s${n}"/>`,
  );
  const sheetLinks = tabs.map((_, n) => link(`s${n}`, "worksheet", `/xl/sheet${n}.xml`));
  const codes = formats.map((format, n) =>
    typeof format === "string" ? `<numFmt numFmtId="${200 + n}" formatCode='${format}'/>` : "",
  );
  const styles = formats.map((format, n) => `<xf numFmtId="${typeof format === "string" ? 200 + n : format}"/>`);
  return {
    "_rels/.rels": `<Relationships>${link("w", "officeDocument", "xl/workbook.xml")}</Relationships>`,
    "xl/workbook.xml": `<workbook><workbookPr date1904="${date1904 ? 1 : 0}"/><sheets>${sheets.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${sheetLinks.join("")}${link("t", "sharedStrings", "strings.xml")}${link("y", "styles", "../xl/styles.xml")}</Relationships>`,
    "xl/strings.xml": `<sst>${strings.map((string) => `<si>${string}</si>`).join("")}</sst>`,
    "xl/styles.xml": `<styleSheet><numFmts>${codes.join("")}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/>${styles.join("")}</cellXfs></styleSheet>`,
    ...Object.fromEntries(
      tabs.map(({ rows, after = "" }, n) => [
        `xl/sheet${n}.xml`,
        `<worksheet><sheetData>${rows}</sheetData>${after}</worksheet>`,
      ]),
    ),
  };
}

export function zip(parts: Record<string, string>, level: 0 | 1 = 1): Uint8Array {
  const files = Object.entries(parts).map(([path, text]) => [path, strToU8(text)] as const);
  return zipSync(Object.fromEntries(files), { level, mtime: "2024-01-01" });
}

export function workbook(tabs: Tab[], extras?: Extras): Uint8Array {
  return zip(workbookParts(tabs, extras));
}

export function text(value: string): string {
  return `<c t="inlineStr"><is><t>${value}</t></is></c>`;
}

/** A number in the style with the first format given. */
export function number(value: string | number): string {
  return `<c s="1"><v>${value}</v></c>`;
}

/** The rows of a table with the columns holder and value. */
export function valueRows(...cells: string[]): string {
  return `<row>${text("holder")}${text("value")}</row>${cells.map((cell) => `<row>${text(ALICE)}${cell}</row>`).join("")}`;
}
