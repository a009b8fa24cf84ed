/**
 * Posts an answer to a website. A page may contact only its own host and the node, and a worker with a file of its own
 * does not share that policy. This one is given no key, and nothing but what the holder has agreed to send.
 */
export interface Posted {
  /** It is 0 if the site could not be reached, or does not let another origin read its reply. */
  status: number;
  reply: Record<string, unknown>;
}

async function post({ uri, body }: { uri: string; body: string }): Promise<Posted> {
  // A redirect would take the answer somewhere that the holder was not told of.
  const limits = { redirect: "error", credentials: "omit", referrerPolicy: "no-referrer" } as const;
  const init = { ...limits, method: "POST", body: new URLSearchParams(body), signal: AbortSignal.timeout(60_000) };
  const response = await fetch(uri, init).catch(() => undefined);
  const reply: unknown = await response?.json().catch(() => undefined);
  return { status: response?.status ?? 0, reply: { ...(reply as object | undefined) } };
}

addEventListener("message", async ({ data }) => postMessage(await post(data)));
