/** Answering an OpenID4VP request, at the address that is its client's identifier. */
import { quote, UnsatisfiedError } from "../../credentials-src/core/index.ts";
import { REJECTIONS } from "../../credentials-src/presentation/index.ts";
import { secureOriginOf } from "../../credentials-src/request/index.ts";
import { readAuthorizationRequest, toAuthorizationResponse } from "../../credentials-src/standards/index.ts";
import { getConnection } from "../site/connection.ts";
import { BASE } from "../site/site.ts";
import type { Incoming, Receipt } from "./website.ts";
import type { Posted } from "./post.worker.ts";

/** What a site says is its own text, so the app puts the refusals that it knows in its own words. */
const REFUSALS: Record<string, string | undefined> = {
  ...REJECTIONS,
  "unknown-request": "The request has expired. Start again on your other device.",
  unavailable: "It cannot check credentials just now. Try again later.",
};

export async function readAuthorization(text: string): Promise<Incoming> {
  const authorization = await readAuthorizationRequest(await getConnection(), text);
  const { request, uri, mode } = authorization;
  const isRemote = mode === "direct_post";

  async function send(answered: Parameters<typeof toAuthorizationResponse>[1]): Promise<Receipt> {
    const body = toAuthorizationResponse(authorization, answered).toString();
    if (!isRemote) return leaveFor(`${uri}#${body}`);
    const { status, reply } = await post(uri, body);
    if (status >= 400 && answered) {
      if (reply.error === "stale") return "stale";
      const reason = String(reply.error ?? status);
      const cause = Object.hasOwn(REFUSALS, reason) ? REFUSALS[reason] : `It said ${quote(reason)}.`;
      throw new UnsatisfiedError("answer-refused", `The site got your answer, but did not accept it. ${cause}`);
    }
    const { redirect_uri: next, confirmation_code: code } = reply;
    if (typeof next === "string" && secureOriginOf(next) === request.origin) return leaveFor(next);
    return { code: /^\d{4,10}$/.test(String(code)) ? String(code) : undefined, isUnconfirmed: status === 0 };
  }

  return { request, website: { isRemote, send } };
}

/** Back then leads to the site, and not to a request that is answered. */
function leaveFor(address: string): Receipt {
  location.replace(address);
  return {};
}

function post(uri: string, body: string): Promise<Posted> {
  // Through a variable, the bundler leaves the file as `scripts/site/build.ts` wrote it.
  const { Worker: PlainWorker } = window;
  const worker = new PlainWorker(`${BASE}/post-worker.js`);
  return new Promise<Posted>((resolve) => {
    worker.onmessage = ({ data }: MessageEvent<Posted>) => resolve(data);
    worker.onerror = () => resolve({ status: 0, reply: {} });
    worker.postMessage({ uri, body });
  }).finally(() => worker.terminate());
}
