import SSF from "ssf";
import type { NumberStyle } from "../../sheet.ts";
import { readXml } from "./xml.ts";
import { damaged, type Zip } from "./zip.ts";

// Excel's own limits, with room to spare.
const MAX_STYLES = 2 ** 17;
const MAX_FORMAT_LENGTH = 1024;

const NOT_CODES = /"[^"]*"|[\\_*].|\[(?![hms]+\])[^[\]]*\]|general|am\/pm|e[+-]/gi;

/** The number format of each cell style, by the style's index. There is at least one. */
export function readStyles(zip: Zip, path: string | undefined, date1904: boolean): NumberStyle[] {
  const formats = path === undefined ? [] : readFormats(zip, path);
  const styles = new Map<string, NumberStyle>();
  return (formats.length > 0 ? formats : ["General"]).map((format) => {
    const style = styles.get(format) ?? { format, codes: format.replace(NOT_CODES, "").toLowerCase(), date1904 };
    styles.set(format, style);
    return style;
  });
}

function readFormats(zip: Zip, path: string): string[] {
  const custom = new Map<number, string>();
  const ids: number[] = [];
  readXml(zip, path, {
    open(name, { numFmtId = "0", formatCode = "General" }, parent) {
      if (name === "numFmt" && parent === "numFmts") custom.set(Number(numFmtId), formatCode);
      if (name === "xf" && parent === "cellXfs") ids.push(Number(numFmtId));
      if (ids.length + custom.size > MAX_STYLES || formatCode.length > MAX_FORMAT_LENGTH) throw damaged();
    },
  });
  return ids.map((id) => custom.get(id) ?? builtInFormat(id));
}

function builtInFormat(id: number): string {
  // These are dates and times in East Asian and Thai editions, each of which words them in its own way.
  if ([32, 33, 75, 76, 78, 79, 80].includes(id)) return "h:mm";
  if ((id >= 27 && id <= 36) || (id >= 50 && id <= 58) || (id >= 71 && id <= 81)) return "yyyy-mm-dd";
  return SSF.get_table()[id] ?? "General";
}
