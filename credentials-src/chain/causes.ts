/** Reading the errors that viem, wallets and nodes throw. */

/** The members that errors of viem, wallets and nodes may have. */
export interface Failure {
  name?: string;
  code?: unknown;
  status?: number;
  headers?: Headers;
  data?: unknown;
  details?: string;
  shortMessage?: string;
  message?: string;
  cause?: unknown;
}

export const NO_FUNDS = /insufficient (funds|balance)|enough funds/i;

/** An error and its causes, outermost first. */
export function causesOf(error: unknown): Failure[] {
  const causes: Failure[] = [];
  for (let next = error; typeof next === "object" && next !== null && causes.length < 16; next = causes.at(-1)?.cause) {
    causes.push(next);
  }
  return causes;
}

/** What the node or wallet itself said, cut short and without addresses of servers, which may hold an access key. */
export function detailsOf(error: unknown): string {
  const causes = causesOf(error);
  const text = causes.findLast((cause) => cause.details)?.details ?? causes[0]?.shortMessage ?? causes[0]?.message;
  // A node may quote all that a contract reverted with, and the search for addresses is quadratic.
  return (text ?? "no reason given")
    .slice(0, 1000)
    .split("\n")[0]
    .replace(/\w+:\/\/\S+|0x[0-9a-f]{100,}/gi, "…")
    .slice(0, 200)
    .replace(/\.$/, "");
}
