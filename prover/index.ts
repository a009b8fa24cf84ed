/**
 * Groth16 over BN254 for any snarkjs key. docs/prover.md describes the design.
 *
 * @module zk-credentials-db/prover
 */
import type { Backend } from "./backend.ts";
import { hasErrorCode } from "./errors.ts";
import { readWitness } from "./formats/wtns.ts";
import { type Groth16Key, readGroth16Key, readKeyHeader } from "./formats/zkey.ts";
import { createNativeBackend } from "./native-backend.ts";
import { borrowCopy, giveBack } from "./pool.ts";
import { Session } from "./session.ts";
import { createSnarkjsBackend } from "./snarkjs-backend.ts";
import type { CircuitProver, Groth16Proof, ProofResult, Prover, ProverOptions } from "./types.ts";
import { loadWitnessGenerator } from "./witness-generator.ts";

export { ProverError, type ProverErrorCode } from "./errors.ts";
export type * from "./types.ts";
export { type VerificationKey, verifyProof } from "./verify.ts";

const MAX_THREADS = 64;

/**
 * Prepares a Groth16 `.zkey` for proving `.wtns` files.
 *
 * @throws {ProverError} `INVALID_KEY` or `UNSUPPORTED_KEY`.
 * @example
 * const prover = await createProver(zkeyBytes);
 * const { proof, publicSignals } = await prover.prove(wtnsBytes);
 * await prover.close();
 */
export async function createProver(zkey: Uint8Array, options: ProverOptions = {}): Promise<Prover> {
  checkOptions(options);
  readKeyHeader(zkey);
  const bytes = new Uint8Array(zkey);
  const key = readGroth16Key(bytes);
  const session = new Session(await startGroth16(key, bytes, options));
  return {
    async prove(wtns, proveOptions) {
      // Copied at once, so the caller may wipe its own bytes while the call waits for its turn.
      const witness = borrowCopy(readWitness(wtns, key.wires));
      try {
        return (await session.prove(() => borrowCopy(witness), proveOptions)) as ProofResult<Groth16Proof>;
      } finally {
        giveBack(witness);
      }
    },
    forget: () => session.forget(),
    close: () => session.close(),
  };
}

/**
 * Prepares a circuit, given as its `.zkey` (Groth16, PLONK or FFLONK) and circom's `.wasm`, for proving inputs.
 *
 * @throws {ProverError} `INVALID_KEY`, `UNSUPPORTED_KEY` or `INVALID_PROGRAM`.
 * @example
 * const prover = await createCircuitProver({ zkey, wasm });
 * const { proof, publicSignals } = await prover.prove({ a: 3n, b: 11n }, { signal, onProgress });
 */
export async function createCircuitProver(
  { zkey, wasm }: { zkey: Uint8Array; wasm: Uint8Array },
  options: ProverOptions = {},
): Promise<CircuitProver> {
  checkOptions(options);
  const { protocol, wires } = readKeyHeader(zkey);
  const bytes = new Uint8Array(zkey);
  const starting =
    protocol === "groth16"
      ? startGroth16(readGroth16Key(bytes), bytes, options)
      : createSnarkjsBackend(bytes, protocol);
  const [backend, program] = await Promise.all([starting, loadWitnessGenerator(wasm, wires)]).catch(
    async (error: unknown) => {
      await (await starting).close();
      throw error;
    },
  );
  const session = new Session(backend, program.wipe);
  return {
    engine: backend.engine,
    prove: (input, proveOptions) => session.prove(() => program.calculate(input), proveOptions),
    prepare: (input) => session.prepare(() => program.calculate(input)),
    forget: () => session.forget(),
    close: () => session.close(),
  };
}

async function startGroth16(key: Groth16Key, bytes: Uint8Array, options: ProverOptions): Promise<Backend> {
  try {
    return await createNativeBackend(key, options);
  } catch (error) {
    if (!hasErrorCode(error, "UNAVAILABLE")) throw error;
    return createSnarkjsBackend(bytes, "groth16");
  }
}

function checkOptions({ threads = 0, tables = "idle" }: ProverOptions): void {
  if (!Number.isInteger(threads) || threads < 0 || threads > MAX_THREADS) {
    throw new RangeError(`threads is ${threads}; expected an integer from 0 to ${MAX_THREADS}.`);
  }
  if (!["idle", "eager", "never"].includes(tables)) {
    throw new RangeError(`tables is "${tables}"; expected "idle", "eager" or "never".`);
  }
}
