import { encodeDeployData, getAddress, numberToHex, zeroAddress, type Address, type Hex } from "viem";
import type { Connection } from "../chain/connection.ts";
import { callNode, isRevert, RevertError } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { submit, type Sender } from "../relay/submit.ts";
import { send } from "../chain/transaction.ts";
import { addressOf, type TransactionOptions, type Wallet } from "../chain/wallet.ts";
import { InputError, UnsatisfiedError } from "../core/errors.ts";
import { pollAbi } from "../generated/abi.ts";
import { provingSecret, type Identity } from "../identity/identity.ts";
import { pseudonymOf } from "../presentation/circuit-input.ts";
import { toContractArguments } from "../presentation/presentation.ts";
import { CONTRACT_VERDICTS, REJECTIONS } from "../presentation/verdict.ts";
import type { ConditionOptions } from "../request/condition-text.ts";
import { compileRequest } from "../request/compile.ts";
import { createRequest } from "../request/create.ts";
import type { CredentialOptions } from "../request/credential-options.ts";
import { gateNonce, readGateRequest, toPolicy } from "../request/gate.ts";
import type { PresentationRequest } from "../request/request.ts";
import { parseAddress } from "../schema/value.ts";

export interface PollDefinition extends ConditionOptions {
  question: string;
  options: readonly string[];
  /** What a voter has to hold. */
  credentials: readonly CredentialOptions[];
}

/**
 * Deploys a poll in which each holder of the given credentials can vote once, and returns its address.
 *
 * @example
 * const poll = await createPoll(connection, wallet, { question, options: ["Yes", "No"], credentials: [{ registry }] });
 */
export async function createPoll(
  connection: Connection,
  wallet: Wallet,
  { question, options, credentials, timeZone, onWarning }: PollDefinition,
  transactionOptions?: TransactionOptions,
): Promise<Address> {
  const isText = (text: string): boolean => text.trim() !== "" && text.length <= 300;
  if (options.length < 2 || options.length > 20 || ![question, ...options].every(isText)) {
    throw new InputError("bad-poll", "A poll has a question and 2 to 20 options, each of 1 to 300 characters.");
  }
  const request = await createRequest(connection, {
    audience: "poll",
    scope: "vote",
    credentials,
    timeZone,
    onWarning,
  });
  const args = [await toPolicy(connection, request, { onWarning }), question, options] as const;
  const { pollCode } = await import("../generated/poll-bytecode.ts");
  const data = encodeDeployData({ abi: pollAbi, bytecode: pollCode.bytecode, args });
  const { contractAddress } = await send(connection, wallet, { data, abi: pollAbi }, transactionOptions);
  return getAddress(contractAddress ?? "");
}

/**
 * The request that a holder answers so that `sender` can cast their vote for one option. With no sender, any account or
 * a relay can, in a poll that `takesAnySender`.
 */
export function voteRequest(
  connection: Connection,
  poll: string,
  { sender = zeroAddress, option }: { sender?: string; option: number },
): Promise<PresentationRequest> {
  return readGateRequest(connection, poll, { recipient: sender, action: actionOf(option) });
}

/** Whether a poll takes votes that name no sender. One of version 1 does not. */
export async function takesAnySender(connection: Connection, poll: string): Promise<boolean> {
  const call = { address: parseAddress(poll, "poll"), abi: pollAbi, functionName: "VERSION" } as const;
  return callNode(readContract(connection.client, call)).then(
    () => true,
    (error: unknown) => (isRevert(error) ? false : Promise.reject(error as Error)),
  );
}

/** Whether a holder's vote has been counted. It needs no proof, and shows the node the holder's pseudonym for this poll. */
export async function hasVoted(connection: Connection, identity: Identity, poll: string): Promise<boolean> {
  const { onChain } = await compileRequest(
    connection,
    await readGateRequest(connection, poll, { recipient: zeroAddress }),
  );
  if (onChain.scope === 0n) return false;
  const args = [pseudonymOf(provingSecret(identity), onChain.scope)] as const;
  const address = parseAddress(poll, "poll");
  return callNode(readContract(connection.client, { address, abi: pollAbi, functionName: "isSpent", args }));
}

/**
 * Sends a vote. A rejected presentation is an `UnsatisfiedError` whose code is the reason, such as `stale`.
 *
 * @example
 * const request = await voteRequest(connection, poll, { sender: wallet.address, option: 1 });
 * await vote(connection, wallet, poll, { option: 1, presentation: await present(connection, identity, request) });
 */
export async function vote(
  connection: Connection,
  sender: Sender,
  poll: string,
  { option, presentation }: { option: number; presentation: unknown },
  options?: TransactionOptions,
): Promise<Hex> {
  const [{ nonce }, encoded] = await toContractArguments(connection, presentation);
  const namesNoSender = "relay" in sender || nonce === gateNonce(zeroAddress, actionOf(option));
  if (namesNoSender && !(await takesAnySender(connection, poll))) {
    throw new InputError("bad-poll", "This poll is of version 1, and takes a vote only from the sender that it names.");
  }
  const recipient = namesNoSender ? zeroAddress : addressOf(sender);
  const event = { eventName: "Admitted", args: { pseudonym: encoded.pseudonym, recipient } };
  const call = {
    address: parseAddress(poll, "poll"),
    abi: pollAbi,
    functionName: namesNoSender ? "submitVote" : "vote",
    args: [option, encoded],
    event,
  };
  try {
    return (await submit(connection, sender, call, options)).transactionHash;
  } catch (error) {
    if (!(error instanceof RevertError)) throw error;
    if (error.reason === "PseudonymSpent") throw new UnsatisfiedError("pseudonym-used", "You have already voted.");
    const reason = error.reason === "PresentationRejected" && CONTRACT_VERDICTS[Number(error.args[0])];
    throw reason ? new UnsatisfiedError(reason, REJECTIONS[reason]) : error;
  }
}

function actionOf(option: number): Hex {
  return numberToHex(option, { size: 32 });
}
