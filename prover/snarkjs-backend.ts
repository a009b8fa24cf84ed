/** Proving by snarkjs, on the calling thread: for PLONK and FFLONK, and where the native prover cannot start. */
import type { Backend } from "./backend.ts";
import { invalidProof, ProverError } from "./errors.ts";
import { writeWitness } from "./formats/wtns.ts";
import type { Protocol } from "./formats/zkey.ts";
import { loadSnarkjs } from "./snarkjs-loader.ts";
import { type VerificationKey, verifyProof } from "./verify.ts";

export async function createSnarkjsBackend(zkey: Uint8Array, protocol: Protocol): Promise<Backend> {
  const { snarkjs, lendCurve } = await loadSnarkjs().catch((cause: unknown) => {
    throw new ProverError("UNAVAILABLE", "snarkjs cannot start here.", { cause });
  });
  const endLoan = lendCurve();
  const verificationKey: VerificationKey = await snarkjs.zKey
    .exportVerificationKey(zkey)
    .catch((cause: unknown) => {
      throw new ProverError("INVALID_KEY", "The proving key is damaged.", { cause });
    })
    .finally(endLoan);
  const nothing = async (): Promise<void> => {};

  return {
    engine: "snarkjs",
    async prove(witness, { onProgress }) {
      const wtns = writeWitness(witness);
      // snarkjs's error is dropped, since its text can quote the witness.
      const result = await snarkjs[protocol]
        .prove(zkey, wtns, undefined, { singleThread: true })
        .catch(() => undefined);
      wtns.fill(0);
      onProgress(0.95);
      if (!result || !(await verifyProof(verificationKey, result.publicSignals, result.proof))) throw invalidProof();
      return result;
    },
    prepare: nothing,
    forget: nothing,
    close: nothing,
  };
}
