/** Many proofs under the stock keys, checked by snarkjs and by the Solidity verifiers. ZKCRED_PROOFS sets how many. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { createPublicClient, custom, type EIP1193Provider, parseAbi } from "viem";
import { expect, it, onTestFinished } from "vitest";
import { sampleInput } from "../../bench/inputs.ts";
import { createCircuitProver, type Groth16Proof, verifyProof } from "../../prover/index.ts";
import { stockCircuit } from "./support.ts";

const PROOFS = Number(process.env.ZKCRED_PROOFS ?? 16);
const LARGE = Math.ceil(PROOFS / 4);
const VERIFIER = "0x00000000000000000000000000000000000c0de1";

const { provider } = (createRequire(import.meta.url)("hardhat") as { network: { provider: EIP1193Provider } }).network;
const chain = createPublicClient({ transport: custom(provider) });

async function verifyOnChain(
  contract: string,
  signals: string[],
  { pi_a, pi_b, pi_c }: Groth16Proof,
): Promise<unknown> {
  const { deployedBytecode } = JSON.parse(
    readFileSync(new URL(`../../public/keys/${contract}.json`, import.meta.url), "utf8"),
  );
  await provider.request({ method: "hardhat_setCode", params: [VERIFIER, deployedBytecode] } as never);
  const pair = (values: string[]) => values.slice(0, 2).map(BigInt);
  const signature: string = `function verifyProof(uint[2], uint[2][2], uint[2], uint[${signals.length}]) view returns (bool)`;
  return chain.readContract({
    address: VERIFIER,
    abi: parseAbi([signature]),
    functionName: "verifyProof",
    args: [
      pair(pi_a),
      pi_b.slice(0, 2).map((coordinate) => pair(coordinate).reverse()),
      pair(pi_c),
      signals.map(BigInt),
    ],
  });
}

it.each([
  { size: "small", contract: "SmallVerifier", count: PROOFS - LARGE },
  { size: "large", contract: "LargeVerifier", count: LARGE },
] as const)(
  "makes $count valid proofs of the $size size",
  { timeout: 120_000 + 3000 * PROOFS },
  async ({ size, contract, count }) => {
    const circuit = stockCircuit(size);
    const provers = [
      await createCircuitProver(circuit, { tables: "eager" }),
      await createCircuitProver(circuit, { tables: "idle", simd: false, threads: 3 }),
    ];
    onTestFinished(async () => void (await Promise.all(provers.map((prover) => prover.close()))));

    // Each prover meets a credential three times running; forgetting and preparing fall on other beats.
    for (let index = 0; index < count; index++) {
      const prover = provers[index % 2];
      const credential = Math.floor(index / 6);
      if (index % 7 === 4) await prover.forget();
      if (index % 5 === 1) await prover.prepare(await sampleInput(size, { credential, request: index + (index % 3) }));
      const { proof, publicSignals } = await prover.prove(await sampleInput(size, { credential, request: index }));
      expect(await verifyProof(circuit.vkey, publicSignals, proof), `proof ${index}`).toBe(true);
      if (index % 25 < 3) {
        expect(await verifyOnChain(contract, publicSignals, proof as Groth16Proof)).toBe(true);
        expect(await verifyOnChain(contract, publicSignals.with(0, "1"), proof as Groth16Proof)).toBe(false);
      }
    }
  },
);
