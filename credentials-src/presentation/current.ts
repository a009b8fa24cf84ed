import type { Address, Hex } from "viem";
import { latestBlock, type Block, type Connection } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { unlessSilent } from "../chain/silence.ts";
import { malformed } from "../core/document.ts";
import { registryAbi } from "../generated/abi.ts";
import { alternativesOf } from "../request/alternatives.ts";
import { requireSameChain } from "../request/compile.ts";
import { parsePresentation, type Presentation } from "./presentation.ts";

/** The Solidity enum `RootStatus`, in its order. */
const ROOT_STATUSES = ["unknown", "stale", "current"] as const;

/** What a registry says of a root, and the height that its tree had then. */
export interface RootFinding {
  status: (typeof ROOT_STATUSES)[number];
  height: number;
  /** For a stale root, if the registry keeps that: when it ended, and how many were revoked since and not just replaced. */
  end?: { time: number; revoked: number };
}

export function rootStatus(number: number): RootFinding["status"] {
  return ROOT_STATUSES[number] ?? "unknown";
}

export async function readRoot(
  { client }: Connection,
  address: Address,
  root: bigint,
  block: Block,
): Promise<RootFinding> {
  const call = { address, abi: registryAbi, functionName: "rootStatus", args: [root] } as const;
  const [status, height] = await callNode(readContract(client, { ...call, blockNumber: BigInt(block.number) }));
  return { status: rootStatus(status), height };
}

/**
 * Whether no credential has been revoked in a presentation's registries since it was made. If one has, a verifier finds
 * it `stale`, and its holder has to make it again. This checks neither the proofs nor `validUntil`: `verify` does.
 *
 * @example
 * if (!(await isCurrent(connection, presentation))) presentation = await present(connection, identity, request);
 */
export async function isCurrent(connection: Connection, presentation: unknown): Promise<boolean> {
  const parsed = parsePresentation(presentation);
  requireSameChain(connection, parsed.request);
  return areCurrent(connection, rootsOf(parsed));
}

/** A root that an answer was proved under. */
export interface NamedRoot {
  registry: Address;
  root: Hex;
}

/** Those that have to stay current, which one that the request names need not. */
export function rootsOf({ request: { credentials }, answers }: Presentation): NamedRoot[] {
  if (answers.length !== credentials.length) throw malformed("presentation", "it does not fit its request");
  return answers.flatMap(({ registry, root }, i) => {
    const asked = alternativesOf(credentials[i]).find((one) => one.registry === registry) ?? credentials[i];
    return asked.root === root ? [] : { registry: registry ?? asked.registry, root };
  });
}

export function areCurrent(connection: Connection, roots: NamedRoot[]): Promise<boolean> {
  return unlessSilent(connection.client, async () => {
    // The newest block that was seen, because a node that is behind does not know the root yet.
    const block = await latestBlock(connection);
    const read = roots.map(({ registry, root }) => readRoot(connection, registry, BigInt(root), block));
    return (await Promise.all(read)).every(({ status }) => status === "current");
  });
}
