/** The requests that this browser made. A presentation is checked against these, never against its own copy. */
import { del, get, set, update, values } from "idb-keyval";
import { ZkcredError } from "../../credentials-src/core/index.ts";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
import { database } from "../site/database.ts";
import { withQuery } from "../site/location.ts";
import type { Route } from "../site/routes.ts";

export interface OwnRequest {
  request: PresentationRequest;
  /** In milliseconds. */
  created: number;
  /** In seconds. */
  validFor: number;
  /** Of values in its conditions that may not be what was meant. */
  warnings?: string[];
  /** How many answers a standing request's door has accepted. */
  admitted?: number;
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

export function findRequest(nonce: string): Promise<OwnRequest | undefined> {
  return stored(() => get<OwnRequest>(nonce, database("requests")));
}

/** Adds one to a door's count, and returns that. Two tabs may share it. */
export async function countAdmission(own: OwnRequest): Promise<number> {
  let admitted = 0;
  const next = (latest = own): OwnRequest => ({ ...latest, admitted: (admitted = (latest.admitted ?? 0) + 1) });
  await stored(() => update<OwnRequest>(own.request.nonce, next, database("requests")));
  return admitted;
}

/** Where a request is shown. The address names it, so that Back and a reload lead there again. */
export function routeOf({ request: { standing, nonce } }: OwnRequest): Route {
  return standing ? { path: "/door/", fragment: nonce } : { ...withQuery("/verifier/"), fragment: nonce };
}

export async function listRequests(): Promise<OwnRequest[]> {
  return (await stored(() => values<OwnRequest>(database("requests")))).sort((a, b) => b.created - a.created);
}

export function deleteRequest(nonce: string): Promise<void> {
  return stored(() => del(nonce, database("requests")));
}
