import type { Reply, Verifier } from "../website/messages.ts";
import type { Texts } from "./texts.ts";

/** Which button has asked, and where on the page the visitor was. An installed app returns in a new tab. */
const NOTE = "zkcred/2/redirect";

/** Leaves for the holder's app, unless the site refuses. */
export async function askByRedirect(button: string, verifier: Verifier): Promise<Reply> {
  const asked = await verifier({ action: "ask", mode: "redirect", returnTo: location.href.split("#")[0] });
  if (asked.status === "asked") {
    localStorage.setItem(NOTE, JSON.stringify([button, asked.state, location.hash]));
    location.assign(asked.link);
  }
  return asked;
}

/** Takes the OpenID4VP response to this button out of the address, if the page was opened with one. */
export function takeResponse(button: string, verifier: Verifier, texts: Texts): Promise<Reply> | undefined {
  const response = new URLSearchParams(location.hash.slice(1));
  if (!response.has("state")) return undefined;
  const [asker, state, hash] = JSON.parse(localStorage.getItem(NOTE) ?? "[]") as string[];
  const [answer, isExpected] = [response.get("vp_token"), response.get("state") === state];
  // It may be another button's, or that of some other sign-in on the page.
  if (isExpected ? asker !== button : !answer?.includes("zkanswer")) return undefined;

  history.replaceState(history.state, "", location.href.split("#")[0] + (isExpected ? hash : ""));
  if (!isExpected) return Promise.resolve({ status: "failed", reason: "unknown-request", message: texts.elsewhere });
  localStorage.removeItem(NOTE);
  return answer === null ? Promise.resolve({ status: "declined" }) : verifier({ action: "answer", state, answer });
}
