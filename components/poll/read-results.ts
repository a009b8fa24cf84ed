import { readPoll, type Poll } from "../../credentials-src/poll.ts";
import { getConnection } from "../site/connection.ts";

export type { Poll };

export async function readResults(address: string): Promise<Poll> {
  return readPoll(await getConnection(), address);
}
