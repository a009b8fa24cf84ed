/** A domain's DKIM keys, from the TXT records that publish them. */
import { bytesToHex, numberToHex, type Hex } from "viem";
import { InputError, quote } from "../core/errors.ts";
import { decodeBase64, readTags } from "./dkim.ts";
import { MAX_DOMAIN_BYTES } from "./signed-headers.ts";

/** The text of the TXT record at `<selector>._domainkey.<domain>`. It may be in quotes, as `dig` prints it. */
export interface DkimRecord {
  selector: string;
  record: string;
}

export interface DkimKey {
  selector: string;
  modulus: Hex;
}

export const KEY_BITS = { min: 1024, max: 2048 };
const MAX_SELECTOR_BYTES = 128;
const MAX_RECORD_LENGTH = 10_000;
const LABELS = /^[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*$/;

/** The ends of the DER of an RSA key, with or without the wrapping of X.509: the modulus, and the exponent 65537. */
const RSA_KEY = /^0x(?:..)*?02(?:81(..)|82(....))((?:..)+)0203010001$/;

/** A domain as DKIM writes it: in lower case, and in Punycode if it has other letters than ASCII's. */
export function parseDomain(given: string): string {
  const name = given.trim().replace(/^@|\.$/g, "");
  const domain = !/[\s@:/?#%\\]/.test(name) && URL.canParse(`http://${name}`) ? new URL(`http://${name}`).hostname : "";
  if (LABELS.test(domain) && /\.[a-z][^.]*$/.test(domain) && domain.length <= MAX_DOMAIN_BYTES) return domain;
  // It may be somebody's address, so it is not repeated.
  const form = `what follows the @ of an address, such as example.edu, in at most ${MAX_DOMAIN_BYTES} characters`;
  throw new InputError("bad-domain", `The domain has to be ${form}.`);
}

/** People also give the whole name of the record. */
export function normalizeSelector(given: string): string {
  return given
    .trim()
    .toLowerCase()
    .replace(/\._domainkey(\..*)?$/, "");
}

export function parseSelector(given: string): string {
  const selector = normalizeSelector(given);
  if (LABELS.test(selector) && selector.length <= MAX_SELECTOR_BYTES) return selector;
  throw new InputError("bad-dkim-key", `${quote(given)} is not a selector. That is the s= of a mail's DKIM-Signature.`);
}

export function parseDkimRecord({ selector: given, record }: DkimRecord): DkimKey {
  const selector = parseSelector(given);
  const refuse = (cause: string): InputError =>
    new InputError("bad-dkim-key", `The DKIM record of ${quote(selector)} cannot be used: ${cause}.`);
  if (record.length > MAX_RECORD_LENGTH) throw refuse(`it is longer than ${MAX_RECORD_LENGTH} characters`);
  const strings = record.match(/["“”][^"“”]*["“”]/g)?.map((string) => string.slice(1, -1)) ?? [record];
  const tags = readTags(strings.join("").replace(/[\s\\]/g, ""));

  const [key, type = "rsa", hashes = "sha256"] = ["p", "k", "h"].map((name) => tags.get(name));
  if (key === undefined) throw refuse("it has no p= with a key");
  if (key === "") throw refuse("its p= is empty, which means that the domain has withdrawn the key");
  if (type.toLowerCase() !== "rsa") throw refuse(`its key is of the type ${quote(type)}, and only RSA can be proved`);
  if (!hashes.toLowerCase().split(":").includes("sha256")) throw refuse("it does not allow SHA-256");

  const [, short, long, digits] = RSA_KEY.exec(bytesToHex(decodeBase64(key))) ?? [];
  if (digits?.length !== 2 * Number.parseInt(short ?? long, 16)) {
    throw refuse(`its p= is cut short, or is not an RSA key of ${KEY_BITS.min} bits or more with the exponent 65537`);
  }
  const modulus = BigInt(`0x${digits}`);
  const bits = modulus.toString(2).length;
  if (bits < KEY_BITS.min || bits > KEY_BITS.max) {
    throw refuse(`its key has ${bits} bits, and only ${KEY_BITS.min} to ${KEY_BITS.max} can be proved`);
  }
  return { selector, modulus: numberToHex(modulus, { size: Math.ceil(bits / 8) }) };
}

/** Enough to tell keys of one selector apart. */
export function describeKey({ modulus }: DkimKey): string {
  return `RSA of ${BigInt(modulus).toString(2).length} bits, ${modulus.slice(2, 14)}…`;
}
