/** Opens a powers-of-tau file, the result of phase 1, and checks that it is the one meant. */
import { InputError } from "../../credentials-src/core/index.ts";
import { Q } from "../../prover/bn254.ts";
import { CONTRIBUTION_KINDS } from "./contributions.ts";
import { blake2b } from "./digest.ts";
import { download } from "./download.ts";
import { readFile } from "../files.ts";
import { KNOWN_PTAU_HASHES } from "./known-ptau.ts";
import { readSections, type Reader } from "../../prover/formats/sections.ts";
import { PTAU } from "./formats.ts";

/** A contribution starts with 9 points of G1, 5 of G2 and 280 bytes of hashes. Its kind and parameters follow. */
const CONTRIBUTION_BYTES = 9 * 64 + 5 * 128 + 280;

/** What a transcript records of phase 1. */
export interface PtauSummary {
  /** BLAKE2b-512 of the file. */
  hash: string;
  power: number;
  /** As many as the file lists, beacons apart. */
  contributions: number;
}

/** The file is held in memory, so what is used is what was hashed. */
export interface Ptau {
  summary: PtauSummary;
  content: Uint8Array;
}

export interface PtauOptions {
  /** The BLAKE2b-512 hash that the file must have. Without it, the file must be a known one. */
  hash?: string;
  /** Accepts a local phase 1 with no hash. Keys made on one are development keys in any case. */
  allowLocal?: boolean;
}

/** A phase 1 of one party or none: whoever ran it could forge proofs. */
export function isLocalPhase1({ contributions }: PtauSummary): boolean {
  return contributions < 2;
}

/** @param location A path, or an http or https URL. */
export async function loadPtau(location: string, { hash, allowLocal }: PtauOptions = {}): Promise<Ptau> {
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
  const sections = readSections(PTAU, content);
  const header = sections.open(1);
  if (!header.isField(Q)) {
    throw new InputError("bad-ptau", "The powers-of-tau file is for a curve other than BN254.");
  }
  if (!sections.has(12)) {
    throw new InputError(
      "bad-ptau",
      "The powers-of-tau file is not prepared for phase 2. Run `snarkjs powersoftau prepare phase2` on it.",
    );
  }
  return {
    content,
    summary: { hash: blake2b(content), power: header.uint32(), contributions: countParties(sections.open(7)) },
  };
}

function countParties(section: Reader): number {
  let parties = 0;
  for (let left = section.uint32(); left > 0; left--) {
    section.take(CONTRIBUTION_BYTES);
    if (section.uint32() === CONTRIBUTION_KINDS.secret) parties++;
    section.take(section.uint32());
  }
  return parties;
}
