/** Bytes as base64url with a checksum, for lines that people copy. */
import { concatBytes, equalBytes } from "@noble/curves/utils.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { base64urlnopad } from "@scure/base";

const CHECKSUM_BYTES = 4;

export function encodeChecked(body: Uint8Array): string {
  return base64urlnopad.encode(concatBytes(body, checksum(body)));
}

/** Undefined for text that was cut short or mistyped. */
export function decodeChecked(text: string): Uint8Array | undefined {
  try {
    const bytes = base64urlnopad.decode(text);
    const body = bytes.subarray(0, -CHECKSUM_BYTES);
    return equalBytes(checksum(body), bytes.subarray(-CHECKSUM_BYTES)) ? body : undefined;
  } catch {
    return undefined;
  }
}

function checksum(body: Uint8Array): Uint8Array {
  return sha256(body).subarray(0, CHECKSUM_BYTES);
}
