import type { Reply, Verifier } from "../website/messages.ts";

/** Which of a page's buttons has asked, and where on the page the visitor was. An installed app returns in a new tab. */
const noteOf = (button: string): string => `zkcred/2/redirect/${button}`;

/** Leaves for the holder's app, unless the site refuses. */
export async function askByRedirect(button: string, verifier: Verifier): Promise<Reply> {
  const asked = await verifier({ action: "ask", mode: "redirect", returnTo: location.href.split("#")[0] });
  if (asked.status === "asked") {
    localStorage.setItem(noteOf(button), JSON.stringify([asked.state, location.hash]));
    location.assign(asked.link);
  }
  return asked;
}

/** Takes the OpenID4VP response to this button out of the address, if the page was opened with one. */
export function takeResponse(button: string, verifier: Verifier): Promise<Reply> | undefined {
  const response = new URLSearchParams(location.hash.slice(1));
  if (!response.has("state")) return undefined;
  const [state, hash] = JSON.parse(localStorage.getItem(noteOf(button)) ?? "[]") as string[];
  if (response.get("state") !== state) return undefined;
  localStorage.removeItem(noteOf(button));
  history.replaceState(history.state, "", location.href.split("#")[0] + hash);
  const answer = response.get("vp_token");
  return answer === null ? Promise.resolve({ status: "declined" }) : verifier({ action: "answer", state, answer });
}
