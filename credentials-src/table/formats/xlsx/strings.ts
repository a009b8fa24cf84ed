import { pastLimit, TABLE_LIMITS } from "../../limits.ts";
import { trim } from "../../sheet.ts";
import { isTrue, readXml, type Attributes } from "../xml.ts";
import type { Zip } from "../zip.ts";

/** Whether text is a piece of a string. Whatever stands within `rPh` is a guide to pronunciation, and no part of it. */
export function isStringPiece(path: readonly string[]): boolean {
  return path.at(-1) === "t" && !path.includes("rPh");
}

/** Whether an element strikes a font through, that of a cell or of a piece of a string. */
export function isStrike(element: string, { val = "1" }: Attributes): boolean {
  return element === "strike" && isTrue(val);
}

/** A cell's text with its `_x000D_` escapes undone, trimmed. */
export function finishString(text: string): string {
  if (text.length > 7 * TABLE_LIMITS.valueLength) throw pastLimit("valueLength");
  return trim(text.replace(/_x([0-9A-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))));
}

/** A workbook's strings, and the indices of those that are struck through, in whole or in part. */
export function readSharedStrings(
  zip: Zip,
  path: string | undefined,
): { strings: string[]; struckStrings: Set<number> } {
  const [strings, struckStrings]: [string[], Set<number>] = [[], new Set()];
  if (path === undefined) return { strings, struckStrings };
  let current = "";
  readXml(zip, path, {
    open(name, attributes) {
      if (name === "si") current = "";
      if (isStrike(name, attributes)) struckStrings.add(strings.length);
    },
    text(text, open) {
      if (isStringPiece(open)) current += text;
    },
    close(name) {
      if (name === "si" && strings.push(finishString(current)) > TABLE_LIMITS.cells) throw pastLimit("cells");
    },
  });
  return { strings, struckStrings };
}
