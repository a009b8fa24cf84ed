/** Reads the list of contributions that a Groth16 key carries. Only a full verification shows that it is true. */
import { ELEMENT_BYTES, invert, Q } from "../../prover/bn254.ts";
import { blake2b } from "./digest.ts";
import { readSections, Reader } from "../../prover/formats/sections.ts";
import { ZKEY } from "./formats.ts";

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
  const section = readSections(ZKEY, key).open(CONTRIBUTIONS_SECTION);
  section.take(HASH_BYTES);
  const contributions: Contribution[] = [];
  for (let left = section.uint32(); left > 0; left--) contributions.push(readContribution(section));
  return contributions;
}

/** A beacon is public, so it hides nothing. */
export function countSecrets(contributions: Contribution[]): number {
  return contributions.filter(({ beacon }) => !beacon).length;
}

function readContribution(section: Reader): Contribution {
  const coordinate = (): Buffer => {
    const value = (section.element() * FROM_MONTGOMERY) % Q;
    return Buffer.from(value.toString(16).padStart(2 * ELEMENT_BYTES, "0"), "hex");
  };
  // Three points of G1 and one of G2, hashed big-endian with the imaginary part of each G2 coordinate first.
  const g1 = Array.from({ length: 6 }, coordinate);
  const [x0, x1, y0, y1] = Array.from({ length: 4 }, coordinate);
  const hash = blake2b(Buffer.concat([...g1, x1, x0, y1, y0, section.take(HASH_BYTES)]));

  const kind = section.uint32();
  const { name, value, exponent } = readParameters(new Reader(ZKEY, section.take(section.uint32())));
  if (kind === CONTRIBUTION_KINDS.secret) return { name, hash };
  if (kind !== CONTRIBUTION_KINDS.beacon) throw ZKEY.damaged("lists a contribution of an unknown kind");
  if (value === "" || exponent < BEACON_EXPONENTS.min || exponent > BEACON_EXPONENTS.max) {
    throw ZKEY.damaged("has a beacon with no value, or with an exponent out of range");
  }
  return { name, hash, beacon: { value, exponent } };
}

function readParameters(parameters: Reader): Beacon & { name: string } {
  const found = { name: "", value: "", exponent: 0 };
  const text = (encoding: BufferEncoding): string =>
    Buffer.from(parameters.take(parameters.uint8())).toString(encoding);
  while (parameters.left > 0) {
    const id = parameters.uint8();
    if (id === PARAMETER.name) found.name = text("utf8");
    else if (id === PARAMETER.exponent) found.exponent = parameters.uint8();
    else if (id === PARAMETER.value) found.value = text("hex");
    else throw ZKEY.damaged("has a contribution with an unknown parameter");
  }
  return found;
}
