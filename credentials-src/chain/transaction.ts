import { encodeFunctionData, formatTransactionReceipt, keccak256 } from "viem";
import type { Abi, Address, Hex, LocalAccount, TransactionReceipt } from "viem";
import { call, estimateFeesPerGas, estimateGas, getBlockNumber, getChainId, getGasPrice } from "viem/actions";
import { getTransactionCount, sendRawTransaction, sendTransaction } from "viem/actions";
import { ChainError } from "../errors.ts";
import { sleep } from "../pause.ts";
import { requireChain, type Connection } from "./connection.ts";
import { callNode, callWallet, hasErrorCode, RevertError } from "./failure.ts";
import { addressOf, isLocalAccount, type Wallet } from "./wallet.ts";

/** A contract call, or with no `to` a deployment. `abi` names the errors that it may revert with. */
export interface Transaction {
  to?: Address;
  data: Hex;
  abi?: Abi;
  value?: bigint;
  gas?: bigint;
  nonce?: number;
  /** For a local account. By default, what the node suggests. */
  fees?: Fees;
}

export type Fees = { maxFeePerGas: bigint; maxPriorityFeePerGas: bigint } | { gasPrice: bigint };

export interface TransactionOptions {
  signal?: AbortSignal;
  /** Called once the wallet has signed, before the wait for a block. */
  onSent?: (hash: Hex) => void;
}

export interface ContractCall {
  address: Address;
  abi: Abi;
  functionName: string;
  args: readonly unknown[];
  value?: bigint;
}

/** EIP-7825's cap on the gas of one transaction. */
export const MAX_TRANSACTION_GAS = 16_777_216;

const RECEIPT_TIMEOUT = 10 * 60_000;

export function toTransaction({ address, value, ...request }: ContractCall): Transaction {
  return { to: address, data: encodeFunctionData(request), abi: request.abi, value };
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
  return callNode(estimateGas(connection.client, { account, to, data, value, gas, prepare: false }), abi);
}

/** Runs a transaction once without sending it, and throws what it would fail with. */
export async function simulate(connection: Connection, account: Address, transaction: Transaction): Promise<void> {
  const { to, data, abi, value, gas } = transaction;
  await callNode(call(connection.client, { account, to, data, value, gas }), abi);
}

/** Sends a transaction and waits until it has succeeded in a block. */
export async function send(
  connection: Connection,
  wallet: Wallet,
  transaction: Transaction,
  { signal, onSent }: TransactionOptions = {},
): Promise<TransactionReceipt> {
  const from = addressOf(wallet);
  if (!isLocalAccount(wallet)) requireChain("The wallet", await callWallet(getChainId(wallet)), connection.chainId);
  const { to, data, value } = transaction;
  const gas = transaction.gas ?? withMargin(await estimate(connection, from, transaction));
  signal?.throwIfAborted();

  let { nonce } = transaction;
  let hash: Hex;
  if (isLocalAccount(wallet)) {
    nonce ??= await callNode(getTransactionCount(connection.client, { address: from, blockTag: "pending" }));
    const fees = transaction.fees ?? (await estimateFees(connection));
    hash = await sendSigned(connection, wallet, { to, data, value, gas, nonce, ...fees });
  } else {
    hash = await callWallet(sendTransaction(wallet, { to, data, value, gas, nonce, chain: null }));
  }
  onSent?.(hash);

  const receipt = await waitForReceipt(connection, { hash, from, nonce }, signal);
  await catchUp(connection, receipt.blockNumber);
  if (receipt.status === "success") return receipt;
  // A receipt gives no reason, but the same call made again usually does.
  await simulate(connection, from, { ...transaction, gas: undefined }).catch((error: unknown) => {
    if (error instanceof RevertError) throw error;
  });
  throw new ChainError("transaction-failed", `The transaction ${hash} failed on chain.`);
}

