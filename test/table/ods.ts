import { zip } from "./workbook.ts";

/** A sheet of rows, each a list of cells or its own XML. A cell is its XML, or text. */
export function odsSheet(name, rows, attributes = "") {
  const cell = (value) =>
    value.startsWith("<")
      ? value
      : `<table:table-cell office:value-type="string"><text:p>${value}</text:p></table:table-cell>`;
  const row = (cells) =>
    Array.isArray(cells) ? `<table:table-row>${cells.map(cell).join("")}</table:table-row>` : cells;
  return `<table:table table:name="${name}" ${attributes}>${rows.map(row).join("")}</table:table>`;
}

export function odsCell(attributes, content = "") {
  return `<table:table-cell ${attributes}>${content && `<text:p>${content}</text:p>`}</table:table-cell>`;
}

export const odsDate = (date) => odsCell(`office:value-type="date" office:date-value="${date}"`, "as you like");
export const odsNumber = (value, shown = `${value}`) =>
  odsCell(`office:value-type="float" office:value="${value}"`, shown);

export function odsContent(sheets, styles = "") {
  const body = `<office:body><office:spreadsheet>${sheets.join("")}</office:spreadsheet></office:body>`;
  return `<office:document-content><office:automatic-styles>${styles}</office:automatic-styles>${body}</office:document-content>`;
}

export function ods(sheets, styles) {
  return zip({ mimetype: "application/vnd.oasis.opendocument.spreadsheet", "content.xml": odsContent(sheets, styles) });
}
