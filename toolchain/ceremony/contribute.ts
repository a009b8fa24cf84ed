/** The two kinds of round: a party's secret, and the public beacon that closes a ceremony. */
import { InputError } from "../../credentials-src/core/index.ts";
import { type Beacon, BEACON_EXPONENTS, readContributions } from "../keys/contributions.ts";
import { addBeacon, addContribution } from "../keys/setup.ts";
import { requireContribution } from "../keys/transcript.ts";
import type { Ceremony } from "./file.ts";
import { readRounds, type Round } from "./rounds.ts";

export interface RoundResult {
  ceremony: Ceremony;
  /** All rounds so far, the new one last. */
  rounds: Round[];
}

export async function contribute(ceremony: Ceremony, name: string, extraEntropy?: string): Promise<RoundResult> {
  if (name.trim() === "" || name.length > 64 || /\p{C}/u.test(name)) {
    throw new InputError("bad-name", "A contributor's name has 1 to 64 printable characters.");
  }
  return addRound(ceremony, (key) => addContribution(key, name, extraEntropy));
}

export async function applyBeacon(ceremony: Ceremony, { value, exponent }: Beacon): Promise<RoundResult> {
  const digits = value.replace(/^0x/, "").toLowerCase();
  if (!/^([0-9a-f]{2}){32,255}$/.test(digits)) {
    throw new InputError("bad-beacon", "A beacon's value is 32 to 255 bytes in hexadecimal, such as a block's hash.");
  }
  const { min, max } = BEACON_EXPONENTS;
  if (!Number.isInteger(exponent) || exponent < min || exponent > max) {
    throw new InputError("bad-beacon", `A beacon's exponent is a whole number from ${min} to ${max}.`);
  }
  for (const { spec, key } of ceremony.circuits) requireContribution(spec.name, readContributions(key));
  return addRound(ceremony, (key) => addBeacon(key, { value: digits, exponent }));
}

async function addRound(ceremony: Ceremony, step: (key: Uint8Array) => Promise<Uint8Array>): Promise<RoundResult> {
  if (readRounds(ceremony.circuits.map(({ key }) => key)).some(({ beacon }) => beacon)) {
    throw new InputError("ceremony-closed", "A beacon has closed this ceremony, and nothing can be added after it.");
  }
  const circuits: Ceremony["circuits"] = [];
  for (const circuit of ceremony.circuits) circuits.push({ ...circuit, key: await step(circuit.key) });
  return { ceremony: { ...ceremony, circuits }, rounds: readRounds(circuits.map(({ key }) => key)) };
}
