import type { PrivateKeyAccount } from "viem";
import { deriveAccount } from "../identity/curve-key.ts";

/** The account that signs for the link, and that pays for redeeming it. */
export function linkAccount(secret: Uint8Array): PrivateKeyAccount {
  return deriveAccount(secret, "invitation-account");
}
