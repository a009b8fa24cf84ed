/** Answering a gate's page. The page names the contract, and the request is built here from what that contract says. */
import { hasErrorCode, InputError } from "../../credentials-src/core/index.ts";
import { readPoll } from "../../credentials-src/poll/index.ts";
import { gateCallIn, readGateFor } from "../../credentials-src/request/index.ts";
import { getConnection } from "../site/connection.ts";
import { reachOpener } from "./to-opener.ts";
import type { Incoming } from "./website.ts";

export async function readGateCall(fragment: string): Promise<Incoming> {
  const call = gateCallIn(fragment);
  const [website, connection] = await Promise.all([reachOpener(call.origin), getConnection()]);
  const { request, isOwnSite } = await readGateFor(connection, call);
  const isPoll = (): Promise<boolean> =>
    readPoll(connection, call.gate).then(Boolean, (error: Error) =>
      hasErrorCode(error, "not-a-gate") ? false : Promise.reject(error),
    );
  if (!isOwnSite && (await isPoll())) {
    throw new InputError(
      "contract-audience",
      `This request is refused. With your answer, ${call.origin} could cast your vote for an option of its choice. ` +
        "Use the poll's own page instead.",
    );
  }
  return { request, website, gate: { recipient: call.recipient, site: { origin: call.origin, isOwn: isOwnSite } } };
}
