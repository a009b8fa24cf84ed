/** Shows that keys follow from the circuit's source, a powers-of-tau file and the contributions that they list. */
import { isDeepStrictEqual } from "node:util";
import { UnsatisfiedError } from "../../credentials-src/core/index.ts";
import type { KeyedCircuit } from "../keys/bundle.ts";
import { checkAgainstSource } from "../keys/check.ts";
import { compileCircuit, type WorkOptions } from "../keys/compile.ts";
import { readContributions } from "../keys/contributions.ts";
import { sha256 } from "../keys/digest.ts";
import type { Ptau, PtauSummary } from "../keys/ptau.ts";
import { initialKey } from "../keys/setup.ts";
import { plainBytes, withSnarkjs } from "../keys/snarkjs.ts";
import { describeToolChanges } from "../keys/tools.ts";
import { isDevelopment, makeTranscript, requireContribution } from "../keys/transcript.ts";
import type { Ceremony } from "./file.ts";
import { readRounds, requireReceipts, type Round } from "./rounds.ts";

export interface VerifyOptions extends WorkOptions {
  /** Receipts of contributions that must be among the rounds. */
  receipts?: string[];
}

export interface Verified {
  keyed: KeyedCircuit[];
  rounds: Round[];
  development: boolean;
}

export async function verifyCeremony(ceremony: Ceremony, ptau: Ptau, options: VerifyOptions = {}): Promise<Verified> {
  const { progress, compile = compileCircuit } = options;
  requireSamePtau(ceremony.powersOfTau, ptau);
  const keyed: KeyedCircuit[] = [];
  for (const { spec, r1csHash, key } of ceremony.circuits) {
    requireContribution(spec.name, readContributions(key));
    progress?.(`Compiling ${spec.name}`);
    const circuit = await compile(spec, "groth16");
    if (sha256(circuit.r1cs) !== r1csHash) {
      throw new UnsatisfiedError(
        "wrong-circuit",
        `The ceremony's circuit ${spec.name} is not the one that this source compiles to.` +
          describeToolChanges(ceremony.tools),
      );
    }
    keyed.push({ circuit, key, powersOfTau: ptau.summary });
  }
  return verifyKeys(keyed, ptau, options);
}

/** Verifies the keys of a bundle, and that every other file of it follows from them and from the source. */
export async function verifyBundle(folder: string, ptau: Ptau, options: VerifyOptions = {}): Promise<Verified> {
  const keyed = await checkAgainstSource(folder, options);
  for (const { powersOfTau } of keyed) requireSamePtau(powersOfTau, ptau);
  return verifyKeys(keyed, ptau, options);
}

function requireSamePtau(recorded: PtauSummary, { summary }: Ptau): void {
  if (isDeepStrictEqual(recorded, summary)) return;
  throw new UnsatisfiedError("wrong-ptau", "The keys record another powers-of-tau file than the one given.");
}

async function verifyKeys(keyed: KeyedCircuit[], ptau: Ptau, options: VerifyOptions): Promise<Verified> {
  const phase2Keys = keyed.filter(({ circuit }) => circuit.system === "groth16").map(({ key }) => key);
  const rounds = phase2Keys.length > 0 ? readRounds(phase2Keys) : [];
  requireReceipts(rounds, options.receipts ?? []);
  for (const entry of keyed) {
    options.progress?.(`Verifying the key of ${entry.circuit.spec.name}`);
    await verifyKey(entry, ptau);
  }
  const development = keyed.some(({ circuit, key }) => isDevelopment(makeTranscript(circuit, key, ptau.summary)));
  return { keyed, rounds, development };
}

async function verifyKey({ circuit, key }: KeyedCircuit, ptau: Ptau): Promise<void> {
  const { name } = circuit.spec;
  const initial = await initialKey(circuit, ptau);
  if (circuit.system !== "groth16") {
    if (Buffer.compare(initial, key) === 0) return;
    throw new UnsatisfiedError("wrong-key", `The key of ${name} is not the one that the circuit and phase 1 give.`);
  }
  await withSnarkjs(async ({ snarkjs, logger, complaints }) => {
    const valid = await snarkjs.zKey
      .verifyFromInit(plainBytes(initial), plainBytes(ptau.content), plainBytes(key), logger)
      .catch((error: Error) => void complaints.push(error.message));
    if (valid === true) return;
    // snarkjs counts contributions from 0.
    const cause = complaints.join("; ").replace(/INVALID\((\d+)\)/, (_, index) => `contribution ${Number(index) + 1}`);
    throw new UnsatisfiedError("bad-contribution", `The key of ${name} does not verify (${cause}).`);
  });
}
