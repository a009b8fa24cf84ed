import type { Query } from "../request/query.ts";

/** The public signals in their order. The revealed values follow, one for each claim of the size. */
export const FIXED_SIGNALS = ["root", "height", "scope", "pseudonym", "context", "validUntil", "query"] as const;

export type Signals = Record<(typeof FIXED_SIGNALS)[number], bigint> & { revealed: bigint[] };

/** The revealed values at their claims' positions, and 0 everywhere else. */
export function spreadRevealed(query: Query, values: bigint[], claims: number): bigint[] {
  return Array.from({ length: claims }, (_, position) => values[query.reveal.indexOf(position)] ?? 0n);
}

export function listSignals(signals: Signals): bigint[] {
  return [...FIXED_SIGNALS.map((name) => signals[name]), ...signals.revealed];
}
