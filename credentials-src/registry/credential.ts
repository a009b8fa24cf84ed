import { timeAt } from "../chain/connection.ts";
import { hasErrorCode } from "../core/errors.ts";
import { formatExpiry } from "../schema/time.ts";
import type { Claims } from "../schema/value.ts";
import type { Plaintext } from "./plaintext.ts";
import type { RegistryState } from "./registry.ts";
import type { CredentialStatus } from "./row.ts";

export interface Credential {
  /** Its place in the registry. */
  index: number;
  claims: Claims;
  expires: string | null;
  status: CredentialStatus;
}

/** A record that is meant for the reader but is of no use. It affects no other. */
export interface RecordProblem {
  index: number;
  message: string;
}

export function toCredential(
  state: RegistryState,
  index: number,
  leaf: bigint,
  plaintext: Omit<Plaintext, "salt">,
): Credential {
  const status = leaf === 0n ? "revoked" : timeAt(state.block) > plaintext.expiry ? "expired" : "valid";
  return { index, claims: plaintext.claims, expires: formatExpiry(plaintext.expiry), status };
}

/** Other errors than these may quote what was decrypted, so their text is not passed on. */
export function toProblem(index: number, error: unknown): RecordProblem {
  const isPlain = hasErrorCode(error, "bad-record", "unsupported-version");
  return { index, message: isPlain ? error.message : "The record cannot be read as a credential of this schema." };
}
