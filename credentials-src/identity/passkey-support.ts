/** Whether passkeys can work here. It needs no cryptography, so a page can ask before it loads any. */
import { UnsatisfiedError } from "../core/errors.ts";

export class NoPasskeys extends UnsatisfiedError {
  /** @param culprit What has to change. `manager` is the place in which the passkey was saved. */
  constructor(
    readonly culprit: "browser" | "address" | "manager",
    cause: string,
  ) {
    super("no-passkeys", cause);
  }
}

/** Throws `no-passkeys`, with the cause, where it is known without a prompt that a passkey would give no keys. */
export async function requirePasskeys(): Promise<void> {
  if (typeof PublicKeyCredential === "undefined") {
    throw new NoPasskeys(
      "browser",
      "This browser has no passkeys, as is usual for the browsers inside mail and chat apps.",
    );
  }
  if (/^[\d.]+$|:/.test(location.hostname)) {
    throw new NoPasskeys(
      "address",
      `Passkeys need a site with a name, such as localhost, and ${location.hostname} is a number.`,
    );
  }
  const capabilities = await PublicKeyCredential.getClientCapabilities?.().catch(() => undefined);
  // A capability that is not listed is unknown, and then only a prompt can tell.
  if (capabilities?.["extension:prf"] === false) {
    throw new NoPasskeys(
      "browser",
      "This browser cannot derive keys from a passkey (no PRF). It is too old, or inside a mail or chat app.",
    );
  }
}

/**
 * An iPhone's in-app browser has the API but no passkeys, and fails as if its prompt had been cancelled. A computer
 * that has none of its own can still use a phone's, so only a phone's lack says anything.
 */
export async function isPhoneWithoutPasskeys(): Promise<boolean> {
  // An iPad calls itself a Mac.
  const isPhone =
    /iPhone|iPad|Android/.test(navigator.userAgent) ||
    (/Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 1);
  return isPhone && !(await PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable().catch(() => true));
}
