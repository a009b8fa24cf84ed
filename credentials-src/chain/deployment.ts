import { getContractAddress, type Address } from "viem";
import * as z from "zod/mini";
import { addressShape, readDocument } from "../core/document.ts";
import { InputError } from "../core/errors.ts";
import { redeemKeys, type Manifest } from "../keys/manifest.ts";
import { LOCAL_CHAIN_ID } from "./local-chain.ts";

/** Deploys the shared contracts on a local chain, as its first transactions. Its key is public. */
export const LOCAL_DEPLOYER = "0x916DFBFAe468b0bB239ac4Fa96EC00C102e69AA2";

/** Where the shared contracts are on one chain, for one set of keys. */
export interface Deployment {
  type: "zkcred/deployment";
  /** That of the registries which its factory creates. */
  version: 1 | 2 | 3;
  chainId: number;
  /** The `release` and `development` of the keys' manifest. */
  release: string;
  development: boolean;
  contracts: {
    directory: Address;
    presentationVerifier: Address;
    hasher: Address;
    verifiers: Address[];
    circuitSet: Address;
    factory: Address;
    /** From version 2 on, if the keys have the circuit for redeeming. */
    redeemVerifier?: Address;
    invitations?: Address;
  };
}

const deploymentShape = z.object({
  type: z.literal("zkcred/deployment"),
  version: z.literal([1, 2, 3]),
  chainId: z.int().check(z.minimum(1)),
  release: z.string(),
  development: z.boolean(),
  contracts: z.object({
    directory: addressShape,
    presentationVerifier: addressShape,
    hasher: addressShape,
    verifiers: z.array(addressShape),
    circuitSet: addressShape,
    factory: addressShape,
    redeemVerifier: z.optional(addressShape),
    invitations: z.optional(addressShape),
  }),
});

/** Reads the record that `deploy` returns and `zkcred deploy` writes, from JSON text or a parsed value. */
export function parseDeployment(input: unknown): Deployment {
  return readDocument("deployment", deploymentShape, input, [1, 2, 3]);
}

/** The deployment that `zkcred devnet` makes with a set of keys. The addresses follow from the deployer's nonces. */
export function localDeployment(manifest: Manifest): Deployment {
  const { release, development, circuits } = manifest;
  let nonce = 0n;
  const next = (): Address => getContractAddress({ from: LOCAL_DEPLOYER, nonce: nonce++ });
  const contracts = {
    directory: next(),
    presentationVerifier: next(),
    hasher: next(),
    verifiers: circuits.map(next),
    circuitSet: next(),
    factory: next(),
    ...(redeemKeys(manifest) && { redeemVerifier: next(), invitations: next() }),
  };
  return { type: "zkcred/deployment", version: 3, chainId: LOCAL_CHAIN_ID, release, development, contracts };
}

export function requireTrustedKeys(chainId: number, development: boolean, allowDevelopmentKeys = false): void {
  if (!development || chainId === LOCAL_CHAIN_ID || allowDevelopmentKeys) return;
  throw new InputError(
    "development-keys",
    `These are development keys, whose maker could forge proofs, and chain ${chainId} is not a local chain.`,
  );
}
