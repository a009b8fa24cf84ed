import {
  concatHex,
  domainSeparator,
  encodeDeployData,
  getContractAddress,
  keccak256,
  numberToHex,
  pad,
  stringToHex,
  toFunctionSelector,
  zeroAddress,
  type Address,
  type Hex,
} from "viem";
import { getCode } from "viem/actions";
import { ChainError, InputError } from "./core/errors.ts";
import { circuitSetAbi, factoryAbi, invitationsAbi } from "./generated/abi.ts";
import * as code from "./generated/bytecode.ts";
import { REDEEM_SIGNALS } from "./invitation/circuit-input.ts";
import { readVerifier, type Bundle, type Code } from "./keys/bundle.ts";
import { hashVerificationKey, redeemKeys } from "./keys/manifest.ts";
import type { CircuitSize, ManifestCircuit, ManifestKeys } from "./keys/manifest.ts";
import { FIXED_SIGNALS } from "./presentation/signals.ts";
import { PROOF_FORMATS } from "./presentation/proof.ts";
import { abilitiesOf } from "./registry/abilities.ts";
import { firstChild, forwarderOf } from "./registry/staff-call.ts";
import { requireChain, type Connection } from "./chain/connection.ts";
import { requireTrustedKeys, type Deployment } from "./chain/deployment.ts";
import { callNode } from "./chain/failure.ts";
import { requireFunds, usageOfCode } from "./chain/funds.ts";
import { waitForPending } from "./chain/pending.ts";
import { readContract } from "./chain/read.ts";
import { FORWARDER_DOMAIN } from "./chain/signed-call.ts";
import { send } from "./chain/transaction.ts";
import { addressOf, type Wallet } from "./chain/wallet.ts";

const BEFORE_3 = {
  hasher: "0x721e9e4092ca7fcb78d77155b1da18b6ad6501701d92d5d1d5b31590a415cb14",
  factory: "0x381ddc44dd08a94798551ea9971fe90fd205b78f0a0481f1e81cbd743008de99",
} as const;

/** The code of each version's own contracts, or its hash as the compiler wrote it. All versions share the others. */
const VERSIONS: Record<Deployment["version"], Record<"hasher" | "factory" | "registry" | "invitations", Code | Hex>> = {
  1: {
    ...BEFORE_3,
    registry: "0xd9eb8d9b94a82872ac74f5d05a3938b43e9cad944d64efff230157b087c8082e",
    invitations: "0x",
  },
  2: {
    ...BEFORE_3,
    registry: "0x9262c1e580c91283d416a99cf302561079d509a40d501ae1d34da0e4544385ce",
    invitations: "0x0de7892802e18adab39a8ff5506e3cd76a0d42f7c23fae6b2cde8b9d2d1a035a",
  },
  3: {
    hasher: code.hasherCode,
    factory: code.factoryCode,
    registry: code.registryCode,
    invitations: code.invitationsCode,
  },
};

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
 *
 * @example
 * const bundle = await bundleFromFolder("release");
 * const deployment = await deploy(await connect({ rpcUrl, bundles: [bundle] }), wallet, bundle);
 * const connection = await connect({ rpcUrl, bundles: [bundle], deployments: [deployment] });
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
  const redeem = redeemKeys(bundle.manifest);
  const redeemCode = redeem && (await readVerifier(bundle, redeem));
  const inOrder = [code.directoryCode, code.presentationVerifierCode, code.hasherCode, ...verifierCodes];
  inOrder.push(code.circuitSetCode, code.factoryCode, ...(redeemCode ? [redeemCode, code.invitationsCode] : []));
  const left = inOrder.map(({ bytecode }) => bytecode);
  const place = placer(connection, wallet, options, left);
  const earlier = connection.deployments.at(0)?.contracts;
  async function share(name: "directory" | "presentationVerifier" | "hasher", contract: Code): Promise<Address> {
    if (!earlier || !(await hasBytecode(connection, earlier[name], hashOf(contract))))
      return place(name, contract.bytecode);
    left.shift();
    return earlier[name];
  }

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

  const contracts: Deployment["contracts"] = {
    directory,
    presentationVerifier,
    hasher,
    verifiers,
    circuitSet,
    factory,
  };
  if (redeem && redeemCode) {
    contracts.redeemVerifier = await place(`verifier ${redeem.name}`, redeemCode.bytecode);
    const { selector, proofWords, keyHash } = describeVerifier(redeem, REDEEM_SIGNALS.length);
    const args = [contracts.redeemVerifier, selector, BigInt(proofWords), keyHash] as const;
    contracts.invitations = await place(
      "invitations",
      encodeDeployData({ abi: invitationsAbi, bytecode: code.invitationsCode.bytecode, args }),
    );
  }
  const deployment: Deployment = { type: "zkcred/deployment", version: 3, chainId, release, development, contracts };
  await checkDeployment(connection, deployment, bundle);
  return deployment;
}

