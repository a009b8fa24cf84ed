/** Groth16 over BN254 for any snarkjs key. docs/prover.md describes the design. */
import { readWitness } from "./formats/wtns.ts";
import { readGroth16Key, readKeyHeader } from "./formats/zkey.ts";
import { Session } from "./session.ts";
import { createSnarkjsBackend } from "./snarkjs-backend.ts";
import type { CircuitProver, Groth16Proof, ProofResult, Prover, ProverOptions } from "./types.ts";
import { loadWitnessProgram } from "./witness-program.ts";

export { ProverError, type ProverErrorCode } from "./errors.ts";
export type * from "./types.ts";
export { type VerificationKey, verifyProof } from "./verify.ts";

export async function createProver(zkey: Uint8Array, options: ProverOptions = {}): Promise<Prover> {
  void options;
  const { wires } = readGroth16Key(zkey);
  const session = new Session(await createSnarkjsBackend(zkey, "groth16"));
  return {
    async prove(wtns, proveOptions) {
      const values = readWitness(wtns, wires);
      return (await session.prove(() => values.slice(), proveOptions)) as ProofResult<Groth16Proof>;
    },
    forget: () => session.forget(),
    close: () => session.close(),
  };
}

export async function createCircuitProver(
  { zkey, wasm }: { zkey: Uint8Array; wasm: Uint8Array },
  options: ProverOptions = {},
): Promise<CircuitProver> {
  void options;
  const { protocol, wires } = readKeyHeader(zkey);
  const program = await loadWitnessProgram(wasm, wires);
  const backend = await createSnarkjsBackend(zkey, protocol);
  const session = new Session(backend, program.wipe);
  return {
    engine: backend.engine,
    prove: (input, proveOptions) => session.prove(() => program.calculate(input), proveOptions),
    prepare: (input) => session.prepare(() => program.calculate(input)),
    forget: () => session.forget(),
    close: () => session.close(),
  };
}
