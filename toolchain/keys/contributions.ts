/** Reads the list of contributions that a Groth16 key carries. Only a full verification shows that it is true. */
import { ELEMENT_BYTES, invert, Q, readElement } from "../../prover/bn254.ts";
import { blake2b } from "./digest.ts";
import { Cursor, damagedFile, splitSections } from "./sections.ts";

/** A public random value, in hexadecimal, that is hashed 2^exponent times. */
export interface Beacon {
  value: string;
  exponent: number;
}

export interface Contribution {
  /** A label that no hash covers: whoever holds the file can change it. */
  name: string;
  /** The hash that snarkjs prints for this contribution. It covers the circuit and all earlier contributions. */
  hash: string;
  beacon?: Beacon;
}

/** snarkjs takes no fewer. More would let a file stall whoever verifies it. */
export const BEACON_EXPONENTS = { min: 10, max: 24 };

/** As snarkjs numbers them in both phases. */
export const CONTRIBUTION_KINDS = { secret: 0, beacon: 1 };

const CONTRIBUTIONS_SECTION = 10;
const HASH_BYTES = 64;
const PARAMETER = { name: 1, exponent: 2, value: 3 };
const FROM_MONTGOMERY = invert(2n ** 256n, Q);

export function readContributions(key: Uint8Array): Contribution[] {
  const section = splitSections("zkey", key).open(CONTRIBUTIONS_SECTION);
  section.bytes(HASH_BYTES);
  const contributions: Contribution[] = [];
  for (let left = section.uint(); left > 0; left--) contributions.push(readContribution(section));
  return contributions;
}

/** A beacon is public, so it hides nothing. */
export function countSecrets(contributions: Contribution[]): number {
  return contributions.filter(({ beacon }) => !beacon).length;
}

function readContribution(section: Cursor): Contribution {
  const coordinate = (): Buffer => {
    const value = (readElement(section.bytes(ELEMENT_BYTES)) * FROM_MONTGOMERY) % Q;
    return Buffer.from(value.toString(16).padStart(2 * ELEMENT_BYTES, "0"), "hex");
  };
  // Three points of G1 and one of G2, hashed big-endian with the imaginary part of each G2 coordinate first.
  const g1 = Array.from({ length: 6 }, coordinate);
  const [x0, x1, y0, y1] = Array.from({ length: 4 }, coordinate);
  const hash = blake2b(Buffer.concat([...g1, x1, x0, y1, y0, section.bytes(HASH_BYTES)]));

  const kind = section.uint();
  const { name, value, exponent } = readParameters(new Cursor("zkey", section.bytes(section.uint())));
  if (kind === CONTRIBUTION_KINDS.secret) return { name, hash };
  if (kind !== CONTRIBUTION_KINDS.beacon) throw damagedFile("zkey", "it lists a contribution of an unknown kind");
  if (value === "" || exponent < BEACON_EXPONENTS.min || exponent > BEACON_EXPONENTS.max) {
    throw damagedFile("zkey", "its beacon has no value, or an exponent out of range");
  }
  return { name, hash, beacon: { value, exponent } };
}

function readParameters(parameters: Cursor): Beacon & { name: string } {
  const found = { name: "", value: "", exponent: 0 };
  while (parameters.rest.length > 0) {
    const id = parameters.uint(1);
    if (id === PARAMETER.name) found.name = parameters.bytes(parameters.uint(1)).toString();
    else if (id === PARAMETER.exponent) found.exponent = parameters.uint(1);
    else if (id === PARAMETER.value) found.value = parameters.bytes(parameters.uint(1)).toString("hex");
    else throw damagedFile("zkey", "a contribution has an unknown parameter");
  }
  return found;
}
