import type { ProofResult, ProveOptions } from "./types.ts";

/** What turns the values of a witness into a proof. `session.ts` sees to it that one call runs at a time. */
export interface Backend {
  readonly engine: "native" | "snarkjs";
  /** Returns only a proof that it has verified. */
  prove(witness: Uint8Array, options: Required<ProveOptions>): Promise<ProofResult>;
  prepare(witness: Uint8Array, signal: AbortSignal): Promise<void>;
  forget(): Promise<void>;
  close(): Promise<void>;
}
