/** Identities from passkeys, through WebAuthn's PRF extension. These functions work in a browser's page only. */
import { randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { base64urlnopad } from "@scure/base";
import { UnsatisfiedError } from "../core/errors.ts";
import { deriveBytes } from "./derive.ts";
import { identityFromSeed, type Identity } from "./identity.ts";
import { noPasskeys, requirePasskeys } from "./passkey-support.ts";

export interface PasskeyOptions {
  signal?: AbortSignal;
}

/** An unlocked passkey. `id` is no secret, and lets a later prompt go straight to this passkey. */
export interface Passkey {
  id: string;
  identity: Identity;
}

/** Changing it would change every passkey's identity. */
const PRF_INPUT = Uint8Array.from(utf8ToBytes("zkcred/passkey/2"));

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
    extensions: { prf: {} },
  };
  const credential = await prompt(navigator.credentials.create({ publicKey, signal }), signal);
  if (credential.getClientExtensionResults().prf?.enabled === false) throw withoutPrf();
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
    extensions: { prf: { eval: { first: PRF_INPUT } } },
  };
  const credential = await prompt(navigator.credentials.get({ publicKey, signal }), signal);
  const output = new Uint8Array((credential.getClientExtensionResults().prf?.results?.first ?? []) as ArrayBuffer);
  if (output.length !== 32) throw withoutPrf();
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
    throw noPasskeys(`This browser could not use a passkey (${name}).`);
  });
  if (credential) return credential as PublicKeyCredential;
  throw new UnsatisfiedError(
    "passkey-cancelled",
    "The passkey prompt was cancelled or timed out, and nothing has changed. Try again, or choose another way.",
  );
}

function withoutPrf(): Error {
  return noPasskeys("This browser or password manager has passkeys, but cannot derive keys from them (no PRF).");
}

function random(length: number): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(randomBytes(length));
}
