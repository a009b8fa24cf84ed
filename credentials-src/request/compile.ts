import { concatBytes, encodeAbiParameters, getAbiItem, keccak256, parseAbiParameters, stringToBytes } from "viem";
import type { Address, Hex } from "viem";
import type { Connection } from "../chain/connection.ts";
import { ChainError, InputError } from "../core/errors.ts";
import { hashToField } from "../core/field.ts";
import { presentationVerifierAbi } from "../generated/abi.ts";
import { findCircuit, type Bundle } from "../keys/bundle.ts";
import type { ManifestCircuit } from "../keys/manifest.ts";
import { openRegistry, recallRegistry, type Registry } from "../registry/registry.ts";
import { countFirstClaims } from "../schema/schema.ts";
import { NEVER, timeToSeconds } from "../schema/time.ts";
import { compileQuery, pickSize, revealMask, type Query } from "./query.ts";
import { alternativesOf } from "./alternatives.ts";
import { hashRequest, type CredentialRequest, type PresentationRequest } from "./request.ts";

/** The Solidity struct `Query`. */
export interface ContractQuery {
  registry: Address;
  hash: bigint;
  reveal: number;
  claims: number;
  comparisons: number;
  sets: number;
}

/** The Solidity struct `Request`. */
export interface ContractRequest {
  audience: Hex;
  nonce: Hex;
  scope: bigint;
  deadline: number;
  queries: ContractQuery[];
}

export interface CompiledPart {
  registry: Registry;
  query: Query;
  /** Names the key of the size that the query is proved with. */
  keyHash: Hex;
  /** The root that the request names. */
  root?: bigint;
}

/** A request that was checked against its registries, with every number that proofs of it are bound to. */
export interface CompiledRequest {
  request: PresentationRequest;
  onChain: ContractRequest;
  parts: (CompiledPart & { context: bigint })[];
}

/** A verifier asks everyone the same, and hashing that takes a millisecond, and far more with a long set. */
const recentQueries = new WeakMap<Connection, Map<string, Query>>();
const MAX_RECENT_QUERIES = 8;

const hashText = (text: string): Hex => keccak256(stringToBytes(text));

/** No text in UTF-8 has the byte 0xff, so no audience has the hash of an origin. */
const hashOrigin = (origin: string): Hex => keccak256(concatBytes([Uint8Array.of(0xff), stringToBytes(origin)]));

/** @param answers Name the registry that is used wherever the request offers a choice. The default is the first. */
export async function compileRequest(
  connection: Connection,
  request: PresentationRequest,
  answers: readonly { registry?: Address }[] = [],
): Promise<CompiledRequest> {
  requireSameChain(connection, request);
  const chosen = request.credentials.map(
    (asked, i) => alternativesOf(asked).find(({ registry }) => registry === answers.at(i)?.registry) ?? asked,
  );
  return bindRequest(request, await Promise.all(chosen.map((asked) => compilePart(connection, asked))));
}

export function requireSameChain(connection: Connection, { chainId }: PresentationRequest): void {
  if (chainId === connection.chainId) return;
  const chains = `chain ${chainId}, and the node is on chain ${connection.chainId}`;
  throw new ChainError("wrong-chain", `Wrong chain: the request is for ${chains}.`);
}

/** A registry's first claims never change, so what asks only of those needs no call. */
export async function compilePart(connection: Connection, asked: CredentialRequest): Promise<CompiledPart> {
  const registry = await recallRegistry(connection, asked.registry);
  const part = await compileFor(registry, asked).catch((error: unknown) => {
    if (!(error instanceof InputError && registry.can.settings)) throw error;
  });
  if (part && part.query.claims <= countFirstClaims(registry.schema)) return part;
  return compileFor(await openRegistry(connection, asked.registry), asked);
}

async function compileFor(registry: Registry, asked: CredentialRequest): Promise<CompiledPart> {
  const { connection } = registry;
  const queries = recentQueries.get(connection) ?? new Map<string, Query>();
  const id = JSON.stringify([registry.address, registry.stored.additions, asked.reveal, asked.where]);
  const query = queries.get(id) ?? (await compileQuery(registry.schema, asked));
  recentQueries.set(connection, queries.set(id, query));
  for (const oldest of [...queries.keys()].slice(0, -MAX_RECENT_QUERIES)) queries.delete(oldest);
  // The conditions end up in verdicts and reviews, which are the caller's to change.
  const own = { ...query, conditions: structuredClone(query.conditions) };
  return {
    registry,
    query: own,
    keyHash: pickSize(registry.circuits, query).keyHash,
    ...(asked.root && { root: BigInt(asked.root) }),
  };
}

/** @param parts One credential for each part of the request. */
export function bindRequest(request: PresentationRequest, parts: CompiledPart[]): CompiledRequest {
  const audience = request.origin ? hashOrigin(request.origin) : hashText(request.audience);
  const types = parseAbiParameters("bytes32, bytes32, bytes32");
  const scopeOf = (scope: string): bigint =>
    hashToField(encodeAbiParameters(types, [hashText("zkcred/scope/1"), audience, hashText(scope)]));
  const onChain = {
    audience,
    // The struct has no place for the other members of later versions, so they are bound through its nonce.
    nonce: request.version === 1 ? request.nonce : hashRequest(request),
    scope: request.scope === null ? 0n : scopeOf(request.scope),
    deadline: timeToSeconds(request.deadline ?? "") ?? NEVER,
    queries: parts.map(({ registry, query: { hash, reveal, claims, comparisons, sets } }) => ({
      registry: registry.address,
      hash,
      reveal: revealMask(reveal),
      claims,
      comparisons: comparisons.length,
      sets: sets.length,
    })),
  };
  return {
    request,
    onChain,
    parts: parts.map((part, position) => ({ ...part, context: contextOf(request.chainId, onChain, position) })),
  };
}

/** Binds a proof to the chain, the whole request, and its own place in it. */
export function contextOf(chainId: number, request: ContractRequest, position: number): bigint {
  const [requestType] = getAbiItem({ abi: presentationVerifierAbi, name: "verify" }).inputs;
  const requestHash = keccak256(encodeAbiParameters([requestType], [request]));
  const types = parseAbiParameters("bytes32, uint256, bytes32, uint256");
  return hashToField(
    encodeAbiParameters(types, [hashText("zkcred/context/1"), BigInt(chainId), requestHash, BigInt(position)]),
  );
}

/** The keys for one part of a request, from those that the connection trusts. */
export function keysFor({ registry, keyHash }: CompiledPart): { bundle: Bundle; circuit: ManifestCircuit } {
  const { bundles } = registry.connection;
  const keys = findCircuit(bundles, keyHash);
  if (keys) return keys;
  throw new InputError(
    "keys-mismatch",
    `The keys here (${bundles.map(({ manifest }) => manifest.release).join(", ")}) do not match the verifier of ` +
      `registry ${registry.address}. It needs the bundle that its deployment was made with.`,
  );
}
