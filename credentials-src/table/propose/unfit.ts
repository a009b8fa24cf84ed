/** Which columns stay out of a credential. A chain keeps a claim for good, so whatever is in doubt stays out. */
import { sameness } from "../../schema/names.ts";
import { mostly } from "../profile.ts";
import { bareTitle } from "../titles.ts";
import { IDENTIFIER_TITLE, type Found } from "./found.ts";

/** What a list keeps for reaching and billing people, where too few values show it. */
const PRIVATE_TITLE =
  /mail|phone|mobi[el]|^(tel|cell|fax|handy)$|tel[eé]fo|addres|adres|anschrift|street|stra(ss|ß)e|post(al)?code|codepostal|zip|^plz$|iban|^bic$|bank|konto|passw|^(notes?|comments?|remarks?|bemerkung(en)?)$|link/;

const PHONE = /^(?=(?:\D*\d){7})(?:[+(0][\d ()./-]+|\d+(?:[ ./-]\d+)*[ -]\d+)$/;
const BANK_ACCOUNT = /^[A-Z]{2}\d\d(?: ?[A-Z\d]){10,30}$/i;

/** Whether a column's values are for reaching or billing someone, and so neither a claim nor a key. */
export function contactKind(column: Found): string | undefined {
  if (column.claim.type === "date" || column.claim.type === "address") return undefined;
  if (mostly(column, /\S@\S|:\/\/|^www\./)) return "contact details";
  if (mostly(column, BANK_ACCOUNT)) return "bank accounts";
  // A member number can start with a zero too, but has no gaps and is seldom that long.
  if (mostly(column, (text) => PHONE.test(text) && !/^\d{7,8}$|^\d+[.,]\d\d$/.test(text))) return "phone numbers";
  return PRIVATE_TITLE.test(bareTitle(column.written)) ? "contact details or notes" : undefined;
}

/** What a column that is neither key nor name may be, if that keeps it out. */
export function whyUnfit(column: Found): string | undefined {
  const { claim, texts, written } = column;
  const filled = texts.filter(Boolean);
  if (filled.length === 0) return "empty";
  const kind = contactKind(column);
  if (kind || !["text", "integer"].includes(claim.type)) return kind;
  if (countsRows(column) && filled.length > 2 && !isNamedNumber(written)) return "a count of the rows";
  if (mostly(column, IDENTIFIER_TITLE.test(written) ? /\d{7}/ : /^\D{0,3}\d{5}|^\d{4} ?[A-Z]{2}$/)) {
    return "long numbers, such as accounts or postcodes";
  }
  if (claim.type !== "text") return undefined;

  // A category is short, and most people have one, which they share with others.
  const isCategory = 2 * new Set(filled).size <= filled.length || sameness(filled) > 0.3;
  const isSentence = (text: string): boolean => text.length > 40 || /[!?;。]|\s.*\s.*\s/.test(text);
  if (2 * filled.length <= texts.length || mostly(column, isSentence, 0.1)) return "notes or free text";
  if (isCategory && !mostly(column, /\p{L}{5}.* \d+\w?$|^\d+\w?,? .*\p{L}.* /u)) return undefined;
  return mostly(column, /\s/, 0.3) || (filled.length > 20 && !mostly(column, /\d/))
    ? "addresses or free text"
    : undefined;
}

export function countsRows({ texts }: Found): boolean {
  return texts.every((text, i) => text.replace(/\.$/, "") === String(i + 1));
}

/** "Member No." says whose number it is. "No." may be only the row's. */
export function isNamedNumber(title: string): boolean {
  return (
    IDENTIFIER_TITLE.test(title) &&
    !/^(?:lfd|laufende|row|line|serial|s)?(?:no?|nº|nr|num|number|nummer|n[uú]m[eé]ro|)$/.test(bareTitle(title))
  );
}
