/** Checks what a holder handed over. It brings the verifier's cryptography, so it loads on demand. */
import { InputError, unpackText } from "../../credentials-src/core/index.ts";
import { parsePresentation, shortAnswerIn } from "../../credentials-src/presentation/index.ts";
import type { Presentation, ReplayStore, Verdict } from "../../credentials-src/presentation/index.ts";
import { openRegistry, type Registry } from "../../credentials-src/registry/index.ts";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
import { isW3cDocument, presentationIn, verifyAny } from "../../credentials-src/standards/index.ts";
import { getConnection } from "../site/connection.ts";
import { findRequest, listRequests, type OwnRequest } from "./requests.ts";

export interface CheckOptions {
  /** The request that it has to answer. By default, whichever of this browser's has its nonce. */
  request?: PresentationRequest;
  onchain: boolean;
  store: ReplayStore;
}

export interface Outcome {
  verdict: Verdict;
  /** The verifier's own request, if there is one. */
  request?: PresentationRequest;
  /** An exported W3C credential has none. */
  presentation?: Presentation;
  /** The registry of each credential in the verdict. */
  registries: Registry[];
  isByContract: boolean;
  /** In milliseconds. */
  time: number;
}

const REFUSED_HERE: Verdict["reason"][] = ["wrong-request", "malformed", "altered"];

export async function check(pasted: string, { onchain, store, ...given }: CheckOptions): Promise<Outcome> {
  const short = shortAnswerIn(pasted);
  const text = short ? pasted : unpackText("presentation", pasted);
  const whole = isW3cDocument(text) ? presentationIn(text) : short ? undefined : parsePresentation(text);
  const findOwn = async (): Promise<OwnRequest | undefined> =>
    short ? (await listRequests()).find((own) => short.isFor(own.request)) : whole && findRequest(whole.request.nonce);
  const request = given.request ?? (await findOwn())?.request;
  if (short && !request) {
    throw new InputError("no-request", "This code answers a request that was not made in this browser.");
  }
  const presentation = short && request ? await short.expand(request) : whole;
  const connection = await getConnection();

  // What answers no request of ours is marked as replayable, and may be shown any number of times.
  const verdict = await verifyAny(connection, text, { request, onchain, store: request && store });
  const registries = await Promise.all(verdict.credentials.map(({ registry }) => openRegistry(connection, registry)));
  // No contract can check an exported credential, and none is asked about what does not fit its request.
  const isByContract = onchain && presentation !== undefined && !REFUSED_HERE.includes(verdict.reason);
  return { verdict, request, presentation, registries, isByContract, time: Date.now() };
}
