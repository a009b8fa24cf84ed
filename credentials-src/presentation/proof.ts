import { concatHex, numberToHex, type Hex } from "viem";
import { Q, R } from "../../prover/bn254.ts";
import type { ProofSystem } from "../keys/manifest.ts";

/** A member of a snarkjs proof: a point of G1 or G2, or a scalar. */
type Member = [path: string, kind: keyof typeof WORDS];

const WORDS = { g1: 2, g2: 4, scalar: 1 };

const members = (kind: Member[1], prefix: string, names: string): Member[] =>
  names.split(" ").map((name) => [prefix + name, kind]);

function format(solidityTypes: string, ...list: Member[]): { solidityTypes: string; members: Member[]; words: number } {
  return { solidityTypes, members: list, words: list.reduce((sum, [, kind]) => sum + WORDS[kind], 0) };
}

/** A proof is the words that the Solidity verifier of its system takes, in that order. */
export const PROOF_FORMATS = {
  groth16: format("uint256[2],uint256[2][2],uint256[2]", ["pi_a", "g1"], ["pi_b", "g2"], ["pi_c", "g1"]),
  plonk: format(
    "uint256[24]",
    ...members("g1", "", "A B C Z T1 T2 T3 Wxi Wxiw"),
    ...members("scalar", "eval_", "a b c s1 s2 zw"),
  ),
  fflonk: format(
    "bytes32[24]",
    ...members("g1", "polynomials.", "C1 C2 W1 W2"),
    ...members("scalar", "evaluations.", "ql qr qm qo qc s1 s2 s3 a b c z zw t1w t2w inv"),
  ),
} satisfies Record<ProofSystem, unknown>;

export function packProof(system: ProofSystem, proof: object): Hex {
  const words = PROOF_FORMATS[system].members.flatMap(([path, kind]) => {
    const member = path.split(".").reduce<unknown>((parent, key) => (parent as Record<string, unknown>)[key], proof);
    if (kind === "scalar") return [member as string];
    if (kind === "g1") return (member as string[]).slice(0, 2);
    // The EVM wants the imaginary part of each coordinate first.
    return (member as string[][]).slice(0, 2).flatMap(([real, imaginary]) => [imaginary, real]);
  });
  return joinWords(words.map(BigInt));
}

export function joinWords(words: bigint[]): Hex {
  return concatHex(words.map((word) => numberToHex(word, { size: 32 })));
}

export function proofWords(proof: Hex): bigint[] {
  return (proof.slice(2).match(/.{64}/g) ?? []).map((word) => BigInt(`0x${word}`));
}

/** The proof as snarkjs takes it, or undefined where the contract would refuse it but snarkjs would reduce a word. */
export function unpackProof(system: ProofSystem, packed: readonly bigint[]): object | undefined {
  const words = [...packed];
  if (words.length !== PROOF_FORMATS[system].words) return undefined;
  const proof: Record<string, unknown> = { protocol: system, curve: "bn128" };
  for (const [path, kind] of PROOF_FORMATS[system].members) {
    const own = words.splice(0, WORDS[kind]);
    if (own.some((word) => word >= (kind === "scalar" ? R : Q))) return undefined;
    const [a, b, c, d] = own.map(String);
    const g2 = [
      [b, a],
      [d, c],
      ["1", "0"],
    ];
    const member = { scalar: a, g1: [a, b, "1"], g2 }[kind];
    const [outer, inner] = path.split(".");
    proof[outer] = inner ? { ...(proof[outer] as object | undefined), [inner]: member } : member;
  }
  return proof;
}
