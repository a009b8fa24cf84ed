/** The files that the tools open with `readSections`. A damaged one is the user's bad input. */
import { InputError } from "../../credentials-src/core/index.ts";
import type { Format } from "../../prover/formats/sections.ts";

function format(magic: "r1cs" | "ptau" | "zkey", noun: string): Format {
  return { magic, damaged: (problem) => new InputError(`bad-${magic}`, `The ${noun} ${problem}.`) };
}

export const R1CS = format("r1cs", "constraint system");
export const PTAU = format("ptau", "powers-of-tau file");
export const ZKEY = format("zkey", "proving key");
