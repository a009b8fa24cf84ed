import { quote } from "../../core/errors.ts";
import { refusal } from "../error.ts";
import type { Report } from "../report.ts";
import { findUnwesternWord } from "./western.ts";

const CODE_PAGES = [
  ...[1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874].map((number) => `windows-${number}`),
  ...["macintosh", "shift_jis", "gbk", "big5", "euc-kr"],
];
const ASK = { option: "encoding" as const, choices: ["utf-8", ...CODE_PAGES] };
const SAVE_AS_UTF8 = `save the file as "CSV UTF-8" or .xlsx`;
const CHUNK = 2 ** 16;

/** A file's text. What the file itself marks comes first, then the option, then what the bytes make plain. */
export function decodeText(bytes: Uint8Array, given: string | undefined, report: Report): string {
  const wanted = given === undefined ? undefined : canonicalName(given);
  const marked = markedEncoding(bytes);
  if (marked && wanted && marked !== wanted) report.note(`The file is marked as ${marked}, and was read as that.`);
  const encoding = marked ?? wanted ?? "utf-8";
  const text = decode(bytes, encoding);
  const isBinary = text === undefined ? !marked && bytes.includes(0) : text.slice(0, 100).split("\0").length > 20;
  if (isBinary) {
    throw refusal("The file is not text in UTF-8, UTF-16 or a code page, nor an .xlsx workbook.");
  }
  if (text === undefined) {
    if (!marked && !wanted) return decodeLegacy(bytes, report);
    const lossy = new TextDecoder(encoding).decode(bytes);
    const message = `Line ${lineAt(lossy, lossy.indexOf("\uFFFD"))} is not valid ${encoding}.`;
    throw marked
      ? refusal(`${message} The file is damaged.`)
      : refusal(`${message} Check the encoding (--encoding).`, ASK);
  }
  if (!encoding.startsWith("utf-") && /[^\0-\x7F]/.test(decode(bytes, "utf-8") ?? "")) {
    report.note(`The file looks like UTF-8, but was read as ${encoding} as asked. Check the accented letters.`);
  }
  return text;
}

/** UTF-16 shows by its byte-order mark, or else by the zero byte beside each of its first letters. */
export function markedEncoding([a, b, c, d]: Uint8Array): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return "utf-8";
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return undefined;
}

function canonicalName(given: string): string {
  const label = given
    .trim()
    .toLowerCase()
    .replace(/^(?:cp|windows)?-?(125\d|874)$/, "windows-$1");
  const aliases = new Map([
    ["cp932", "shift_jis"],
    ["cp936", "gbk"],
    ["cp949", "euc-kr"],
    ["cp950", "big5"],
    ["macroman", "macintosh"],
    ["latin-1", "latin1"],
    ["utf16", "utf-16"],
  ]);
  try {
    return new TextDecoder(aliases.get(label) ?? label).encoding;
  } catch {
    throw refusal(`${quote(given)} is not a known encoding (--encoding). Try one of ${ASK.choices.join(", ")}.`, ASK);
  }
}

/** Undefined if the bytes are not valid in the encoding. */
function decode(bytes: Uint8Array, encoding: string): string | undefined {
  const decoder = new TextDecoder(encoding, { fatal: true });
  let text = "";
  try {
    // Except when streaming, Node 20 reads windows-1252 as Latin-1, and so loses € and curly quotes.
    for (let at = 0; at < bytes.length; at += CHUNK) {
      text += decoder.decode(bytes.subarray(at, at + CHUNK), { stream: true });
    }
    return text + decoder.decode();
  } catch {
    return undefined;
  }
}

function decodeLegacy(bytes: Uint8Array, report: Report): string {
  // Every byte is one character here, so positions in the text are positions in the file.
  const text = decode(bytes, "windows-1252") ?? "";
  const doubt = findUnwesternWord(text);
  if (!doubt) {
    report.note("The file is not UTF-8, and was read as windows-1252 (Western European). Check the accented letters.");
    return text;
  }
  const word = bytes.subarray(doubt.start, doubt.end);
  if (word.length > 2 && decode(word, "utf-8") !== undefined) {
    const lossy = new TextDecoder().decode(bytes);
    const line = lineAt(lossy, lossy.indexOf("\uFFFD"));
    throw refusal(
      `The file seems to mix UTF-8 with another encoding, first on line ${line}. Retype that text and ${SAVE_AS_UTF8}. ` +
        "If it is all in one code page, set the encoding (--encoding).",
      ASK,
    );
  }
  const readings = new Map<string, string>();
  for (const encoding of CODE_PAGES) {
    const reading = decode(word, encoding);
    if (reading && !/[\p{Cc}\p{Co}]/u.test(reading) && !readings.has(reading)) readings.set(reading, encoding);
  }
  const examples = [...readings].map(([reading, encoding]) => `${quote(reading)} in ${encoding}`).join(", ");
  throw refusal(
    `The file is not UTF-8 and does not say what it is. Set the encoding (--encoding), or ${SAVE_AS_UTF8}. ` +
      `Line ${lineAt(text, doubt.start)} has ${examples || "a character that fits no usual code page"}.`,
    ASK,
  );
}

function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = 0; at < position; at++) if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) line++;
  return line;
}
