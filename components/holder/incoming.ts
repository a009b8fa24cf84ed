/** A request that someone else wrote and, if it is from a website, the one way in which its answer may leave. */
import { InputError } from "../../credentials-src/errors.ts";
import { packDocument } from "../../credentials-src/link.ts";
import type { Presentation } from "../../credentials-src/presentation/presentation.ts";
import { audienceContract, parseRequest, type PresentationRequest } from "../../credentials-src/request/request.ts";
import { reachOpener } from "./to-opener.ts";

export interface Answered {
  presentation: Presentation;
  /** Its short form. */
  line: string;
}

/** `stale` asks for the answer again. `code` is for the holder to enter on their other device. */
export type Receipt = "stale" | { code?: string; isUnconfirmed?: boolean };

export interface Website {
  /** The page that asks is open on another device. */
  isRemote: boolean;
  /** With no answer it declines, in the same way whatever the reason. */
  send(answered?: Answered): Promise<Receipt>;
}

export interface Incoming {
  request: PresentationRequest;
  website?: Website;
}

const AUTHORIZATION = /(?:^|[?#&])client_id=/;

export async function readIncoming(text: string): Promise<Incoming> {
  if (AUTHORIZATION.test(text)) return (await import("./to-openid4vp.ts")).readAuthorization(text);
  const request = readForeignRequest(text);
  return { request, website: request.origin === undefined ? undefined : await reachOpener(request.origin) };
}

/** The fragment of the page that opens pasted or scanned text. */
export function toFragment(text: string): string {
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
