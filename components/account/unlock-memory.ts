import type { Address } from "viem";
import { preference, type Preference } from "../site/preferences.ts";

/** How an account was last unlocked on this device. */
export function unlockMemory(address: Address): Preference<"signature" | "passphrase" | "backup"> {
  return preference(`unlock/${address}`);
}
