/** How the titles of columns are compared, and which of them speak of an expiry, a birth or a departure. */
import { isWithinEdits } from "../core/edits.ts";
import { foldName } from "../schema/schema.ts";
import { isCard, isHolder, type Cell } from "./sheet.ts";

const MAX_TITLE_LENGTH = 256;

/** Titles that can hardly mean anything but the end of a membership. */
const EXPIRY_TITLE = new RegExp(
  `^(?:${[
    "(?:paid|valid|member(?:ship)?|good|active)(?:up)?(?:until|till?|to|thru|through)",
    "(?:membership)?(?:expir(?:y|ation)(?:date)?|expires(?:on|at)?)|membershipends?(?:date|on)?",
    "(?:g(?:ü|ue)ltig|bezahlt|mitglied)bis|ablaufdatum|fin(?:d|de)(?:adhésion|validité|cotisation)|geldigtot",
  ].join("|")})$`,
);
const EXPIRY_WORDS = new RegExp(
  [
    "expir|^exp(d(ate|t)|on|iry)?$|expd(ate|t)$|^dateexp$|^valid(ity)?(until|till?|to|thru|through|end|date|$)|(until|through|thru)$",
    "^(notafter|ends?(on|at)?|end(ing)?d(ate|t)|dateend|todate|dateto|lapses?(on|date)?|useby|bestbefore|terminationdate)$",
    "^(member(ship)?|term|contract|subscription|access|licen[cs]e|card)ends?(date|on)?$|^(next)?renew(al|s)?(date|due|on|by)?$",
    "ablauf|g(ü|ue)ltigbis|enddatum|caduc|vencim|scadenz|validade|validit[éeà]|datedefin|fechafin|geldigtot|verval|有効期限|有效期",
  ].join("|"),
);

const BIRTH_WORDS =
  /birth|^born|^dob$|geb(?:urt|oren|oorte|dat)|naiss|^née?le$|nacim|nascim|nascita|urodz|f[öø]d|syntym|рожд|生年/;
const LEAVING_WORDS =
  /^(?:date)?(?:left|exit)|leav(?:ing|edate)|resign|cancel|death|^died|deceas|austritt|ausgetreten|kündig|sterbe|verstorb|sortie|départ|décès|radiation|baja|fallec|opzeg|uitschrij|overl[ei]j?den/;

export function foldTitle(cell: Cell): string {
  return typeof cell === "string" && cell.length <= MAX_TITLE_LENGTH ? foldName(cell).replace(/\p{Cf}/gu, "") : "";
}

/** A title without the signs that no claim's name can have, so that "Member No." finds the claim "Member No". */
export function bareTitle(cell: Cell): string {
  return foldTitle(cell).replace(/[^\p{L}\p{M}\p{N}]/gu, "");
}

export function isExpiryTitle(title: string): boolean {
  return EXPIRY_TITLE.test(bareTitle(title));
}

export function mayBeExpiry(title: string): boolean {
  return isExpiryTitle(title) || (EXPIRY_WORDS.test(bareTitle(title)) && !isLinkDeadline(title));
}

export function isBirthTitle(title: string): boolean {
  return BIRTH_WORDS.test(bareTitle(title));
}

export function isLeavingTitle(title: string): boolean {
  return LEAVING_WORDS.test(bareTitle(title));
}

/** A mail merge has such a column, and may be used as the next list. */
export function isLinkDeadline(title: string): boolean {
  return bareTitle(title).endsWith("linkvaliduntil");
}

/** Whether a title may be a slip for a name. */
export function resembles(title: string, name: string): boolean {
  if (name === "expires" && mayBeExpiry(title)) return true;
  const [short, long] = [title, name]
    .map((text) =>
      foldTitle(text)
        .normalize("NFD")
        .replace(/[^\p{L}\p{N}]/gu, ""),
    )
    .sort((a, b) => a.length - b.length);
  if (short.length >= 3 && (long.startsWith(short) || long.endsWith(short))) return true;
  return short !== "" && isWithinEdits(short, long, long.length < 3 ? 0 : long.length < 6 ? 1 : 2);
}

/** Whether a cell shows its column to be that of the holders. Under most titles, an address may be anyone's. */
export function namesHolder(title: string, cell: Cell): boolean {
  return isCard(cell) || (isHolder(cell) && /card|wallet|account/.test(bareTitle(title)));
}
