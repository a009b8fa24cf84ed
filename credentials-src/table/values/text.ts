import SSF from "ssf";
import { quote } from "../../core/errors.ts";
import { unguard, unmark } from "../guard.ts";
import { trim, type Cell, type NumberCell, type Sheet } from "../sheet.ts";
import { CellProblem, RETYPE, type Context, type Filled } from "./context.ts";
import { serialDate } from "./date.ts";
import { roundedAway } from "./number.ts";
import { formatCodes, isDateOrTime, storedNumber } from "./stored-number.ts";

/** Text that is kept as it is, though it may not be what it seems. */
const SUSPECT: [RegExp, string][] = [
  [/^$/, "Text is empty, which differs from an absent claim."],
  [/\p{L}\?+\p{L}|^\?\?/u, "Text has a question mark where a letter may have been lost in saving."],
  [
    /\p{L}[‘’]\p{L}/u,
    "Text has a curly apostrophe (’), which was kept. In a condition it differs from a straight one.",
  ],
  [/[\u00AD\u200B\u2060\uFEFF\p{Bidi_Control}]/u, "Text has an invisible character, which was kept."],
  [/[\n\t]/, "Text has a line break or a tab, which was kept."],
];

/** A cell as the text that its owner sees. */
export function readText(cell: Filled, context: Context): string {
  if (typeof cell !== "string") return cell.style ? shownText(cell, context) : cell.digits;
  const { sheet, report, line } = context;
  if (/[^\P{Cc}\t\n\r]/u.test(cell)) throw new CellProblem(`${quote(cell)} has a control character. Remove it.`);
  // U+FFFD stands for a lost character, and the rest is what UTF-8 looks like once opened as Windows-1252.
  if (/\uFFFD|Ã[¡-¿Ÿœ–„‰]|â€[™œ“”˜]/.test(cell)) {
    throw new CellProblem(`${quote(cell)} was garbled by a wrong encoding. Export it again as UTF-8.`);
  }
  if (sheet.format === "csv" && /^\d(?:[.,]\d+)?E\+\d\d$/.test(cell)) throw roundedAway(cell);

  const bare = sheet.format === "csv" ? unguard(cell) : cell;
  if (bare !== cell)
    report.note("Removed the marks that keep a spreadsheet from reading text as a formula or number.", line);
  const text = bare.replace(/[\u00A0\u2007\u202F]/g, " ");
  if (text !== bare) report.note("No-break spaces were read as spaces.", line);
  for (const [pattern, note] of SUSPECT) if (pattern.test(text)) report.note(note, line);
  const lines = text.replace(/\r\n?/g, "\n");
  return sheet.format === "csv" ? unmark(lines) : lines;
}

/** Any cell as its owner sees it, more or less. It refuses nothing, so it is not for claims. */
export function shownCell(cell: Cell, { format }: Sheet): string {
  if (typeof cell === "string") return format === "csv" ? unguard(cell) : cell;
  if (cell?.kind !== "number") return "";
  if (!cell.style) return cell.digits;
  const moment = serialDate(cell);
  if (moment && !moment.time) return moment.date;
  const hasFormat = /[0#?dmyhs]/.test(formatCodes(cell));
  return (hasFormat ? applyFormat(cell.style.format, Number(cell.digits)) : undefined) ?? String(Number(cell.digits));
}

function shownText(cell: NumberCell, { report, line }: Context): string {
  if (isDateOrTime(cell)) {
    const moment = serialDate(cell);
    // Typing 1-2 or MAR1 makes a date whose format lacks the year or the day.
    if (!moment || moment.time || !/d.*y|y.*d/.test(formatCodes(cell))) {
      throw new CellProblem(`The spreadsheet holds a date or a time here, not text. ${RETYPE}`);
    }
    report.note("A date in a text claim was read in the form 2003-04-25.", line);
    return moment.date;
  }
  const digits = storedNumber(cell);
  if (!/[0#?]/.test(formatCodes(cell)) && !/["\\]/.test(cell.style?.format ?? "")) {
    report.note("A text claim is stored as a number, so any leading zeros were dropped when it was typed.", line);
    return digits;
  }

  const shown = applyFormat(cell.style?.format ?? "", Number(digits));
  const significant = digits.replace(/\D/g, "").replace(/^0+/, "");
  if (shown === undefined || !shown.replace(/\D/g, "").includes(significant) || /\dE[+-]\d/.test(shown)) {
    throw new CellProblem(`The cell holds ${digits} but its format shows something else. ${RETYPE}`);
  }
  if (shown !== digits) report.note("A number in a text claim was read as its format shows it.", line);
  return shown;
}

function applyFormat(format: string, number: number): string | undefined {
  try {
    return trim(SSF.format(format, number));
  } catch {
    // SSF throws for formats that it does not know.
    return undefined;
  }
}
