import type { FromApp, Reply, ToApp, Verifier } from "../website/messages.ts";

/** How often an answer is made again because a revocation came in between. */
const RETRIES = 2;

/** It has to be called while a click is being handled, before anything is awaited. */
export function openPopup(): Window | null {
  const [width, height] = [480, Math.min(860, screen.availHeight)];
  return open(
    "",
    "_blank",
    `popup,width=${width},height=${height},left=${screenX + (outerWidth - width) / 2},top=${screenY}`,
  );
}

/**
 * Asks in a popup, and closes it. It gives nothing if the app in it never got through to this page, as happens under
 * `Cross-Origin-Opener-Policy: same-origin`.
 */
export async function askInPopup(popup: Window, verifier: Verifier): Promise<Reply | undefined> {
  const finished = new AbortController();
  let watch: ReturnType<typeof setInterval> | undefined;
  try {
    const asked = await verifier({ action: "ask", mode: "popup" });
    if (asked.status !== "asked") return asked;
    if (popup.closed) return { status: "declined" };
    const { origin: app } = new URL(asked.link);
    const tell = (type: ToApp["type"]): void => popup.postMessage({ type }, app);
    let [hasGreeted, isChecking, wasClosed, retries] = [false, false, false, RETRIES];

    return await new Promise((resolve, reject) => {
      async function take(message: FromApp, state: string): Promise<void> {
        hasGreeted = true;
        if (message.type === "zkcred/hello") tell(message.type);
        if (message.type === "zkcred/declined" && !isChecking) resolve({ status: "declined" });
        if (message.type !== "zkcred/answer" || isChecking) return;
        isChecking = true;
        const reply = await verifier({ action: "answer", state, answer: message.answer });
        isChecking = false;
        if (reply.status === "failed" && reply.reason === "stale" && !popup.closed && retries-- > 0)
          tell("zkcred/stale");
        else resolve(reply);
      }

      const listener = ({ source, origin, data }: MessageEvent<FromApp>): void => {
        if (source === popup && origin === app) take(data, asked.state).catch(reject);
      };
      addEventListener("message", listener, { signal: finished.signal });
      watch = setInterval(() => {
        // The last message of a window can arrive after it has closed.
        if (wasClosed && !isChecking) resolve(hasGreeted ? { status: "declined" } : undefined);
        wasClosed = popup.closed;
      }, 250);
      popup.location.replace(asked.link);
    });
  } finally {
    finished.abort();
    clearInterval(watch);
    popup.close();
  }
}
