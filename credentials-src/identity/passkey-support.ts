/** Whether passkeys can work here. It needs no cryptography, so a page can ask before it loads any. */
import { UnsatisfiedError } from "../core/errors.ts";

/** Throws `no-passkeys`, with the cause, where it is known without a prompt that a passkey would give no keys. */
export async function requirePasskeys(): Promise<void> {
  if (typeof PublicKeyCredential === "undefined") {
    throw noPasskeys("This browser has no passkeys, as is usual for the browsers inside mail and chat apps.");
  }
  if (/^[\d.]+$|:/.test(location.hostname)) {
    throw noPasskeys(`Passkeys need a site with a name, such as localhost, and ${location.hostname} is a number.`);
  }
  const capabilities = await PublicKeyCredential.getClientCapabilities?.().catch(() => undefined);
  // A capability that is not listed is unknown, and then only a prompt can tell.
  if (capabilities?.["extension:prf"] === false) {
    throw noPasskeys("This browser cannot derive keys from a passkey (no PRF), as is usual inside mail and chat apps.");
  }
}

export function noPasskeys(cause: string): UnsatisfiedError {
  return new UnsatisfiedError("no-passkeys", cause);
}
