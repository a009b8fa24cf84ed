/** What mail and chat programs add to a long line. */
const STRAY = /[\s\u200B\u00AD]|%20|%0A|%0D/gi;

/** The card in pasted text, alone or inside a link, or else the text without its spaces, which may be an address. */
export function cardIn(text: string): string {
  const joined = text.replace(STRAY, "");
  return /zkcard\d+\.[\w-]*/.exec(joined)?.[0] ?? joined;
}

/** The address in a link to one of the app's pages, or else the text without its spaces. */
export function addressIn(text: string): string {
  const joined = text.replace(STRAY, "");
  return /[?&](?:address|registry)=(\w+)/.exec(joined)?.[1] ?? joined;
}
