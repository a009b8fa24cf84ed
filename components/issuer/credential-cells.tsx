import type { ReactNode } from "react";
import { looksLikeCard, parseCard } from "../../credentials-src/identity/index.ts";
import type { Claim, Claims, Value } from "../../credentials-src/schema/index.ts";
import { ClaimValue } from "../claims/ClaimValue.tsx";
import { claimLabel, expiryWords, valueWords } from "../claims/words.ts";
import { shortAddress } from "../ui/text.ts";

export function claimHeaders(columns: Claim[]): string[] {
  return columns.map(({ name }) => claimLabel(name));
}

export function claimCells(columns: Claim[], { claims }: { claims: Claims }): ReactNode[] {
  return columns.map((claim) => <ClaimValue claim={claim} value={claims[claim.name] ?? null} />);
}

/** Each value as its cell shows it, and as a spreadsheet has it. */
export function claimTexts(columns: Claim[], { claims }: { claims: Claims }): Value[] {
  return columns.flatMap((claim) => [valueWords(claim, claims[claim.name] ?? null) || "empty", claims[claim.name]]);
}

/** The columns of the list of issued credentials. */
export function credentialHeaders(columns: Claim[]): string[] {
  return [...claimHeaders(columns), "Expires", "Holder"];
}

export function credentialCells(
  columns: Claim[],
  row: { holder: string; claims: Claims; expires: string | null },
): ReactNode[] {
  return [...claimCells(columns, row), expiryWords(row.expires), holderCell(row.holder)];
}

/** `holder` is an address or a card. */
export function holderCell(holder: string): ReactNode {
  const address = looksLikeCard(holder) ? parseCard(holder).address : holder;
  return <code title={address}>{shortAddress(address)}</code>;
}
