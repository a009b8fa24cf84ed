import { joinLines } from "../../credentials-src/core/index.ts";

/** The address in a link to one of the app's pages, or else the text without its spaces. */
export function addressIn(text: string): string {
  const joined = joinLines(text);
  return /[?&](?:address|registry)=(\w+)/.exec(joined)?.[1] ?? joined;
}
