import type { Address, Hex } from "viem";
import type { ContractRejection } from "../core/error-codes.ts";
import type { Condition } from "../request/condition.ts";
import type { Claims } from "../schema/value.ts";

/** The Solidity enum `Verdict`, in its order. `null` is `Valid`. */
export const CONTRACT_VERDICTS = [
  "malformed",
  null,
  "wrong-scope",
  "past-deadline",
  "unknown-root",
  "unsupported",
  "invalid-proof",
  "expired",
  "stale",
] as const;

export type ContractVerdict = ContractRejection | null;

/** Why a presentation or an exported credential is not valid. */
export type Rejection =
  ContractRejection | "wrong-request" | "nonce-used" | "answer-used" | "pseudonym-used" | "altered" | "revoked";

export const REJECTIONS: Record<Rejection, string> = {
  malformed: "The presentation does not have the parts that the request asks for.",
  "wrong-request": "The presentation answers another request.",
  "wrong-scope": "The presentation was made for another scope than the request's.",
  "past-deadline": "The presentation claims to last beyond the request's deadline.",
  "unknown-root": "The presentation is about a state that the registry never had, or that the node has not seen yet.",
  unsupported: "The registry has no circuit large enough for this request.",
  "invalid-proof": "The proof does not hold. The presentation was changed, or made for something else.",
  expired: "The presentation has expired.",
  stale:
    "A credential in the registry was revoked or corrected after this was made. A holder who still has one can remake it.",
  "nonce-used": "This request has already been answered.",
  "answer-used": "This answer has already been accepted once.",
  "pseudonym-used": "This holder has already been accepted under this pseudonym.",
  altered: "The document says something else than its proof shows.",
  revoked: "The credential has been revoked.",
};

/** What a valid presentation showed of one credential. */
export interface VerifiedCredential {
  registry: Address;
  /** The registry's owner now. An earlier owner may have issued the credential. */
  issuer: Address;
  /** The schema's name, which is the issuer's own claim. */
  name: string;
  revealed: Claims;
  conditions: Condition[];
  /**
   * Conditions that the holder chose, and that hold but show nothing: each rules out only some spellings of free text.
   * Only `verifyUnasked` has any.
   */
  inconclusive?: Condition[];
}

/** What holds for a check whatever its outcome. */
export interface Circumstances {
  /** The block that was checked against. */
  block: { number: number; timestamp: number };
  /** No nonce of this verifier's was checked, so whoever shows the presentation may have copied it. */
  replayable: boolean;
  /**
   * The proofs are under development keys, whose maker could forge them. It is also set for a registry whose keys for
   * e-mail are such keys, or are not among the connection's `emailKeys`.
   */
  developmentKeys: boolean;
  /**
   * For a `stale` answer, and for one that a grace lets pass: the time until which it was current. It is null for a
   * registry of version 1 or 2, which does not keep that.
   */
  staleSince?: string | null;
  /** Beside `staleSince`: how many credentials were revoked since, not counting corrections and renewals. */
  revokedSince?: number | null;
}

/** A verdict whose `valid` is true. Only an exported credential is accepted with no pseudonym. */
export interface AcceptedVerdict<Pseudonym = Hex | null> extends Circumstances {
  valid: true;
  reason: null;
  message: string;
  /** The revealed values by name. A name that several credentials reveal comes after their position: `2.country`. */
  revealed: Claims;
  /** The same for one holder, audience and scope. Without a scope it is new each time. */
  pseudonym: Pseudonym;
  credentials: VerifiedCredential[];
}

/** A verdict whose `valid` is false. It repeats nothing of the presentation, so `revealed` and `credentials` are empty. */
export interface RejectedVerdict extends Omit<AcceptedVerdict<null>, "valid" | "reason"> {
  valid: false;
  reason: Rejection;
}

/**
 * The outcome of a check that could be made. Testing `valid` narrows it.
 *
 * @example
 * if (verdict.valid) signIn(verdict.pseudonym);
 * else console.log(verdict.reason, verdict.message);
 */
export type Verdict<Pseudonym = Hex | null> = AcceptedVerdict<Pseudonym> | RejectedVerdict;

export function rejected(
  circumstances: Circumstances,
  reason: Rejection,
  message = REJECTIONS[reason],
): RejectedVerdict {
  return { ...accepted(circumstances, [], null), valid: false, reason, message };
}

export function accepted<Pseudonym>(
  { block: { number, timestamp }, replayable, developmentKeys, staleSince, revokedSince }: Circumstances,
  credentials: VerifiedCredential[],
  pseudonym: Pseudonym,
): AcceptedVerdict<Pseudonym> {
  return {
    valid: true,
    reason: null,
    message: "The presentation is valid.",
    revealed: mergeRevealed(credentials),
    pseudonym,
    credentials,
    block: { number, timestamp },
    replayable,
    developmentKeys,
    ...(staleSince !== undefined && { staleSince, revokedSince }),
  };
}

function mergeRevealed(credentials: VerifiedCredential[]): Claims {
  const isShared = (name: string): boolean =>
    credentials.filter(({ revealed }) => Object.hasOwn(revealed, name)).length > 1;
  return Object.fromEntries(
    credentials.flatMap(({ revealed }, i) =>
      Object.entries(revealed).map(([name, value]) => [isShared(name) ? `${i + 1}.${name}` : name, value]),
    ),
  );
}
