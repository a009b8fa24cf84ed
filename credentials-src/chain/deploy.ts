import { encodeDeployData, getContractAddress, pad, toFunctionSelector, type Address, type Hex } from "viem";
import { getCode, getTransactionCount } from "viem/actions";
import { ChainError, InputError } from "../errors.ts";
import { circuitSetAbi, factoryAbi } from "../generated/abi.ts";
import * as code from "../generated/bytecode.ts";
import { readBundleFile, type Bundle } from "../keys/bundle.ts";
import { hashVerificationKey, type ManifestCircuit } from "../keys/manifest.ts";
import { FIXED_SIGNALS } from "../presentation/signals.ts";
import { PROOF_FORMATS } from "../presentation/proof.ts";
import type { Connection } from "./connection.ts";
import { LOCAL_CHAIN_ID, type Deployment } from "./deployment.ts";
import { explain } from "./failure.ts";
import { send } from "./transaction.ts";
import { addressOf, type Wallet } from "./wallet.ts";

interface Code {
  bytecode: Hex;
  deployedBytecode: Hex;
}

/** The nonce with which each contract is, or is about to be, deployed. */
export type DeployJournal = Record<string, number>;

export interface DeployOptions {
  /** Off a local chain, development keys are refused unless this is set. */
  allowDevelopmentKeys?: boolean;
  /** What `onJournal` was last given in an interrupted run with the same account, chain and bundle. */
  journal?: DeployJournal;
  /** Awaited before each transaction is sent, so that what it saves is never behind the chain. */
  onJournal?: (journal: DeployJournal) => void | Promise<void>;
  onDeployed?: (name: string, address: Address) => void;
}

/**
 * Deploys the shared contracts for a bundle and checks the code of each. The directory and the other contracts
 * that do not depend on keys are taken over from the connection's newest deployment, if they are on the chain.
 */
export async function deploy(
  connection: Connection,
  wallet: Wallet,
  bundle: Bundle,
  options: DeployOptions = {},
): Promise<Deployment> {
  const { release, development, circuits } = bundle.manifest;
  const { chainId } = connection;
  if (development && chainId !== LOCAL_CHAIN_ID && !options.allowDevelopmentKeys) {
    throw new InputError(
      "development-keys",
      `These are development keys, whose maker could forge proofs, and chain ${chainId} is not a local chain.`,
    );
  }
  const verifierCodes = await Promise.all(circuits.map((circuit) => readVerifier(bundle, circuit)));
  const place = placer(connection, wallet, options);
  const earlier = connection.deployments.at(0)?.contracts;
  const share = async (name: "directory" | "presentationVerifier" | "hasher", contract: Code): Promise<Address> =>
    earlier && (await hasCode(connection, earlier[name], contract)) ? earlier[name] : place(name, contract);

  // `localDeployment` relies on this order.
  const directory = await share("directory", code.directoryCode);
  const presentationVerifier = await share("presentationVerifier", code.presentationVerifierCode);
  const hasher = await share("hasher", code.hasherCode);
  const verifiers: Address[] = [];
  for (const [i, { name }] of circuits.entries()) verifiers.push(await place(`verifier ${name}`, verifierCodes[i]));

  const sizes = circuits.map((circuit, i) => describeCircuit(circuit, verifiers[i]));
  const circuitSet = await place("circuitSet", {
    ...code.circuitSetCode,
    bytecode: encodeDeployData({ abi: circuitSetAbi, bytecode: code.circuitSetCode.bytecode, args: [sizes] }),
  });
  const factory = await place("factory", {
    ...code.factoryCode,
    bytecode: encodeDeployData({ abi: factoryAbi, bytecode: code.factoryCode.bytecode, args: [hasher, circuitSet] }),
  });
  if (!(await hasCode(connection, firstChild(factory), code.registryCode, [factory, hasher, circuitSet]))) {
    throw wrongCode("registry", firstChild(factory));
  }

  const contracts = { directory, presentationVerifier, hasher, verifiers, circuitSet, factory };
  return { type: "zkcred/deployment", version: 1, chainId, release, development, contracts };
}

function placer(
  connection: Connection,
  wallet: Wallet,
  options: DeployOptions,
): (name: string, contract: Code) => Promise<Address> {
  const from = addressOf(wallet);
  const journal = { ...options.journal };
  const addressAt = (nonce: number): Address => getContractAddress({ from, nonce: BigInt(nonce) });
  const nextNonce = (blockTag: "latest" | "pending"): Promise<number> =>
    explain(getTransactionCount(connection.client, { address: from, blockTag }));

  return async (name, contract) => {
    let nonce: number | undefined = journal[name];
    if (nonce !== undefined && nonce >= (await nextNonce("latest")) && nonce < (await nextNonce("pending"))) {
      throw new ChainError("transaction-pending", `The transaction for ${name} is in no block yet. Try again soon.`);
    }
    if (nonce === undefined || !(await explain(getCode(connection.client, { address: addressAt(nonce) })))) {
      nonce = journal[name] = await nextNonce("pending");
      await options.onJournal?.({ ...journal });
      await send(connection, wallet, { data: contract.bytecode, nonce });
    }
    const address = addressAt(nonce);
    if (!(await hasCode(connection, address, contract))) throw wrongCode(name, address);
    options.onDeployed?.(name, address);
    return address;
  };
}

/**
 * Whether the code at an address is the compiler's. The compiler leaves blank the addresses that a constructor fills
 * in: a contract's own, that of the contract it creates, or those given.
 */
async function hasCode(connection: Connection, address: Address, contract: Code, given?: Address[]): Promise<boolean> {
  let found: string = (await explain(getCode(connection.client, { address }))) ?? "0x";
  for (const filled of given ?? [address, firstChild(address)]) {
    found = found.replaceAll(filled.slice(2).toLowerCase(), pad("0x", { size: 20 }).slice(2));
  }
  return found === contract.deployedBytecode;
}

function firstChild(address: Address): Address {
  return getContractAddress({ from: address, nonce: 1n });
}

function wrongCode(name: string, address: Address): Error {
  return new ChainError("wrong-code", `The code at ${address} is not that of the contract "${name}".`);
}

async function readVerifier(bundle: Bundle, circuit: ManifestCircuit): Promise<Code> {
  return JSON.parse(new TextDecoder().decode(await readBundleFile(bundle, circuit.files.verifierContract))) as Code;
}

interface CircuitArgument extends Pick<ManifestCircuit, "depth" | "claims" | "comparisons" | "sets"> {
  verifier: Address;
  selector: Hex;
  proofWords: number;
  keyHash: Hex;
}

function describeCircuit(circuit: ManifestCircuit, verifier: Address): CircuitArgument {
  const { depth, claims, comparisons, sets } = circuit;
  const { solidityTypes, words } = PROOF_FORMATS[circuit.system];
  const selector = toFunctionSelector(`verifyProof(${solidityTypes},uint256[${FIXED_SIGNALS.length + claims}])`);
  const keyHash = hashVerificationKey(circuit.verificationKey);
  return { verifier, selector, proofWords: words, depth, claims, comparisons, sets, keyHash };
}
