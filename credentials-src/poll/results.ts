/** Reading a poll, apart from voting in it, so that a page can show results without loading any cryptography. */
import type { Address } from "viem";
import type { Connection } from "../chain/connection.ts";
import { callNode, notAGate } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { pollAbi } from "../generated/abi.ts";
import { parseAddress } from "../schema/value.ts";

export interface Poll {
  address: Address;
  question: string;
  options: { label: string; votes: number }[];
}

/** A poll's question, and its options with their votes. */
export async function readPoll(connection: Connection, poll: string): Promise<Poll> {
  const address = parseAddress(poll, "poll");
  const [question, labels, votes] = await callNode(
    readContract(connection.client, { address, abi: pollAbi, functionName: "results" }),
  ).catch((error: unknown) => {
    throw notAGate(error, address);
  });
  return { address, question, options: labels.map((label, i) => ({ label, votes: Number(votes[i]) })) };
}
