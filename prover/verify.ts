/** Verification by snarkjs. Importing this module loads neither the prover nor snarkjs. */
import { Q, R } from "./bn254.ts";
import { ProverError } from "./errors.ts";
import { loadSnarkjs } from "./snarkjs-loader.ts";

/** A verification key as snarkjs exports it; its other members depend on the protocol. */
export interface VerificationKey {
  protocol: string;
  curve: string;
  nPublic: number;
}

/** snarkjs's PLONK and FFLONK verifiers need a logger to reject some proofs. */
const SILENT = { debug(): void {}, info(): void {}, warn(): void {}, error(): void {} };

/**
 * Whether a Groth16, PLONK or FFLONK proof over BN254 holds for these public signals. A proof or a signal that is
 * malformed gives `false`, and so does a wrong number of signals. It starts no workers.
 *
 * @throws {ProverError} `UNSUPPORTED_KEY` if the key is for another protocol or curve.
 * @example
 * const valid = await verifyProof(verificationKey, publicSignals, proof);
 */
export async function verifyProof(
  verificationKey: VerificationKey,
  publicSignals: readonly string[],
  proof: unknown,
): Promise<boolean> {
  const { protocol, curve, nPublic } = verificationKey;
  if (curve !== "bn128" || (protocol !== "groth16" && protocol !== "plonk" && protocol !== "fflonk")) {
    throw new ProverError("UNSUPPORTED_KEY", `The verification key is for ${protocol} over ${curve}.`);
  }
  if (!Array.isArray(publicSignals) || publicSignals.length !== nPublic) return false;
  if (!Array.from(publicSignals).every((signal) => isBelow(signal, R))) return false;
  if (protocol === "groth16" && !isGroth16Proof(proof)) return false;

  const { snarkjs, lendCurve } = await loadSnarkjs();
  // Each verifier looks its curve up before its first `await`, so no other code sees the loan.
  const endLoan = lendCurve();
  const verdict = snarkjs[protocol].verify(verificationKey, [...publicSignals], proof as never, SILENT);
  endLoan();
  return verdict.catch(() => false);
}

function isBelow(value: unknown, modulus: bigint): boolean {
  return typeof value === "string" && /^(0|[1-9]\d{0,76})$/.test(value) && BigInt(value) < modulus;
}

/** Admits only what a contract can be handed: snarkjs would also take projective points and reduce coordinates. */
function isGroth16Proof(proof: unknown): boolean {
  const { pi_a, pi_b, pi_c } = (proof ?? {}) as Record<string, unknown>;
  const isCoordinate = (value: unknown): boolean => isBelow(value, Q);
  const isPair = (value: unknown): boolean => Array.isArray(value) && value.length === 2 && value.every(isCoordinate);
  const isAffine = (point: unknown, isElement: (value: unknown) => boolean, one: string): boolean =>
    Array.isArray(point) && point.length === 3 && point.every(isElement) && String(point[2]) === one;
  return isAffine(pi_a, isCoordinate, "1") && isAffine(pi_b, isPair, "1,0") && isAffine(pi_c, isCoordinate, "1");
}
