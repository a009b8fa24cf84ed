/** The steps by which snarkjs makes a proving key. Keys go in and come out as bytes. */
import { randomBytes } from "node:crypto";
import { InputError } from "../../credentials-src/core/index.ts";
import type { CompiledCircuit } from "./compile.ts";
import type { Beacon } from "./contributions.ts";
import type { Ptau } from "./ptau.ts";
import { readR1cs, requiredPower } from "./r1cs.ts";
import { type MemoryFile, plainBytes, type SnarkjsRun, withSnarkjs } from "./snarkjs.ts";

export function requireRoom({ spec, system, r1cs }: CompiledCircuit, { summary }: Ptau): void {
  const power = requiredPower(readR1cs(r1cs), system);
  if (power <= summary.power) return;
  throw new InputError(
    "ptau-too-small",
    `The circuit ${spec.name} needs a powers-of-tau file of power ${power} or more, and this one has ${summary.power}.`,
  );
}

/** Follows from the circuit and phase 1 alone. It is final for PLONK and FFLONK; for Groth16 it accepts forgeries. */
export async function initialKey(circuit: CompiledCircuit, ptau: Ptau): Promise<Uint8Array> {
  requireRoom(circuit, ptau);
  return writeKey(({ snarkjs, logger }, key) => {
    const setup: typeof snarkjs.zKey.newZKey =
      circuit.system === "groth16" ? snarkjs.zKey.newZKey : snarkjs[circuit.system].setup;
    return setup(plainBytes(circuit.r1cs), plainBytes(ptau.content), key, logger);
  });
}

/** The secret comes from the system's generator, with `extraEntropy` mixed in, and is never written anywhere. */
export function addContribution(key: Uint8Array, name: string, extraEntropy = ""): Promise<Uint8Array> {
  const entropy = randomBytes(64).toString("hex") + extraEntropy;
  return writeKey(({ snarkjs, logger }, next) => snarkjs.zKey.contribute(plainBytes(key), next, name, entropy, logger));
}

export function addBeacon(key: Uint8Array, { value, exponent }: Beacon): Promise<Uint8Array> {
  return writeKey(({ snarkjs, logger }, next) =>
    snarkjs.zKey.beacon(plainBytes(key), next, "beacon", value, exponent, logger),
  );
}

function writeKey(step: (run: SnarkjsRun, key: MemoryFile) => Promise<unknown>): Promise<Uint8Array> {
  return withSnarkjs(async (run) => {
    const key: MemoryFile = { type: "mem" };
    await step(run, key).catch((error: Error) => run.complaints.push(error.message));
    if (key.data && run.complaints.length === 0) return key.data;
    throw new InputError("setup-failed", `snarkjs could not make the key: ${run.complaints.join("; ")}`);
  });
}