/** Waits until the transactions that an account has under way now are in a block, or gone. */
export async function waitForPending(connection: Connection, address: Address, signal?: AbortSignal): Promise<void> {
  const count = (blockTag: "latest" | "pending"): Promise<number> =>
    callNode(getTransactionCount(connection.client, { address, blockTag }));
  const deadline = Date.now() + RECEIPT_TIMEOUT;
  for (
    let sent = await count("pending");
    (await count("latest")) < sent;
    sent = Math.min(sent, await count("pending"))
  ) {
    if (Date.now() > deadline) {
      throw new ChainError("transaction-pending", `An earlier transaction of ${address} is still in no block.`);
    }
    signal?.throwIfAborted();
    await sleep(500);
  }
}

/** The fees that the node suggests for a transaction sent now. */
export function estimateFees({ client }: Connection): Promise<Fees> {
  return callNode(
    estimateFeesPerGas(client, { chain: null }).catch(async (error: Error) => {
      if (error.name !== "Eip1559FeesNotSupportedError") throw error;
      return { gasPrice: await getGasPrice(client) };
    }),
  );
}

/** The most that a unit of gas can cost under some fees. */
export function priceOf(fees: Fees): bigint {
  return "gasPrice" in fees ? fees.gasPrice : fees.maxFeePerGas;
}

export function withMargin(gas: bigint): bigint {
  const padded = gas + gas / 20n;
  return gas <= MAX_TRANSACTION_GAS && padded > MAX_TRANSACTION_GAS ? BigInt(MAX_TRANSACTION_GAS) : padded;
}

/** Signs here, so that the hash is known even if the node's reply is lost. */
async function sendSigned(
  connection: Connection,
  account: LocalAccount,
  request: { to?: Address; data: Hex; value?: bigint; gas: bigint; nonce: number } & Fees,
): Promise<Hex> {
  const { client, chainId } = connection;
  const serializedTransaction = await callWallet(account.signTransaction({ ...request, chainId }));
  const hash = keccak256(serializedTransaction);
  try {
    await callNode(sendRawTransaction(client, { serializedTransaction }));
  } catch (error) {
    // A repeat after a lost reply is refused as "already known" or "nonce too low".
    if ((await nonceOf(connection, hash)) !== undefined) return hash;
    if (hasErrorCode(error, "node-error") && /nonce|underpriced/i.test(error.message)) throw replaced();
    throw error;
  }
  return hash;
}

async function waitForReceipt(
  connection: Connection,
  sent: { hash: Hex; from: Address; nonce?: number },
  signal?: AbortSignal,
): Promise<TransactionReceipt> {
  const { client } = connection;
  const deadline = Date.now() + RECEIPT_TIMEOUT;
  let { nonce } = sent;
  let timesOvertaken = 0;
  for (let wait = 50; Date.now() < deadline; wait = Math.min(2 * wait, 2000)) {
    const receipt = await callNode(client.request({ method: "eth_getTransactionReceipt", params: [sent.hash] }));
    if (receipt) return formatTransactionReceipt(receipt);
    // Nodes behind one URL can be a block apart, so one look is not enough to give a transaction up.
    if (timesOvertaken > 4) throw replaced();
    nonce ??= await nonceOf(connection, sent.hash);
    const used = await callNode(getTransactionCount(client, { address: sent.from }));
    if (nonce !== undefined && used > nonce) timesOvertaken++;
    signal?.throwIfAborted();
    await sleep(wait);
  }
  throw new ChainError("transaction-pending", `The transaction ${sent.hash} is in no block yet. It may still get in.`);
}

/** Some nodes give a receipt before its block is their newest. What the caller reads next should include it. */
async function catchUp(connection: Connection, block: bigint): Promise<void> {
  for (let attempt = 0; attempt < 20 && (await callNode(getBlockNumber(connection.client))) < block; attempt++) {
    await sleep(250);
  }
}

async function nonceOf(connection: Connection, hash: Hex): Promise<number | undefined> {
  const found = await callNode(connection.client.request({ method: "eth_getTransactionByHash", params: [hash] }));
  return found ? Number(found.nonce) : undefined;
}

function replaced(): Error {
  return new ChainError("transaction-replaced", "Another transaction from this account took the place of this one.");
}
