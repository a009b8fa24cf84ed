export function shorten(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length).join("")}…` : text;
}

export function shortAddress(address: string): string {
  return `${address.slice(0, 6)}…${address.slice(-4)}`;
}

export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${amount.toLocaleString("en")} ${amount === 1 ? noun : plural}`;
}

/** Making a format takes far longer than using it, and a search uses these on every row of a table. */
const DATE = new Intl.DateTimeFormat("en-GB", { dateStyle: "long", timeZone: "UTC" });
const TIME = new Intl.DateTimeFormat("en-GB", {
  ...{ day: "numeric", month: "long", year: "numeric" },
  ...{ hour: "2-digit", minute: "2-digit", timeZoneName: "short" },
});

/** A `YYYY-MM-DD` date with its month spelt out, so that it reads the same in every country. */
export function longDate(date: string): string {
  return DATE.format(new Date(date));
}

/** A moment in the reader's time zone. */
export function longTime(time: string | number): string {
  return TIME.format(new Date(time));
}
