/** Opens a powers-of-tau file, the result of phase 1, and checks that it is the one meant. */
import { InputError } from "../../credentials-src/errors.ts";
import { ELEMENT_BYTES, Q, readElement } from "../../prover/bn254.ts";
import { blake2b } from "./digest.ts";
import { download } from "./download.ts";
import { readFile } from "./files.ts";
import { splitSections } from "./sections.ts";

/** BLAKE2b-512 of the Hermez ceremony's `powersOfTau28_hez_final_NN.ptau`, by power. */
export const KNOWN_PTAU_HASHES: Record<number, string> = {
  8: "d6a8fb3a04feb600096c3b791f936a578c4e664d262e4aa24beed1b7a9a96aa5eb72864d628db247e9293384b74b36ffb52ca8d148d6e1b8b51e279fdf57b583",
  13: "58efc8bf2834d04768a3d7ffcd8e1e23d461561729beaac4e3e7a47829a1c9066d5320241e124a1a8e8aa6c75be0ba66f65bc8239a0542ed38e11276f6fdb4d9",
  14: "eeefbcf7c3803b523c94112023c7ff89558f9b8e0cf5d6cdcba3ade60f168af4a181c9c21774b94fbae6c90411995f7d854d02ebd93fb66043dbb06f17a831c1",
  15: "982372c867d229c236091f767e703253249a9b432c1710b4f326306bfa2428a17b06240359606cfe4d580b10a5a1f63fbed499527069c18ae17060472969ae6e",
};

/** What a transcript records of phase 1. */
export interface PtauSummary {
  /** BLAKE2b-512 of the file. */
  hash: string;
  power: number;
  /** As many as the file lists. */
  contributions: number;
}

/** The file is held in memory, so what is used is what was hashed. */
export interface Ptau {
  summary: PtauSummary;
  content: Uint8Array;
}

export interface PtauSource {
  /** A path, or an http or https URL. */
  location: string;
  /** The BLAKE2b-512 hash that the file must have. Without it, the file must be a known one. */
  hash?: string;
}

/** A phase 1 of one party or none: whoever ran it could forge proofs. */
export function isLocalPhase1({ contributions }: PtauSummary): boolean {
  return contributions < 2;
}

/** @param allowLocal Accepts a local phase 1 with no hash. Keys made on one are development keys in any case. */
export async function loadPtau({ location, hash }: PtauSource, { allowLocal = false } = {}): Promise<Ptau> {
  const expected = hash?.replace(/^0x|\s/g, "").toLowerCase();
  if (expected !== undefined && !/^[0-9a-f]{128}$/.test(expected)) {
    throw new InputError("bad-ptau-hash", "The powers-of-tau hash must be BLAKE2b-512: 128 hexadecimal digits.");
  }
  const noun = "powers-of-tau file";
  const ptau = parsePtau(/^https?:\/\//i.test(location) ? await download(noun, location) : readFile(noun, location));
  const actual = ptau.summary.hash;
  if (expected !== undefined) {
    if (actual === expected) return ptau;
    throw new InputError("wrong-ptau-hash", `The ${noun} has the hash ${actual}, not the expected ${expected}.`);
  }
  if (KNOWN_PTAU_HASHES[ptau.summary.power] === actual || (allowLocal && isLocalPhase1(ptau.summary))) return ptau;
  throw new InputError(
    "unknown-ptau",
    `The ${noun} is not one of the known Hermez files. If it is from another ceremony, give the BLAKE2b-512 hash ` +
      "that the ceremony published with --ptau-hash.",
  );
}

export function parsePtau(content: Uint8Array): Ptau {
  const sections = splitSections("ptau", content);
  const header = sections.open(1);
  if (header.uint() !== ELEMENT_BYTES || readElement(header.bytes(ELEMENT_BYTES)) !== Q) {
    throw new InputError("bad-ptau", "The powers-of-tau file is for a curve other than BN254.");
  }
  if (!sections.has(12)) {
    throw new InputError(
      "bad-ptau",
      "The powers-of-tau file is not prepared for phase 2. Run `snarkjs powersoftau prepare phase2` on it.",
    );
  }
  return { content, summary: { hash: blake2b(content), power: header.uint(), contributions: sections.open(7).uint() } };
}
