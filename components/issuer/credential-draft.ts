import { InputError } from "../../credentials-src/core/index.ts";
import {
  deviceTimeZone,
  parseExpiry,
  type Claim,
  type Claims,
  type Schema,
} from "../../credentials-src/schema/index.ts";

/** A credential as it stands in a form. `values` has only what was typed, and empty text stands for no value. */
export interface CredentialDraft {
  holder: string;
  values: ReadonlyMap<string, string>;
  expires: string;
}

export const EMPTY_CREDENTIAL: CredentialDraft = { holder: "", values: new Map(), expires: "" };

export function typedClaims({ claims }: Schema): Claim[] {
  return claims.filter(({ fromHolder }) => !fromHolder);
}

export function claimsOf({ values }: CredentialDraft): Claims {
  return Object.fromEntries([...values].map(([name, value]) => [name, value.trim() || null]));
}

export function expiryOf({ expires }: CredentialDraft): string | null {
  const expiry = expires.trim() || null;
  if (parseExpiry(expiry, deviceTimeZone()) * 1000 < Date.now())
    throw new InputError("bad-value", "The expiry date has already passed.");
  return expiry;
}
