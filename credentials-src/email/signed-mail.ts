/** Finds, among a mail's signatures, one that the circuit and a registry's keys accept. */
import { InputError, listSome, quote } from "../core/errors.ts";
import { KEY_BITS, type DkimKey } from "./dkim-key.ts";
import { isSignedBy, readSignatures, type DkimSignature } from "./dkim.ts";
import { readMailFields } from "./mail-file.ts";
import { CODE_LENGTH } from "./circuit-input.ts";
import { readSignedHeaders, senderDomainOf, type SignedHeaders } from "./signed-headers.ts";

/** A key that a registry's owner has pinned, now or earlier. */
export interface PinnedKey extends DkimKey {
  /** Its place among them, which never changes. */
  number: number;
  retired: boolean;
}

export interface SignedMail {
  headers: SignedHeaders;
  signature: Uint8Array;
  key: PinnedKey;
}

/**
 * Of several signatures that fail, the error is about one that came furthest. No error has the sender's address.
 *
 * @param isSample Its subject is any text, and stands in for a code.
 */
export async function readSignedMail(
  file: Uint8Array | string,
  domain: string,
  keys: readonly PinnedKey[],
  isSample = false,
): Promise<SignedMail> {
  const usable = usableSignatures(file, domain);
  let refusal: unknown;
  for (const signature of usable) {
    const key = await findSigner(signature, keys, false);
    try {
      if (key) return { headers: readFrom(signature, domain, isSample), signature: signature.signature, key };
    } catch (error) {
      refusal ??= error;
    }
  }
  throw refusal ?? (await noSigner(usable, keys, isSample));
}

/** The domain that a sample is from, and the selector of its key. It throws all that can be known without that key. */
export function readSample(file: Uint8Array | string): { domain: string; selector: string } {
  const domain = senderDomainOf(readMailFields(file));
  let refusal: unknown;
  for (const signature of usableSignatures(file, domain)) {
    try {
      readFrom(signature, domain, true);
      return { domain, selector: signature.selector };
    } catch (error) {
      refusal ??= error;
    }
  }
  throw refusal;
}

/** There is at least one. */
function usableSignatures(file: Uint8Array | string, domain: string): DkimSignature[] {
  const all = readSignatures(readMailFields(file));
  if (all.length === 0) {
    throw new InputError(
      "mail-unsigned",
      "The mail has no DKIM signature. The copy in your Sent folder is often unsigned, and so is mail within one " +
        "organisation. Send it to an address elsewhere, and save the copy that arrives there.",
    );
  }
  const own = all.filter((signature) => signature.domain === domain);
  if (own.length === 0) {
    const signers = listSome([...new Set(all.map((signature) => quote(signature.domain)))]);
    throw new InputError(
      "mail-other-domain",
      `The mail is signed by another domain, ${signers}, not by ${quote(domain)}.`,
    );
  }
  const withRsa = own.filter(({ algorithm }) => algorithm === "rsa-sha256");
  if (withRsa.length === 0) {
    const found = quote(own[0].algorithm);
    throw new InputError("mail-algorithm", `The mail is signed with ${found}, and only rsa-sha256 can be proved.`);
  }
  // A signature is as long as its key.
  const usable = withRsa.filter(({ signature }) => 8 * signature.length <= KEY_BITS.max);
  if (usable.length > 0) return usable;
  const bits = `${8 * withRsa[0].signature.length} bits, and only ${KEY_BITS.min} to ${KEY_BITS.max} can be proved`;
  throw new InputError("mail-algorithm", `The mail is signed with a key of ${bits}.`);
}

function readFrom({ signed }: DkimSignature, domain: string, isSample: boolean): SignedHeaders {
  const headers = readSignedHeaders(signed, isSample ? CODE_LENGTH : undefined);
  if (headers.domain === domain) return headers;
  throw new InputError(
    "mail-sender",
    `The mail is from an address at ${quote(headers.domain)}, not at ${quote(domain)}.`,
  );
}

/** A selector is only a label, and some domains give each new key the same one. */
async function findSigner(
  signature: DkimSignature,
  keys: readonly PinnedKey[],
  retired: boolean,
): Promise<PinnedKey | undefined> {
  for (const key of keys) if (key.retired === retired && (await isSignedBy(signature, key.modulus))) return key;
  return undefined;
}

async function noSigner(
  signatures: DkimSignature[],
  keys: readonly PinnedKey[],
  isSample: boolean,
): Promise<InputError> {
  for (const signature of signatures) {
    if (await findSigner(signature, keys, true)) {
      const key = `the key ${quote(signature.selector)}, which the registry's owner has retired`;
      return new InputError("mail-unpinned-key", `The mail is signed with ${key}. Send a new one.`);
    }
  }
  const known = signatures.find(({ selector }) => keys.some((key) => key.selector === selector && !key.retired));
  if (isSample) {
    const key = `the key ${quote((known ?? signatures[0]).selector)}`;
    return known
      ? new InputError(
          "mail-altered",
          `The sample does not match ${key}. Either the record is wrong, or the mail was changed on its way or when it was saved.`,
        )
      : new InputError("mail-unpinned-key", `The sample is signed with ${key}, which is not among those to pin.`);
  }
  if (known) {
    return new InputError(
      "mail-altered",
      `The mail's signature does not match the pinned key ${quote(known.selector)}. Either the mail was changed on ` +
        "its way or when it was saved, or the domain has a new key that the registry's owner has not pinned.",
    );
  }
  const key = `the key ${quote(signatures[0].selector)}, which the registry's owner has not pinned`;
  return new InputError("mail-unpinned-key", `The mail is signed with ${key}. Ask them to add it.`);
}
