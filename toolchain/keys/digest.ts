import { createHash } from "node:crypto";

export function sha256(content: Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/** BLAKE2b-512, by which snarkjs names powers-of-tau files and contributions. */
export function blake2b(content: Uint8Array): string {
  return createHash("blake2b512").update(content).digest("hex");
}
