/** A request that someone else wrote and, if it is from a website, the one way in which its answer may leave. */
import { InputError, mendFragment, packDocument } from "../../credentials-src/core/index.ts";
import { audienceContract, parseRequest, type PresentationRequest } from "../../credentials-src/request/index.ts";
import { reachOpener } from "./to-opener.ts";
import type { Incoming } from "./website.ts";

const AUTHORIZATION = /(?:^|[?#&])client_id=/;

export async function readIncoming(text: string): Promise<Incoming> {
  if (/^zkgate\d+\./.test(text)) return (await import("./for-gate.ts")).readGateCall(text);
  if (AUTHORIZATION.test(text)) return (await import("./to-openid4vp.ts")).readAuthorization(text);
  const request = readForeignRequest(text);
  return { request, website: request.origin === undefined ? undefined : await reachOpener(request.origin) };
}

/** The fragment of the page that opens pasted or scanned text. */
export function toFragment(pasted: string): string {
  const text = mendFragment(pasted);
  if (!AUTHORIZATION.test(text) || /^\s*\{/.test(text)) return packDocument(readForeignRequest(text));
  return text.trim().replace(/^[^?#=]*[?#]/, "");
}

function readForeignRequest(text: string): PresentationRequest {
  const request = parseRequest(text);
  const contract = audienceContract(request);
  if (!contract) return request;
  throw new InputError(
    "contract-audience",
    `This request is refused. Whoever wrote it could use your answer to act in your name at the contract ${contract}, ` +
      "for example to cast your vote. Use that contract's own page instead.",
  );
}
