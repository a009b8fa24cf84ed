import type { Address } from "viem";
import { readJson } from "../core/document.ts";
import { InputError } from "../core/errors.ts";
import type { Registry } from "../registry/registry.ts";
import type { Claims } from "../schema/value.ts";

export type W3cDocument = Record<string, unknown>;

const VOCABULARY = "urn:zkcred:1:";

/** The version of a document, which its proof names. Those of 1 are only read. */
export type Version = 1 | 2;

/** No server has to publish our terms. VC 2.0 asks such a document to end with the context for undefined ones. */
export const CONTEXTS = {
  1: ["https://www.w3.org/ns/credentials/v2", { "@vocab": VOCABULARY }],
  2: ["https://www.w3.org/ns/credentials/v2", "https://www.w3.org/ns/credentials/undefined-terms/v2"],
};

/** Terms of the W3C context that are keywords, or that would turn a claim's value into a link or give it a type. */
const TAKEN_TERMS = "id type aud cnf digestMultibase digestSRI exp iat iss jku kid nbf sub x5u".split(" ");

/** Whether JSON text or a parsed value is meant as a W3C document rather than as one of our own. */
export function isW3cDocument(input: unknown): boolean {
  try {
    const value = readJson("document", input);
    return typeof value === "object" && value !== null && "@context" in value;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export function didOf({ connection }: { connection: { chainId: number } }, address: Address): string {
  return `did:pkh:eip155:${connection.chainId}:${address}`;
}

/** What a whole credential and a presented one have in common. The subject has no `id`: a leaf names no address. */
export function describeCredential(registry: Registry, issuer: Address, claims: Claims, version: Version): W3cDocument {
  const termOf = (name: string): string =>
    /^[a-z]\w*$/.test(name) && !TAKEN_TERMS.includes(name) ? name : VOCABULARY + encodeURIComponent(name);
  const present = Object.entries(claims).filter(([, value]) => value !== null);
  return {
    "@context": CONTEXTS[version],
    type: ["VerifiableCredential", "ZkcredCredential"],
    issuer: didOf(registry, issuer),
    name: registry.schema.name,
    registry: didOf(registry, registry.address),
    credentialSubject: { type: "ZkcredHolder", ...Object.fromEntries(present.map(([name, v]) => [termOf(name), v])) },
  };
}

/** Equality of JSON values, whatever the order of their members. */
export function isSameJson(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const [left, right] = [Object.entries(a), new Map(Object.entries(b))];
  return (
    Array.isArray(a) === Array.isArray(b) &&
    left.length === right.size &&
    left.every(([key, value]) => right.has(key) && isSameJson(value, right.get(key)))
  );
}
