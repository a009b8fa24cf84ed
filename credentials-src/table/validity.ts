/** Warnings about people of a roster who would hold a valid credential, and probably should not. */
import { quote } from "../core/errors.ts";
import { DAY, NEVER, parseExpiry } from "../schema/time.ts";
import { columnsOf, namesIn, saysWhoLeft, type DateColumn } from "./profile.ts";
import { listNames, type Report } from "./report.ts";
import { isLeavingTitle } from "./titles.ts";
import type { Roster } from "./types.ts";

/** What lists write, as a whole cell, for someone who is no longer a member. */
const ENDED = new RegExp(
  `^(?:${[
    "cancell?ed|expired|lapsed|resigned|terminated|suspended|expelled|banned|inactive|deceased|(?:former|ex)[ -]?member",
    "gekündigt|ausgetreten|ausgeschlossen|abgelaufen|inaktiv|verstorben|ehemalig",
    "résiliée?|radiée?|expirée?|inactif|démissionnaire|décédée?",
    "(?:de )?baja|cancelad[oa]|caducad[oa]|inactiv[oa]|fallecid[oa]|cessat[oa]|scadut[oa]|decedut[oa]",
    "opgezegd|uitgeschreven|verlopen|overleden|avslutad|utmeldt|udmeldt|eronnut",
  ].join("|")})$`,
  "i",
);

export function warnOfValidity(roster: Omit<Roster, "notes" | "warnings">, dated: DateColumn[], report: Report): void {
  const { rows } = roster;
  const columns = columnsOf(roster);
  const names = namesIn(columns);
  const expiries = rows.map(({ expires, status }) => (status === "revoked" ? 0 : parseExpiry(expires)));
  function warn(text: string, isMeant: (position: number) => unknown): void {
    const meant = [...rows.keys()].filter((i) => expiries[i] > Date.now() / 1000 && isMeant(i));
    const who = listNames(meant.map((i) => names[i] || rows[i].key));
    for (const i of meant) report.warn(`${who} ${text}`, rows[i].line);
  }

  const expires = columns.find(({ title }) => title === roster.columns.expires);
  if (expires?.texts.some(Boolean)) {
    warn(
      `would never expire, since ${quote(expires.title)} is empty. Fill it in, or write "never".`,
      (i) => !expires.texts[i],
    );
  }
  const advice = "Remove the row, or give it an expiry.";
  for (const column of dated.filter((one) => one.title !== expires?.title && saysWhoLeft(one, dated))) {
    const { title, dates } = column;
    // Beside an expiry, a claim that few have is more likely a licence than a farewell.
    const isClaim = Object.values(roster.columns).includes(title);
    warn(
      `may have left, as ${quote(title)} has a date, and would be valid after it. ${advice}`,
      (i) =>
        dates[i] &&
        expiries[i] > Date.parse(dates[i]) / 1000 + DAY &&
        (!isClaim || isLeavingTitle(title) || expiries[i] === NEVER),
    );
  }
  for (const { title, texts } of columns) {
    warn(`may have left, going by ${quote(title)}, and would still be valid. ${advice}`, (i) => ENDED.test(texts[i]));
  }
}
