/** Which of a file's columns are the key and the expiry. */
import { foldKey } from "../../registry/row.ts";
import { hasMailAddresses, isToCome, mostly, type DateColumn } from "../profile.ts";
import { bareTitle, isBirthTitle, isExpiryTitle, isLeavingTitle, mayBeExpiry } from "../titles.ts";
import { IDENTIFIER_TITLE, type Found } from "./found.ts";
import { contactKind, countsRows, isNamedNumber } from "./unfit.ts";

/**
 * The columns that best tell people apart and stay the same: a code, else an e-mail address, else a count of the rows,
 * else a name with what it takes to make it unique.
 */
export function findKey(columns: Found[], names: Found[], dated: DateColumn<Found>[]): Found[] {
  const unique = columns.filter((column) => isUnique(column));
  // A number further on that no title explains is as likely a fee or a postcode.
  const codes = unique.filter(
    (column) =>
      ["text", "integer"].includes(column.claim.type) &&
      !contactKind(column) &&
      !names.includes(column) &&
      (IDENTIFIER_TITLE.test(column.written) ||
        mostly(column, column === columns[0] ? /^\S*\d\S*$/ : /^\p{L}+[-/]?\d{3,}$/u, 1)),
  );
  const single =
    codes.find((column) => isNamedNumber(column.written)) ??
    codes.find((column) => !countsRows(column)) ??
    unique.find(hasMailAddresses) ??
    codes.at(0);
  if (single) return [single];

  // A given name and a birthday outlast a marriage.
  const [given, surname] = [names.slice(0, 1), names.slice(1).slice(-1)];
  const birth = dated.find(({ title }) => isBirthTitle(title)) ?? dated.find((column) => !isToCome(column));
  const born = columns.filter(({ title }) => title === birth?.title);
  const sets = [
    [...given, ...born],
    [...given, ...surname],
    [...given, ...surname, ...born],
  ];
  const mail = columns.filter(hasMailAddresses).slice(0, 1);
  const usable = [...(born.length > 0 ? sets : [sets[1]]), [...given, ...mail]];
  return given.length > 0 ? (usable.find((set) => isUnique(...set)) ?? []) : [];
}

/** The columns that may be the expiry. If there is just one, it is. */
export function findExpiries(columns: Found[], dated: DateColumn<Found>[]): Found[] {
  const isFull = ({ texts }: Found): boolean => 2 * texts.filter(Boolean).length >= texts.length;
  const likely = dated
    .filter(
      (column) => !isLeavingTitle(column.title) && (mayBeExpiry(column.title) || (isToCome(column) && isFull(column))),
    )
    .map(({ title }) => title);
  const tests = [
    ({ written }: Found) => bareTitle(written) === "expires",
    ({ written }: Found) => isExpiryTitle(written),
    ({ title }: Found) => likely.includes(title),
  ];
  // A title alone does not make dates of words.
  const possible = columns.filter(
    (column) => !column.texts.some(Boolean) || mostly(column, /^never$|\d\D+\d|\d{5}/i, 0.1),
  );
  return tests.map((test) => possible.filter(test)).find(({ length }) => length > 0) ?? [];
}

function isUnique(...columns: Found[]): boolean {
  const keys = columns[0].texts.map((_, row) => columns.map(({ texts }) => foldKey(texts[row])));
  return keys.every((parts) => parts.every(Boolean)) && new Set(keys.map(String)).size === keys.length;
}
