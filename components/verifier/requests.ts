/** The requests that this browser made. A presentation is checked against these, never against its own copy. */
import { del, get, set, values } from "idb-keyval";
import type { Hex } from "viem";
import { ZkcredError } from "../../credentials-src/errors.ts";
import type { PresentationRequest } from "../../credentials-src/request/request.ts";
import { database } from "../site/database.ts";

export interface OwnRequest {
  request: PresentationRequest;
  /** In milliseconds. */
  created: number;
  /** In seconds. */
  validFor: number;
  /** Of values in its conditions that may not be what was meant. */
  warnings?: string[];
}

/** Unlike a cache, a verifier's records cannot be done without. */
export async function stored<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const message =
      "The browser's storage is full or turned off. A verifier needs it, to refuse an answer used before.";
    throw new ZkcredError("no-storage", message, { cause });
  }
}

export async function saveRequest(
  request: PresentationRequest,
  validFor: number,
  warnings?: string[],
): Promise<OwnRequest> {
  const own = { request, created: Date.now(), validFor, warnings };
  await stored(() => set(request.nonce, own, database("requests")));
  return own;
}

export async function findRequest(nonce: Hex): Promise<PresentationRequest | undefined> {
  return (await stored(() => get<OwnRequest>(nonce, database("requests"))))?.request;
}

export async function listRequests(): Promise<OwnRequest[]> {
  return (await stored(() => values<OwnRequest>(database("requests")))).sort((a, b) => b.created - a.created);
}

export function deleteRequest(nonce: Hex): Promise<void> {
  return stored(() => del(nonce, database("requests")));
}
