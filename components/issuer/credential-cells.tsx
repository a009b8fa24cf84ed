import type { ReactNode } from "react";
import type { Claim } from "../../credentials-src/schema/schema.ts";
import type { Claims } from "../../credentials-src/schema/value.ts";
import { ClaimValue } from "../claims/ClaimValue.tsx";
import { claimLabel, expiryWords } from "../claims/words.ts";
import { shortAddress } from "../ui/text.ts";

/** The columns that the preview of a file and the list of issued credentials share. */
export function credentialHeaders(columns: Claim[]): string[] {
  return [...columns.map(({ name }) => claimLabel(name)), "Expires", "Holder"];
}

export function credentialCells(
  columns: Claim[],
  { holder, claims, expires }: { holder: string; claims: Claims; expires: string | null },
): ReactNode[] {
  return [
    ...columns.map((claim) => <ClaimValue claim={claim} value={claims[claim.name] ?? null} />),
    expiryWords(expires),
    <code title={holder}>{shortAddress(holder)}</code>,
  ];
}
