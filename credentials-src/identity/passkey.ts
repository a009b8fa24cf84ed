/** Identities from passkeys, through WebAuthn's PRF extension. These functions work in a browser's page only. */
import { randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { base64urlnopad } from "@scure/base";
import { UnsatisfiedError } from "../core/errors.ts";
import { deriveBytes } from "./derive.ts";
import { identityFromSeed, type Identity } from "./identity.ts";
import { isPhoneWithoutPasskeys, NoPasskeys, requirePasskeys } from "./passkey-support.ts";

export interface PasskeyOptions {
  signal?: AbortSignal;
}

/** An unlocked passkey. `id` is no secret, and lets a later prompt go straight to this passkey. */
export interface Passkey {
  id: string;
  identity: Identity;
}

/** Changing it would change every passkey's identity. */
const extensions = { prf: { eval: { first: Uint8Array.from(utf8ToBytes("zkcred/passkey/2")) } } };

/** An authenticator's PRF differs with and without verification, so it is always asked for. */
const userVerification = "required";

/** Ed25519, P-256 and RSA. The passkey's own signatures are not used, so any will do. */
const ALGORITHMS = [-8, -7, -257];

/**
 * Makes a passkey for this site's domain, and returns its id. Pass that to `unlockPasskey`: only a second prompt shows
 * that the passkey gives keys, and which.
 *
 * @param name What the password manager calls it.
 */
export async function createPasskey(name: string, { signal }: PasskeyOptions = {}): Promise<string> {
  await requirePasskeys();
  const publicKey: PublicKeyCredentialCreationOptions = {
    rp: { name: location.hostname },
    // With an id that was used before, the new passkey would overwrite that one and lose its credentials.
    user: { id: random(16), name, displayName: name },
    challenge: random(32),
    pubKeyCredParams: ALGORITHMS.map((alg) => ({ type: "public-key", alg })),
    authenticatorSelection: { residentKey: "required", userVerification },
    // Windows Hello reports PRF only if it is given an input, and Firefox can abort without one.
    extensions,
  };
  const credential = await prompt(navigator.credentials.create({ publicKey, signal }), signal);
  const { enabled, results } = credential.getClientExtensionResults().prf ?? {};
  if (enabled === false && !results) throw await withoutPrf();
  if (results?.first instanceof ArrayBuffer) new Uint8Array(results.first).fill(0);
  return credential.id;
}

/**
 * Derives the identity of a passkey: that with the given id, or else whichever the user picks. `accountOf` gives the
 * account that signs for it.
 *
 * @example
 * const { identity } = await unlockPasskey(await createPasskey("Rowing Club"));
 */
export async function unlockPasskey(id?: string, { signal }: PasskeyOptions = {}): Promise<Passkey> {
  await requirePasskeys();
  const publicKey: PublicKeyCredentialRequestOptions = {
    challenge: random(32),
    allowCredentials: id === undefined ? [] : [{ type: "public-key", id: Uint8Array.from(base64urlnopad.decode(id)) }],
    userVerification,
    extensions,
  };
  const credential = await prompt(navigator.credentials.get({ publicKey, signal }), signal);
  const output = new Uint8Array((credential.getClientExtensionResults().prf?.results?.first ?? []) as ArrayBuffer);
  if (output.length !== 32) throw await withoutPrf();
  const identity = passkeyIdentity(output);
  output.fill(0);
  return { id: credential.id, identity };
}

export function passkeyIdentity(prfOutput: Uint8Array): Identity {
  return identityFromSeed(undefined, deriveBytes(prfOutput, "passkey-seed", 32));
}

async function prompt(answer: Promise<Credential | null>, signal?: AbortSignal): Promise<PublicKeyCredential> {
  const credential = await answer.catch(({ name }: Error) => {
    signal?.throwIfAborted();
    // Browsers give one error for a refusal, a time-out and a passkey that is not there.
    if (name === "NotAllowedError" || name === "AbortError") return null;
    throw new NoPasskeys("browser", `This browser could not use a passkey (${name}).`);
  });
  if (credential) return credential as PublicKeyCredential;
  if (await isPhoneWithoutPasskeys()) {
    const cause = "as is usual inside mail and chat apps, and on a phone with no screen lock";
    throw new NoPasskeys("browser", `This browser cannot reach the phone's passkeys, ${cause}.`);
  }
  throw new UnsatisfiedError(
    "passkey-cancelled",
    "The passkey prompt was cancelled or timed out, and nothing has changed. Try again, or choose another way.",
  );
}

async function withoutPrf(): Promise<Error> {
  const capabilities = await PublicKeyCredential.getClientCapabilities?.().catch(() => undefined);
  const doubt = capabilities?.["extension:prf"] ? "" : " If no other place works either, the browser needs an update.";
  const cause = "The password manager or security key that has this passkey cannot derive keys from it (no PRF).";
  return new NoPasskeys("manager", cause + doubt);
}

function random(length: number): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(randomBytes(length));
}
