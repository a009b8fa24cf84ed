/** Anyone can make a handler log, so a minute has each message once, and at most so many. */
const MAX_MESSAGES = 20;

export type Log = (message: string) => void;

/** What a site's operator reads. */
export function createLog(): Log {
  const recent = new Set<string>();
  let since = 0;
  return (message) => {
    if (Date.now() - since > 60_000) {
      recent.clear();
      since = Date.now();
    }
    if (recent.has(message) || recent.size === MAX_MESSAGES) return;
    recent.add(message);
    console.warn(`zkcred: ${message}`);
  };
}

export const NOT_SHARED =
  "A visitor came from a process with another store, or from before a restart. Processes that serve one site need " +
  "one `store`, such as postgresSessionStore.";
