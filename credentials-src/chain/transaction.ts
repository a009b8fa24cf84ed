import { encodeFunctionData, size, type Abi, type Address, type TransactionReceipt } from "viem";
import { call, estimateGas, getChainId, sendTransaction } from "viem/actions";
import { ChainError, hasErrorCode, UnsatisfiedError } from "../core/errors.ts";
import { sleep } from "../core/pause.ts";
import { latestBlock, requireChain, type Connection } from "./connection.ts";
import { callNode, RevertError } from "./failure.ts";
import { callWallet } from "./wallet-failure.ts";
import type { Fees } from "./fees.ts";
import { follow, type Intent, type Outcome } from "./follow.ts";
import { feeFor, FundsError, readBalance } from "./funds.ts";
import { sendLocally } from "./local-sender.ts";
import { waitForPending } from "./pending.ts";
import { addressOf, isLocalAccount, type TransactionOptions, type Wallet } from "./wallet.ts";

export interface Transaction extends Intent {
  gas?: bigint;
  nonce?: number;
  /** What a local account offers at first. By default, what the node suggests. */
  fees?: Fees;
  /** The contract through which the connection's `payer` can send it, on its author's signature. */
  forwarder?: Address;
  /** What has to be done before it is sent, and not for an estimate. */
  before?: () => Promise<void>;
}

export interface ContractCall extends Pick<Intent, "value" | "event"> {
  address: Address;
  abi: Abi;
  functionName: string;
  args: readonly unknown[];
}

/** EIP-7825's cap on the gas of one transaction. */
export const MAX_TRANSACTION_GAS = 16_777_216;

/** Stands in for the estimate that an account without funds is refused. */
const USUAL_GAS = 500_000n;

/** What a forwarder takes for itself, besides the 1/64 that every call keeps back. */
const FORWARDING_GAS = 150_000;

/** How often a local account takes a new nonce when another run was quicker. */
const MAX_NONCES = 4;

export function toTransaction({ address, value, event, ...request }: ContractCall): Transaction {
  return { to: address, data: encodeFunctionData(request), abi: request.abi, value, event };
}

export function transact(
  connection: Connection,
  wallet: Wallet,
  request: ContractCall,
  options?: TransactionOptions,
): Promise<TransactionReceipt> {
  return send(connection, wallet, toTransaction(request), options);
}

/** The gas that a transaction needs, up to its `gas` if it has one. It throws `RevertError` for one that would fail. */
export async function estimate(connection: Connection, account: Address, transaction: Transaction): Promise<bigint> {
  const { to, data, abi, value, gas } = transaction;
  // A node that is behind would estimate too little, or a revert, and not say so.
  const blockNumber = BigInt((await latestBlock(connection)).number);
  const request = { account, to, data, value, gas, blockNumber, prepare: false };
  return callNode(estimateGas(connection.client, request), abi).catch((error: unknown) =>
    nameShortage(connection, account, { ...transaction, gas: USUAL_GAS }, error),
  );
}

/** Runs a transaction once without sending it, and throws what it would fail with. */
export async function simulate(connection: Connection, account: Address, transaction: Transaction): Promise<void> {
  const { to, data, abi, value, gas } = transaction;
  const blockNumber = BigInt((await latestBlock(connection)).number);
  await callNode(call(connection.client, { account, to, data, value, gas, blockNumber }), abi);
}

/** Sends a transaction and waits until the chain shows that it took effect. */
export async function send(
  connection: Connection,
  wallet: Wallet,
  transaction: Transaction,
  options: TransactionOptions = {},
): Promise<TransactionReceipt> {
  const from = addressOf(wallet);
  if (!isLocalAccount(wallet)) {
    requireChain("The wallet", await callWallet(getChainId(wallet), options), connection.chainId);
  }
  const gas = transaction.gas ?? withMargin(await estimate(connection, from, transaction));
  await transaction.before?.();
  const { payer } = connection;
  const { forwarder, value } = transaction;
  if (payer && forwarder && !value && payer.address !== from) {
    return forward(connection, wallet, payer, { ...transaction, forwarder, gas }, options);
  }
  const outcome = await dispatch(connection, wallet, { ...transaction, gas }, options).catch((error: unknown) =>
    nameShortage(connection, from, { ...transaction, gas }, error),
  );
  if (outcome.status === "replaced") {
    if (isLocalAccount(wallet)) {
      throw new ChainError("transaction-replaced", "Another transaction from this account took the place of this one.");
    }
    const message = "The transaction was cancelled or replaced in the wallet, and changed nothing.";
    throw new UnsatisfiedError("transaction-cancelled", message);
  }

  const { receipt } = outcome;
  // The outcome is known, and no trouble with the node may hide it now.
  await catchUp(connection, receipt.blockNumber).catch(() => undefined);
  if (outcome.status === "done") return receipt;
  // A receipt gives no reason, but the same call made again usually does.
  await simulate(connection, from, { ...transaction, gas: undefined }).catch((error: unknown) => {
    if (error instanceof RevertError) throw error;
  });
  throw new ChainError("transaction-failed", `The transaction ${receipt.transactionHash} failed on chain.`);
}

