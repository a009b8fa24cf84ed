import type { Address } from "viem";
import { preference, type Preference } from "../site/preferences.ts";

/** The registries that an account has offered to others from this device. The factory lists only present owners. */
export function offeredAway(address: Address): Preference<Address[]> {
  return preference(`offered/${address}`);
}
