/** Ties a proving key to a circuit as far as that can be done without the powers-of-tau file. */
import { UnsatisfiedError } from "../../credentials-src/core/index.ts";
import { ELEMENT_BYTES, encodeElements, R } from "../../prover/bn254.ts";
import type { CompiledCircuit } from "./compile.ts";
import { type R1cs, readR1cs } from "./r1cs.ts";
import { readSections, uint32s } from "../../prover/formats/sections.ts";
import { ZKEY } from "./formats.ts";
import { plainBytes, withSnarkjs } from "./snarkjs.ts";

const COEFFICIENTS_SECTION = 4;
/** A key stores each coefficient in Montgomery form twice over. */
const COEFFICIENT_SCALE = 2n ** BigInt(16 * ELEMENT_BYTES) % R;

/**
 * A Groth16 key lists the matrices A and B, which are compared in full. The matrix C, and all of a PLONK or FFLONK
 * circuit, are held only in commitments, so a proof of the sample input has to vouch for those.
 */
export async function requireKeyFits(circuit: CompiledCircuit, key: Uint8Array): Promise<void> {
  const mismatch = (cause: string): UnsatisfiedError =>
    new UnsatisfiedError("wrong-key", `The proving key of ${circuit.spec.name} does not fit the circuit: ${cause}.`);

  if (circuit.system === "groth16") {
    const listed = readSections(ZKEY, key).open(COEFFICIENTS_SECTION).rest();
    if (!encodeCoefficients(readR1cs(circuit.r1cs)).equals(listed)) throw mismatch("its coefficients differ");
  }
  if (!(await provesSample(circuit, key))) throw mismatch("it makes no valid proof of the sample input");
}

function encodeCoefficients(r1cs: R1cs): Buffer {
  const entries: Uint8Array[] = [];
  const add = (matrix: number, row: number, wire: number, coefficient: bigint): void => {
    entries.push(uint32s(matrix, row, wire), encodeElements([(coefficient * COEFFICIENT_SCALE) % R]));
  };
  let row = 0;
  for (const [a, b] of r1cs.constraints()) {
    for (const { wire, coefficient } of a) add(0, row, wire, coefficient);
    for (const { wire, coefficient } of b) add(1, row, wire, coefficient);
    row++;
  }
  // snarkjs gives the constant and each public signal a row of its own.
  for (let wire = 0; wire <= r1cs.publicSignals; wire++) add(0, row + wire, wire, 1n);
  return Buffer.concat([uint32s(entries.length / 2), ...entries]);
}

function provesSample({ system, sample, witnessProgram }: CompiledCircuit, key: Uint8Array): Promise<boolean> {
  return withSnarkjs(async ({ snarkjs, logger }) => {
    const { fullProve, verify } = snarkjs[system];
    const { proof, publicSignals } = await fullProve(sample, plainBytes(witnessProgram), plainBytes(key));
    return verify(await snarkjs.zKey.exportVerificationKey(plainBytes(key)), publicSignals, proof as never, logger);
    // The PLONK and FFLONK provers throw where Groth16's returns a proof that fails.
  }).catch(() => false);
}
