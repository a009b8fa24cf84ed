import { readContract } from "viem/actions";
import { explain } from "../../credentials-src/chain/failure.ts";
import { pollAbi } from "../../credentials-src/generated/abi.ts";
import type { Poll } from "../../credentials-src/poll.ts";
import { parseAddress } from "../../credentials-src/schema/value.ts";
import { getConnection } from "../site/connection.ts";

export type { Poll };

/** As the library's `readPoll`, whose module brings all that voting needs and would take the page past its budget. */
export async function readResults(given: string): Promise<Poll> {
  const address = parseAddress(given, "poll");
  const { client } = await getConnection();
  try {
    const [question, labels, votes] = await explain(
      readContract(client, { address, abi: pollAbi, functionName: "results" }),
    );
    return { address, question, options: labels.map((label, i) => ({ label, votes: Number(votes[i]) })) };
  } catch (error) {
    throw (await import("../../credentials-src/request/gate.ts")).notAGate(error, address);
  }
}