/** The most gas that a call can have, so that it stays within a limit once it is forwarded. */
export function gasToForward(limit: number): number {
  return Math.floor(((limit - FORWARDING_GAS) * 63) / 64);
}

async function forward(
  connection: Connection,
  author: Wallet,
  payer: Wallet,
  transaction: Transaction & { forwarder: Address; gas: bigint },
  options: TransactionOptions,
): Promise<TransactionReceipt> {
  const { signCall } = await import("./signed-call.ts");
  // The author's last call may still be under way, and uses up a nonce of the forwarder's.
  await waitForPending(connection, payer, options.signal);
  const call = await signCall(connection, author, transaction.forwarder, transaction, options.signal);
  const gas = (transaction.gas * 64n) / 63n + BigInt(FORWARDING_GAS);
  return send(connection, payer, { ...toTransaction(call), gas }, options).catch(async (error: unknown) => {
    if (!(error instanceof RevertError)) throw error;
    // The forwarder does not pass on why a call failed.
    await simulate(connection, addressOf(author), { ...transaction, gas: undefined });
    if (error.reason !== "ERC2771ForwarderInvalidSigner") throw error;
    const cause = "Another call of this account took the place of this one, or the account cannot sign for a payer.";
    throw new ChainError("transaction-replaced", cause);
  });
}

/** Throws an error again. If it is a lack of funds, it then says whose, and how much. */
async function nameShortage(
  connection: Connection,
  address: Address,
  { gas, data, value = 0n }: Transaction & { gas: bigint },
  error: unknown,
): Promise<never> {
  if (!hasErrorCode(error, "insufficient-funds") || error instanceof FundsError) throw error;
  const [balance, fee] = await Promise.all([
    readBalance(connection, address),
    feeFor(connection, { gas, bytes: size(data) }),
  ]);
  // The node or the wallet has refused it, so it takes more than there is, whatever our own sum says.
  throw new FundsError({ address, balance, needed: (value + fee > balance ? value : balance) + fee });
}

export function withMargin(gas: bigint): bigint {
  const padded = gas + gas / 20n;
  return gas <= MAX_TRANSACTION_GAS && padded > MAX_TRANSACTION_GAS ? BigInt(MAX_TRANSACTION_GAS) : padded;
}

async function dispatch(
  connection: Connection,
  wallet: Wallet,
  transaction: Transaction & { gas: bigint },
  options: TransactionOptions,
): Promise<Outcome> {
  const { signal, onSent } = options;
  const from = addressOf(wallet);
  for (let attempt = 1; isLocalAccount(wallet); attempt++) {
    const outcome = await sendLocally(connection, wallet, transaction, options);
    const isOvertaken = outcome.status === "replaced" && outcome.wasTaken && transaction.nonce === undefined;
    if (!isOvertaken || attempt === MAX_NONCES) return outcome;
    await waitForPending(connection, wallet, signal);
    // What took the nonce may have made this one pointless.
    await simulate(connection, from, { ...transaction, gas: undefined });
  }
  const { to, data, value, gas, nonce } = transaction;
  const after = (await latestBlock(connection)).number;
  signal?.throwIfAborted();
  const hash = await callWallet(sendTransaction(wallet, { to, data, value, gas, nonce, chain: null }), { signal });
  onSent?.(hash);
  // A wallet is free to choose another nonce.
  return follow(connection, { ...transaction, from, hashes: [hash], nonce: undefined, after }, { signal });
}

/** Some nodes give a receipt before its block is their newest. What the caller reads next should include it. */
export async function catchUp(connection: Connection, block: bigint): Promise<void> {
  for (let attempt = 0; attempt < 20 && (await latestBlock(connection)).number < block; attempt++) await sleep(250);
}
