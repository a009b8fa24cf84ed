import { createClient, custom, type Client, type Hex, type LocalAccount, type Transport } from "viem";
import { getBlock, getChainId, getCode } from "viem/actions";
import { memoryCache, subtleCrypto, type Cache } from "../core/cache.ts";
import { ChainError, InputError, UnsatisfiedError } from "../core/errors.ts";
import type { Bundle } from "../keys/bundle.ts";
import { requireSizes } from "../keys/manifest.ts";
import { sleep } from "../core/pause.ts";
import { localDeployment, parseDeployment, type Deployment } from "./deployment.ts";
import { LOCAL_CHAIN_ID, LOCAL_RPC_URL } from "./local-chain.ts";
import { callNode } from "./failure.ts";
import type { RecordStore } from "./record-store.ts";
import { unansweredOf, unlessSilent } from "./silence.ts";
import { retryingTransport } from "./transport.ts";

export interface ConnectOptions {
  rpcUrl?: string;
  /** A viem transport to use in place of `rpcUrl`. */
  transport?: Transport;
  /** The chain that the node has to be on. */
  chainId?: number;
  /** Records from `zkcred deploy`, as JSON text or parsed, newest first. A local chain needs none. */
  deployments?: readonly unknown[];
  /** The keys to trust, newest first. The default is the development keys, for verifying only. */
  bundles?: readonly Bundle[];
  /** The keys for e-mail to trust. Without them, a verdict on a credential from an e-mail has `developmentKeys`. */
  emailKeys?: readonly Bundle[];
  cache?: Cache;
  /** Sends and pays for the calls that a registry's staff sign, and for redeeming. New links then carry no gas. */
  payer?: LocalAccount;
  /** @internal */
  recordStore?: RecordStore;
  /**
   * Asks no node, and needs `chainId`. A holder can then find and present the credentials that `cache` has, as their
   * registries were when last read. Everything else throws `offline`.
   */
  offline?: boolean;
}

/** A node, and the contracts and keys that are trusted on its chain. It holds nothing open. */
export interface Connection {
  readonly client: Client;
  readonly chainId: number;
  readonly deployments: readonly Deployment[];
  readonly bundles: readonly Bundle[];
  readonly emailKeys?: readonly Bundle[];
  readonly cache: Cache;
  readonly payer?: LocalAccount;
  /** @internal */
  readonly recordStore?: RecordStore;
  readonly offline?: boolean;
}

/** The block that a set of reads is pinned to. */
export interface Block {
  number: number;
  hash: Hex;
  timestamp: number;
  gasLimit: number;
}

export type BlockTime = Pick<Block, "number" | "timestamp">;

const newestSeen = new WeakMap<Connection, number>();

/**
 * Asks a node which chain it is on, and picks the deployments for that chain.
 *
 * @example
 * const connection = await connect({ rpcUrl: "http://127.0.0.1:8545" });
 */
export async function connect(options: ConnectOptions = {}): Promise<Connection> {
  // Later, its absence would show as a registry that cannot be read, or as a mail that was altered.
  subtleCrypto();
  const given = (options.deployments ?? []).map(parseDeployment);
  const bundles = options.bundles?.length
    ? options.bundles
    : [{ manifest: (await import("../generated/development-manifest.ts")).developmentManifest }];
  for (const { manifest } of bundles) requireSizes(manifest);
  const { offline = false, emailKeys, payer, recordStore, cache = memoryCache() } = options;
  const { transport, unanswered } = offline
    ? { transport: custom({ request: () => Promise.reject(offlineError()) }, { retryCount: 0 }) }
    : retryingTransport(options.transport ?? options.rpcUrl ?? LOCAL_RPC_URL);
  // With ccipRead on, a contract could send us to a server of its choice.
  const client = createClient({ transport, ccipRead: false, cacheTime: 0 });
  if (unanswered) unansweredOf.set(client, unanswered);
  const chainId = (offline && options.chainId) || (await unlessSilent(client, () => callNode(getChainId(client))));

  if (options.chainId !== undefined) requireChain("The node", chainId, options.chainId);
  const deployments = given.filter((deployment) => deployment.chainId === chainId);
  if (given.length > 0 && deployments.length === 0) requireChain("The node", chainId, given[0].chainId);
  if (given.length === 0 && chainId === LOCAL_CHAIN_ID) deployments.push(localDeployment(bundles[0].manifest));
  return { client, chainId, deployments, bundles, emailKeys, cache, payer, recordStore, offline };
}