/** Throws unless every contract of a deployment has the code of its version, and is wired to the bundle's verifiers. */
export async function checkDeployment(connection: Connection, deployment: Deployment, bundle: Bundle): Promise<void> {
  requireChain("The node", connection.chainId, deployment.chainId);
  const { directory, presentationVerifier, hasher, verifiers, circuitSet, factory } = deployment.contracts;
  const { circuits } = bundle.manifest;
  const expect = async (name: string, address: Address, contract: Code | Hex, filled?: Hex[]): Promise<void> => {
    const hash = typeof contract === "string" ? contract : hashOf(contract);
    if (await hasBytecode(connection, address, hash, filled)) return;
    throw new ChainError("wrong-code", `The code at ${address} is not that of the contract "${name}".`);
  };
  await expect("directory", directory, code.directoryCode);
  await expect("presentationVerifier", presentationVerifier, code.presentationVerifierCode);
  const [own, forwarder] = [VERSIONS[deployment.version], forwarderOf(factory)];
  await expect("hasher", hasher, own.hasher);
  await expect("factory", factory, own.factory, [firstChild(factory)]);
  await expect("registry", firstChild(factory), own.registry, [factory, hasher, circuitSet, forwarder]);
  if (abilitiesOf(deployment.version).staff) {
    await expect("forwarder", forwarder, code.forwarderCode, domainWords(deployment.chainId, forwarder));
  }
  await expect("circuitSet", circuitSet, code.circuitSetCode, [numberToHex(verifiers.length)]);

  const listed = await callNode(
    readContract(connection.client, { address: circuitSet, abi: circuitSetAbi, functionName: "list" }),
  );
  const expected = circuits.map((circuit, i) => describeCircuit(circuit, verifiers[i] ?? zeroAddress));
  const encode = (sizes: readonly CircuitArgument[]): Hex =>
    encodeDeployData({ abi: circuitSetAbi, bytecode: "0x", args: [sizes] });
  const { redeemVerifier = zeroAddress, invitations } = deployment.contracts;
  const redeem = redeemKeys(bundle.manifest);
  if (encode(listed) !== encode(expected) || (invitations && !redeem)) {
    throw new InputError("keys-mismatch", "The deployment was made with other keys than those of this bundle.");
  }
  for (const [i, circuit] of circuits.entries()) {
    await expect(`verifier ${circuit.name}`, verifiers[i], await readVerifier(bundle, circuit));
  }
  if (!invitations || !redeem) return;
  await expect(`verifier ${redeem.name}`, redeemVerifier, await readVerifier(bundle, redeem));
  const { selector, proofWords, keyHash } = describeVerifier(redeem, REDEEM_SIGNALS.length);
  const filled = [redeemVerifier, pad(selector, { dir: "right" }), numberToHex(proofWords), keyHash];
  await expect("invitations", invitations, own.invitations, filled);
}

/** @param left The code of the contracts that are still to come. None is sent unless the account can pay for all. */
function placer(
  connection: Connection,
  wallet: Wallet,
  options: DeployOptions,
  left: Hex[],
): (name: string, bytecode: Hex) => Promise<Address> {
  const from = addressOf(wallet);
  const journal = { ...options.journal };
  const addressAt = (nonce: number): Address => getContractAddress({ from, nonce: BigInt(nonce) });
  let hasStarted = false;

  return async (name, bytecode) => {
    const next = await waitForPending(connection, wallet);
    let nonce: number | undefined = journal[name];
    if (nonce === undefined || !(await callNode(getCode(connection.client, { address: addressAt(nonce) })))) {
      if (!hasStarted) await requireFunds(connection, from, usageOfCode(left));
      hasStarted = true;
      nonce = journal[name] = next.nonce;
      await options.onJournal?.({ ...journal });
      await send(connection, wallet, { data: bytecode, nonce });
    }
    left.shift();
    const address = addressAt(nonce);
    options.onDeployed?.(name, address);
    return address;
  };
}

/**
 * Whether the code at an address is the compiler's, given by its hash. The compiler leaves a PUSH32 of 0 for each
 * immutable, which the constructor fills with one of `immutables`, and the hasher of versions 1 and 2 starts with a PUSH20 of its own address.
 */
async function hasBytecode(
  connection: Connection,
  address: Address,
  hash: Hex,
  immutables: Hex[] = [],
): Promise<boolean> {
  const found = (await callNode(getCode(connection.client, { address }))) ?? "0x";
  const blanked = immutables.reduce<string>(
    (text, value) => text.replaceAll(`7f${pad(value).slice(2).toLowerCase()}`, `7f${"0".repeat(64)}`),
    found.replace(`0x73${address.slice(2).toLowerCase()}`, `0x73${"0".repeat(40)}`),
  );
  return keccak256(blanked as Hex) === hash;
}

function hashOf({ deployedBytecode }: Code): Hex {
  return keccak256(deployedBytecode);
}

/** The immutables in which OpenZeppelin's EIP712 keeps a domain. It has each text as a hash, and before its length. */
function domainWords(chainId: number, verifyingContract: Address): Hex[] {
  const texts = Object.values(FORWARDER_DOMAIN).flatMap((text) => [
    keccak256(stringToHex(text)),
    concatHex([stringToHex(text, { size: 31 }), numberToHex(text.length, { size: 1 })]),
  ]);
  const domain = { ...FORWARDER_DOMAIN, chainId, verifyingContract };
  return [...texts, domainSeparator({ domain }), numberToHex(chainId), verifyingContract];
}

/** How a contract calls a circuit's verifier, and how it names the key. */
interface VerifierCall {
  selector: Hex;
  proofWords: number;
  keyHash: Hex;
}

type CircuitArgument = CircuitSize & VerifierCall & { verifier: Address };

function describeCircuit(circuit: ManifestCircuit, verifier: Address): CircuitArgument {
  const { depth, claims, comparisons, sets } = circuit;
  return { verifier, depth, claims, comparisons, sets, ...describeVerifier(circuit, FIXED_SIGNALS.length + claims) };
}

function describeVerifier({ system, verificationKey }: ManifestKeys, signals: number): VerifierCall {
  const { solidityTypes, words } = PROOF_FORMATS[system];
  const selector = toFunctionSelector(`verifyProof(${solidityTypes},uint256[${signals}])`);
  return { selector, proofWords: words, keyHash: hashVerificationKey(verificationKey) };
}
