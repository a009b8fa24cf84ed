import { concatBytes, randomBytes } from "@noble/hashes/utils.js";
import { bytesToBigInt, bytesToHex, getAddress, hexToBytes, numberToBytes, stringToBytes, type Hex } from "viem";
import { requireVersion } from "../core/document.ts";
import { InputError } from "../core/errors.ts";
import { countFirstClaims, type Claim, type Schema } from "../schema/schema.ts";
import { fromNumber, parseIssuedValue, toNumber, valueIn, type Claims, type Value } from "../schema/value.ts";
import { MAX_ROW_TEXT_BYTES } from "./row.ts";

/** What a record holds: with the holder's commitment, all that its leaf is a hash of. */
export interface Plaintext {
  salt: bigint;
  expiry: number;
  claims: Claims;
  /** How many claims it was written with, if the schema has more. The rest are absent. */
  claimCount?: number;
}

const SALT_BYTES = 16;
const EXPIRY_BYTES = 5;

/** Every type but text has one width, so that a record's length says nothing of its value, or of its absence. */
const WIDTHS = { integer: 8, decimal: 8, date: 4, boolean: 1, address: 20 };

export function randomSalt(): bigint {
  return bytesToBigInt(randomBytes(SALT_BYTES));
}

export function plaintextLength(schema: Schema, { claims, expiry, claimCount }: Omit<Plaintext, "salt">): number {
  return encodePlaintext(schema, { claims, expiry, claimCount, salt: 0n }).length;
}

export function encodePlaintext(whole: Schema, { salt, expiry, claims, claimCount }: Plaintext): Uint8Array {
  const schema = { ...whole, claims: whole.claims.slice(0, claimCount) };
  const count = schema.claims.length;
  const presence = schema.claims.reduce((bits, claim, i) => bits + (valueIn(claims, claim) === null ? 0 : 2 ** i), 0);
  const fixed = schema.claims.flatMap((claim) => (claim.type === "text" ? [] : toFixed(claim, valueIn(claims, claim))));
  const texts = textsOf(schema, claims);
  const packed = concatBytes(...texts.flatMap((text) => [encodeLength(text.length), text]));
  return concatBytes(
    Uint8Array.from(count === countFirstClaims(whole) ? [1] : [3, count]),
    numberToBytes(salt, { size: SALT_BYTES }),
    numberToBytes(expiry, { size: EXPIRY_BYTES }),
    numberToBytes(presence, { size: Math.ceil(count / 8) }),
    ...fixed,
    packed,
    new Uint8Array(sizeClass(texts.length, packed.length) - packed.length),
  );
}

/** Throws unless the bytes are exactly what `encodePlaintext` gives for well-typed claims. */
export function decodePlaintext(schema: Schema, bytes: Uint8Array): Plaintext {
  let offset = 0;
  const take = (length: number): Uint8Array => bytes.subarray(offset, (offset += length));
  const [version] = take(1);
  requireVersion("record", version, [1, 3]);
  const count = version === 1 ? countFirstClaims(schema) : take(1)[0];
  if (count === 0 || count > schema.claims.length) throw notInForm();
  const salt = bytesToBigInt(take(SALT_BYTES));
  const expiry = Number(bytesToBigInt(take(EXPIRY_BYTES)));
  const presence = bytesToBigInt(take(Math.ceil(count / 8)));

  const written = schema.claims.slice(0, count);
  const fixed = written.map((claim) => claim.type !== "text" && fromFixed(claim, take(WIDTHS[claim.type])));
  const takeText = (): string => {
    const [first] = take(1);
    const length = first < 128 ? first : (first - 128) * 256 + take(1)[0];
    return new TextDecoder("utf-8", { ignoreBOM: true }).decode(take(length));
  };
  const entries = schema.claims.map((claim, i) => {
    const value = i < count && claim.type === "text" ? takeText() : fixed[i];
    return [claim.name, parseIssuedValue(claim, i < count && (presence >> BigInt(i)) & 1n ? value : null)] as const;
  });

  const plaintext = {
    salt,
    expiry,
    claims: Object.fromEntries(entries),
    ...(count < entries.length && { claimCount: count }),
  };
  if (bytesToHex(encodePlaintext(schema, plaintext)) !== bytesToHex(bytes)) throw notInForm();
  return plaintext;
}

function notInForm(): InputError {
  return new InputError("bad-record", "The record is not in the form that its schema prescribes.");
}

/** The UTF-8 of each text claim, refused if it is too much for one record. */
export function textsOf(schema: Schema, claims: Claims): Uint8Array[] {
  const texts = schema.claims.filter(({ type }) => type === "text");
  const encoded = texts.map((claim) => stringToBytes(String(valueIn(claims, claim) ?? "")));
  if (encoded.reduce((sum, text) => sum + text.length, 0) <= MAX_ROW_TEXT_BYTES) return encoded;
  throw new InputError("bad-value", `A credential holds at most ${MAX_ROW_TEXT_BYTES} bytes of text in all.`);
}

/** The room for a record's texts: 16 bytes a text claim, doubled until they fit. */
function sizeClass(textClaims: number, needed: number): number {
  let room = 16 * textClaims;
  while (room < needed) room *= 2;
  return Math.min(room, MAX_ROW_TEXT_BYTES + 2 * textClaims);
}

function encodeLength(length: number): Uint8Array {
  return length < 128 ? Uint8Array.of(length) : Uint8Array.of(128 + (length >> 8), length & 0xff);
}

function toFixed(claim: Claim, value: Value): Uint8Array {
  const size = WIDTHS[claim.type as keyof typeof WIDTHS];
  if (value === null) return new Uint8Array(size);
  if (claim.type === "address") return hexToBytes(value as Hex);
  return numberToBytes(toNumber(claim, value), { size, signed: true });
}

function fromFixed(claim: Claim, bytes: Uint8Array): Value {
  if (claim.type === "address") return getAddress(bytesToHex(bytes));
  return fromNumber(claim, BigInt.asIntN(8 * bytes.length, bytesToBigInt(bytes)));
}
