import {
  encodeDeployData,
  getContractAddress,
  numberToHex,
  pad,
  toFunctionSelector,
  zeroAddress,
  type Address,
  type Hex,
} from "viem";
import { getCode, getTransactionCount, readContract } from "viem/actions";
import { ChainError, InputError } from "../errors.ts";
import { circuitSetAbi, factoryAbi } from "../generated/abi.ts";
import * as code from "../generated/bytecode.ts";
import { readBundleFile, type Bundle } from "../keys/bundle.ts";
import { hashVerificationKey, type ManifestCircuit } from "../keys/manifest.ts";
import { FIXED_SIGNALS } from "../presentation/signals.ts";
import { PROOF_FORMATS } from "../presentation/proof.ts";
import { requireChain, type Connection } from "./connection.ts";
import { LOCAL_CHAIN_ID, type Deployment } from "./deployment.ts";
import { callNode } from "./failure.ts";
import { send, waitForPending } from "./transaction.ts";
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
  requireTrustedKeys(chainId, development, options.allowDevelopmentKeys);
  const verifierCodes = await Promise.all(circuits.map((circuit) => readVerifier(bundle, circuit)));
  const place = placer(connection, wallet, options);
  const earlier = connection.deployments.at(0)?.contracts;
  const share = async (name: "directory" | "presentationVerifier" | "hasher", contract: Code): Promise<Address> =>
    earlier && (await hasBytecode(connection, earlier[name], contract))
      ? earlier[name]
      : place(name, contract.bytecode);

  // `localDeployment` relies on this order.
  const directory = await share("directory", code.directoryCode);
  const presentationVerifier = await share("presentationVerifier", code.presentationVerifierCode);
  const hasher = await share("hasher", code.hasherCode);
  const verifiers: Address[] = [];
  for (const [i, { name }] of circuits.entries())
    verifiers.push(await place(`verifier ${name}`, verifierCodes[i].bytecode));

  const sizes = circuits.map((circuit, i) => describeCircuit(circuit, verifiers[i]));
  const circuitSet = await place(
    "circuitSet",
    encodeDeployData({ abi: circuitSetAbi, bytecode: code.circuitSetCode.bytecode, args: [sizes] }),
  );
  const factory = await place(
    "factory",
    encodeDeployData({ abi: factoryAbi, bytecode: code.factoryCode.bytecode, args: [hasher, circuitSet] }),
  );

  const contracts = { directory, presentationVerifier, hasher, verifiers, circuitSet, factory };
  const deployment: Deployment = { type: "zkcred/deployment", version: 1, chainId, release, development, contracts };
  await checkDeployment(connection, deployment, bundle);
  return deployment;
}

/** Throws unless every contract of a deployment has this release's code, and is wired to the bundle's verifiers. */
export async function checkDeployment(connection: Connection, deployment: Deployment, bundle: Bundle): Promise<void> {
  requireChain("The node", connection.chainId, deployment.chainId);
  const { directory, presentationVerifier, hasher, verifiers, circuitSet, factory } = deployment.contracts;
  const { circuits } = bundle.manifest;
  const expect = async (name: string, address: Address, contract: Code, filled?: Hex[]): Promise<void> => {
    if (await hasBytecode(connection, address, contract, filled)) return;
    throw new ChainError("wrong-code", `The code at ${address} is not that of the contract "${name}".`);
  };
  await expect("directory", directory, code.directoryCode);
  await expect("presentationVerifier", presentationVerifier, code.presentationVerifierCode);
  await expect("hasher", hasher, code.hasherCode);
  await expect("factory", factory, code.factoryCode, [firstChild(factory)]);
  await expect("registry", firstChild(factory), code.registryCode, [factory, hasher, circuitSet]);
  await expect("circuitSet", circuitSet, code.circuitSetCode, [numberToHex(verifiers.length)]);

  const listed = await callNode(
    readContract(connection.client, { address: circuitSet, abi: circuitSetAbi, functionName: "list" }),
  );
  const expected = circuits.map((circuit, i) => describeCircuit(circuit, verifiers[i] ?? zeroAddress));
  const encode = (sizes: readonly CircuitArgument[]): Hex =>
    encodeDeployData({ abi: circuitSetAbi, bytecode: "0x", args: [sizes] });
  if (encode(listed) !== encode(expected)) {
    throw new InputError("keys-mismatch", "The deployment was made with other keys than those of this bundle.");
  }
  for (const [i, circuit] of circuits.entries()) {
    await expect(`verifier ${circuit.name}`, verifiers[i], await readVerifier(bundle, circuit));
  }
}

export function requireTrustedKeys(chainId: number, development: boolean, allowDevelopmentKeys = false): void {
  if (!development || chainId === LOCAL_CHAIN_ID || allowDevelopmentKeys) return;
  throw new InputError(
    "development-keys",
    `These are development keys, whose maker could forge proofs, and chain ${chainId} is not a local chain.`,
  );
}

function placer(
  connection: Connection,
  wallet: Wallet,
  options: DeployOptions,
): (name: string, bytecode: Hex) => Promise<Address> {
  const from = addressOf(wallet);
  const journal = { ...options.journal };
  const addressAt = (nonce: number): Address => getContractAddress({ from, nonce: BigInt(nonce) });

  return async (name, bytecode) => {
    await waitForPending(connection, from);
    let nonce: number | undefined = journal[name];
    if (nonce === undefined || !(await callNode(getCode(connection.client, { address: addressAt(nonce) })))) {
      nonce = journal[name] = await callNode(getTransactionCount(connection.client, { address: from }));
      await options.onJournal?.({ ...journal });
      await send(connection, wallet, { data: bytecode, nonce });
    }
    const address = addressAt(nonce);
    options.onDeployed?.(name, address);
    return address;
  };
}

/**
 * Whether the code at an address is the compiler's. The compiler leaves a PUSH32 of 0 for each immutable, which the
 * constructor fills with one of `immutables`, and a library starts with a PUSH20 of its own address.
 */
async function hasBytecode(
  connection: Connection,
  address: Address,
  contract: Code,
  immutables: Hex[] = [],
): Promise<boolean> {
  const found = (await callNode(getCode(connection.client, { address }))) ?? "0x";
  const words = immutables.map((value) => pad(value).slice(2).toLowerCase());
  const expected = contract.deployedBytecode.replace(/^0x730{40}/, `0x73${address.slice(2).toLowerCase()}`);
  if (found.length !== expected.length) return false;
  const filled = expected.replace(/7f0{64}/g, (blank, at: number) => {
    const word = found.slice(at + 2, at + 66);
    return words.includes(word) ? `7f${word}` : blank;
  });
  return found === filled;
}

function firstChild(address: Address): Address {
  return getContractAddress({ from: address, nonce: 1n });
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