export function offlineError(): ChainError {
  return new ChainError("offline", "You are offline, and this device has not kept what is needed. Go online once.");
}

export function requireChain(subject: string, actual: number, expected: number): void {
  if (actual === expected) return;
  throw new ChainError("wrong-chain", `${subject} is on the wrong chain: ${actual}, where ${expected} is needed.`);
}

export function requireDeployments({ deployments, chainId }: Connection): readonly Deployment[] {
  if (deployments.length > 0) return deployments;
  throw new InputError("no-deployment", `No deployment is known for chain ${chainId}. Give the record of one.`);
}

/** The deployment that new registries and cards go to, checked to be there. */
export async function currentDeployment(connection: Connection): Promise<Deployment> {
  const [deployment] = requireDeployments(connection);
  if (await callNode(getCode(connection.client, { address: deployment.contracts.factory }))) return deployment;
  throw new ChainError(
    "no-contract",
    `The shared contracts are not on chain ${connection.chainId}. Start it with "zkcred devnet", or run "zkcred deploy".`,
  );
}

/** The newest block. It does not go back when a node that is behind answers, unless the chain itself has. */
export async function latestBlock(connection: Connection): Promise<Block> {
  const seen = newestSeen.get(connection) ?? 0;
  const { number, hash, timestamp, gasLimit } = await askAgain(
    () => callNode(getBlock(connection.client)),
    (block) => block.number >= seen,
  );
  newestSeen.set(connection, Math.max(Number(number), number < seen ? 0 : (newestSeen.get(connection) ?? 0)));
  return { number: Number(number), hash, timestamp: Number(timestamp), gasLimit: Number(gasLimit) };
}

/** Takes note of a block that a node gave as its newest. It is false if a newer one has been seen. */
export function noteBlock(connection: Connection, number: number): boolean {
  if (number < (newestSeen.get(connection) ?? 0)) return false;
  newestSeen.set(connection, number);
  return true;
}

/** Whether a block that was seen earlier is still part of the chain. */
export async function isOnChain(connection: Connection, block: Pick<Block, "number" | "hash">): Promise<boolean> {
  const params: [Hex, false] = [`0x${block.number.toString(16)}`, false];
  const ask = (): Promise<{ hash: Hex | null } | null> =>
    callNode(connection.client.request({ method: "eth_getBlockByNumber", params }));
  return (await askAgain(ask, Boolean))?.hash === block.hash;
}

/**
 * Reads at the newest block. A node that is behind says that there is no such registry, root or credential, so a
 * refusal, or a result that `isMissing`, is read once more if a second look finds a newer block.
 */
export async function readOrRecheck<T>(
  connection: Connection,
  read: (block: Block) => Promise<T>,
  isMissing: (result: T) => boolean = () => false,
): Promise<T> {
  const block = await unlessSilent(connection.client, () => latestBlock(connection));
  const first = read(block);
  const isRefusal = (error: unknown): boolean => error instanceof InputError || error instanceof UnsatisfiedError;
  if (!(await first.then(isMissing, isRefusal))) return first;
  const newer = await latestBlock(connection);
  return newer.number > block.number ? read(newer) : first;
}

/** Gives the last answer if none is good. */
async function askAgain<T>(ask: () => Promise<T>, isGood: (answer: T) => boolean): Promise<T> {
  for (let wait = 25; ; wait *= 2) {
    const answer = await ask();
    if (isGood(answer) || wait > 400) return answer;
    await sleep(wait);
  }
}

/** The time that a block made now would have at least. An idle chain or a lagging node must not stop the clock. */
export function timeAt(block: BlockTime): number {
  return Math.max(block.timestamp, Math.floor(Date.now() / 1000));
}
