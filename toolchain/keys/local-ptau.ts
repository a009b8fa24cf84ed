/**
 * A phase 1 for development. With one party there is nothing to hide from, so it computes every point straight from
 * the secrets, where a ceremony has to run Fourier transforms over points. The file lists no contribution.
 */
import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../credentials-src/core/index.ts";
import type { ProofSystem } from "../../credentials-src/keys/index.ts";
import { invert, mod, power, Q, R, rootOfUnity } from "../../prover/bn254.ts";
import { fieldHeader, uint32s, writeSections } from "../../prover/formats/sections.ts";
import { curveOf } from "../../prover/snarkjs-curve.ts";
import { readFile, writeFile } from "../files.ts";
import { generatorMultiplier, type Group } from "./fixed-base.ts";
import { parsePtau, type Ptau } from "./ptau.ts";
import { withSnarkjs } from "./snarkjs.ts";

const MAX_POWER = 20;

/** A file for Groth16 is complete. One for PLONK or FFLONK holds only the points that the system reads. */
export async function makeLocalPtau(filePower: number, system: ProofSystem = "groth16"): Promise<Ptau> {
  if (!Number.isInteger(filePower) || filePower < 1 || filePower > MAX_POWER) {
    throw new InputError("bad-power", `The power of a local phase 1 must be a whole number from 1 to ${MAX_POWER}.`);
  }
  const [tau, alpha, beta] = [randomScalar(), randomScalar(), randomScalar()];
  const size = 2 ** filePower;
  const complete = system === "groth16";
  const powers = powersOf(tau, 2 * size - 1);
  const lowPowers = powers.slice(0, complete ? size : 2);
  const basesUpTo = (last: number): bigint[] =>
    Array.from({ length: last + 1 }, (_, exponent) => lagrangeBasis(tau, 2 ** exponent)).flat();
  const bases = system === "fflonk" ? [] : basesUpTo(complete ? filePower + 1 : filePower);
  const lowBases = complete ? bases.slice(0, 2 * size - 1) : [];
  const times = (factor: bigint, values: bigint[]): bigint[] => values.map((value) => (factor * value) % R);

  return withSnarkjs(async ({ snarkjs }) => {
    const curve = await curveOf<{ G1: Group; G2: Group }>(snarkjs);
    const inG1 = await generatorMultiplier(curve.G1);
    const inG2 = await generatorMultiplier(curve.G2);
    const content = writeSections("ptau", 1, [
      [1, fieldHeader(Q, filePower, filePower)],
      [2, await inG1(powers)],
      [3, await inG2(lowPowers)],
      [4, await inG1(times(alpha, lowPowers))],
      [5, await inG1(times(beta, lowPowers))],
      [6, await inG2([beta])],
      [7, uint32s(0)],
      [12, await inG1(bases)],
      [13, await inG2(lowBases)],
      [14, await inG1(times(alpha, lowBases))],
      [15, await inG1(times(beta, lowBases))],
    ]);
    return parsePtau(content);
  });
}

/** The local phase 1 kept in `folder`, which is made on first use. */
export async function cachedLocalPtau(folder: string, filePower: number, system: ProofSystem): Promise<Ptau> {
  const path = join(folder, `local-${system}-${filePower}.ptau`);
  if (existsSync(path)) return parsePtau(readFile("powers-of-tau file", path));
  const ptau = await makeLocalPtau(filePower, system);
  writeFile(path, ptau.content);
  return ptau;
}

function randomScalar(): bigint {
  return BigInt(`0x${randomBytes(64).toString("hex")}`) % R;
}

function powersOf(base: bigint, count: number): bigint[] {
  const powers = [1n];
  while (powers.length < count) powers.push((powers[powers.length - 1] * base) % R);
  return powers;
}

/** The Lagrange polynomials of the n-th roots of unity, at tau: ωⁱ (τⁿ − 1) / (n (τ − ωⁱ)), with one inversion. */
function lagrangeBasis(tau: bigint, n: number): bigint[] {
  const roots = powersOf(rootOfUnity(n), n);
  const distances = roots.map((root) => mod(tau - root, R));
  const products = [BigInt(n)];
  for (const distance of distances) products.push((products[products.length - 1] * distance) % R);

  // Throughout, factor = (τⁿ − 1) / products[i + 1].
  let factor = mod((power(tau, BigInt(n), R) - 1n) * invert(products[n], R), R);
  const basis = new Array<bigint>(n);
  for (let i = n - 1; i >= 0; i--) {
    basis[i] = (factor * products[i] * roots[i]) % R;
    factor = (factor * distances[i]) % R;
  }
  const inverseN = invert(BigInt(n), R);
  return basis.map((value) => (value * inverseN) % R);
}
