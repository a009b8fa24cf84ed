/** The numbers of circuits/RedeemInvitation.circom. */
import { poseidon1 } from "poseidon-lite/poseidon1";
import { poseidon2 } from "poseidon-lite/poseidon2";
import { poseidon3 } from "poseidon-lite/poseidon3";
import { poseidon4 } from "poseidon-lite/poseidon4";
import { FIELD_ORDER } from "../core/field.ts";

/** The public signals in their order. */
export const REDEEM_SIGNALS = ["leaf", "terms", "context", "maskedCommitment"] as const;

/** What an invitation fixes. */
export type Terms = Record<"claimsHash" | "expiry" | "blinding", bigint>;

type PrivateInput = Terms & Record<"secret" | "salt", bigint>;

export type RedeemInput = PrivateInput & Record<(typeof REDEEM_SIGNALS)[number], bigint>;

export function hashTerms({ claimsHash, expiry, blinding }: Terms): bigint {
  return poseidon3([claimsHash, expiry, blinding]);
}

export function redeemInput(input: PrivateInput, context: bigint): RedeemInput {
  const { claimsHash, expiry, blinding, secret, salt } = input;
  const commitment = poseidon1([secret]);
  return {
    leaf: poseidon4([commitment, claimsHash, expiry, salt]),
    terms: hashTerms(input),
    context,
    maskedCommitment: (commitment + poseidon2([blinding, context])) % FIELD_ORDER,
    ...input,
  };
}

export function unmaskCommitment(masked: bigint, blinding: bigint, context: bigint): bigint {
  return (masked + FIELD_ORDER - poseidon2([blinding, context])) % FIELD_ORDER;
}
