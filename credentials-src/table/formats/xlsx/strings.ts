import { pastLimit, TABLE_LIMITS } from "../../limits.ts";
import { trim } from "../../sheet.ts";
import { readXml } from "./xml.ts";
import type { Zip } from "./zip.ts";

/** Whether an element holds a piece of a string. The `t` within `rPh` is a guide to pronunciation, and no part of it. */
export function isStringPiece(element: string | undefined, parent: string | undefined): boolean {
  return element === "t" && parent !== "rPh";
}

/** A cell's text with its `_x000D_` escapes undone, trimmed. */
export function finishString(text: string): string {
  if (text.length > 7 * TABLE_LIMITS.valueLength) throw pastLimit("valueLength");
  return trim(text.replace(/_x([0-9A-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))));
}

export function readSharedStrings(zip: Zip, path: string): string[] {
  const strings: string[] = [];
  let current = "";
  readXml(zip, path, {
    open(name) {
      if (name === "si") current = "";
    },
    text(text, element, parent) {
      if (isStringPiece(element, parent)) current += text;
    },
    close(name) {
      if (name === "si" && strings.push(finishString(current)) > TABLE_LIMITS.cells) throw pastLimit("cells");
    },
  });
  return strings;
}
