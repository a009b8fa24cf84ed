const NAMES = [
  "january januar jänner janvier enero gennaio janeiro januari",
  "february februar février febrero febbraio fevereiro februari",
  "march märz mrz mars marzo março maart mrt",
  "april avril abril aprile",
  "may mai mayo maggio maio mei",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august août agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember décembre diciembre dicembre dezembro",
].map((names) => plain(names).split(" "));

/** The month, from 1, that a name or its first three letters or more stand for, if there is just one. */
export function monthNumber(name: string): number | undefined {
  const start = plain(name);
  const months = NAMES.flatMap((names, index) => (names.some((full) => full.startsWith(start)) ? [index + 1] : []));
  return start.length >= 3 && months.length === 1 ? months[0] : undefined;
}

function plain(text: string): string {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}
