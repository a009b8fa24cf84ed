import SSF from "ssf";
import type { NumberStyle } from "../../sheet.ts";
import { isStrike } from "./strings.ts";
import { readXml } from "../xml.ts";
import { damaged, type Zip } from "../zip.ts";

// Excel's own limits, with room to spare.
const MAX_STYLES = 2 ** 17;
const MAX_FORMAT_LENGTH = 1024;

const NOT_CODES = /"[^"]*"|[\\_*].|\[(?![hms]+\])[^[\]]*\]|general|am\/pm|e[+-]/gi;

/** Each cell style, by its index. There is at least one. */
export function readStyles(zip: Zip, path: string | undefined, date1904: boolean): NumberStyle[] {
  const found = path === undefined ? [] : readFormats(zip, path);
  const codesOf = new Map<string, string>();
  return (found.length > 0 ? found : [{ format: "General", isStruck: false }]).map(({ format, isStruck }) => {
    const codes = codesOf.get(format) ?? format.replace(NOT_CODES, "").toLowerCase();
    codesOf.set(format, codes);
    return { format, codes, date1904, isStruck };
  });
}

function readFormats(zip: Zip, path: string): Pick<NumberStyle, "format" | "isStruck">[] {
  const custom = new Map<number, string>();
  const struckFonts: boolean[] = [];
  const styles: { id: number; font: number }[] = [];
  let isInFonts = false;
  readXml(zip, path, {
    open(name, attributes, parent) {
      const { numFmtId = "0", fontId = "0", formatCode = "General" } = attributes;
      if (name === "numFmt" && parent === "numFmts") custom.set(Number(numFmtId), formatCode);
      if (name === "xf" && parent === "cellXfs") styles.push({ id: Number(numFmtId), font: Number(fontId) });
      // Conditional formats have fonts too.
      if (name === "font") isInFonts = parent === "fonts";
      if (name === "font" && isInFonts) struckFonts.push(false);
      if (isInFonts && isStrike(name, attributes)) struckFonts[struckFonts.length - 1] = true;
      const count = styles.length + custom.size + struckFonts.length;
      if (count > MAX_STYLES || formatCode.length > MAX_FORMAT_LENGTH) throw damaged();
    },
  });
  return styles.map(({ id, font }) => ({
    format: custom.get(id) ?? builtInFormat(id),
    isStruck: struckFonts[font] ?? false,
  }));
}

function builtInFormat(id: number): string {
  // These are dates and times in East Asian and Thai editions, each of which words them in its own way.
  if ([32, 33, 75, 76, 78, 79, 80].includes(id)) return "h:mm";
  if ((id >= 27 && id <= 36) || (id >= 50 && id <= 58) || (id >= 71 && id <= 81)) return "yyyy-mm-dd";
  return SSF.get_table()[id] ?? "General";
}
