/** A file's columns, each with the claim that it would make. */
import type { TextColumn } from "../../schema/names.ts";
import { foldName, type Claim } from "../../schema/schema.ts";
import { titlesOf } from "../columns.ts";
import { MAIL_ADDRESS } from "../profile.ts";
import { isEmpty, isHolder, MERGED, type Cell, type Header, type Sheet, type SheetRow } from "../sheet.ts";
import { guessType } from "../values/guess.ts";
import { shownCell } from "../values/text.ts";

export interface Found extends TextColumn {
  /** Its title as the file has it, which another column may have too. */
  written: string;
  claim: Claim;
  cells: Cell[];
}

/** Its digits name someone, and measure nothing. */
export const IDENTIFIER_TITLE =
  /(^|[^\p{L}]|\p{Ll}(?=\p{Lu}))(ID|[Ii]d|N[OR]|[Nn][or]|[Nn]um(ber)?|[Cc]ode)[^\p{L}]*$|[Nn]ummer|[Nn][uú]m[eé]ro|^N[°º]|#|№/u;

/** With no schema to go by, the header is the first row that is all words and about as full as the usual row. */
export function findAnyHeader(rows: SheetRow[]): Header | undefined {
  const filled = rows.map(({ cells }) => cells.filter((cell) => !isEmpty(cell) && cell !== MERGED));
  const usual = filled.map(({ length }) => length).sort((a, b) => a - b)[Math.floor(rows.length / 2)];
  const isTitle = (cell: Cell): boolean => typeof cell === "string" && !MAIL_ADDRESS.test(cell) && !isHolder(cell);
  const hasWords = (cells: Cell[]): boolean =>
    2 * cells.filter((cell) => /\p{L}/u.test(String(cell))).length > cells.length;
  const index = filled.findIndex((cells) => cells.length > 0.7 * usual && cells.every(isTitle) && hasWords(cells));
  return index < 0 ? undefined : { index, matches: filled[index].length };
}

export function findColumns(sheet: Sheet, header: SheetRow, body: SheetRow[]): Found[] {
  const taken = new Map([
    ["holder", 1],
    ["expires", 1],
  ]);
  return titlesOf(header).map(({ position, title, written }) => {
    const cells = body.map((row) => row.cells[position]);
    const texts = cells.map((cell) => shownCell(cell, sheet));
    const type = IDENTIFIER_TITLE.test(written) ? { type: "text" as const } : guessType(cells, sheet);
    const claim = { name: claimName(written, taken), ...type, ...(cells.some(isEmpty) && { optional: true as const }) };
    return { title, written, claim, cells, texts };
  });
}

/** A title as the name of a claim that no other has. `taken` has the last number that each name was given. */
function claimName(title: string, taken: Map<string, number>): string {
  const words = title
    .normalize("NFC")
    .replace(/[^\p{L}\p{M}\p{N}_-]+/gu, " ")
    .trim();
  const stem = [...(/^\p{L}/u.test(words) ? words : `Column ${words}`)].slice(0, 60).join("").trim();
  let name = stem;
  let count = taken.get(foldName(stem)) ?? 1;
  while (taken.has(foldName(name))) name = `${stem} ${++count}`;
  taken.set(foldName(name), 1).set(foldName(stem), count);
  return name;
}
