import { latestBlock, type Connection } from "../../credentials-src/chain/connection.ts";
import { hasErrorCode } from "../../credentials-src/chain/failure.ts";
import { sleep } from "../../credentials-src/pause.ts";
import { getConnection, getOfflineConnection } from "../site/connection.ts";

/** A phone with a weak signal says that it is online, and then gets no answer. */
const PATIENCE = 3000;
/** A node on this machine answers while the browser is offline. */
const PATIENCE_OFFLINE = 300;

/** A question to the node that has not been answered in time. While it is open, nothing waits for another. */
let unanswered: Promise<unknown> | undefined;

async function isReachable(): Promise<boolean> {
  if (unanswered) return false;
  const probe = getConnection()
    .then(latestBlock)
    .then(
      () => true,
      () => false,
    );
  if (await Promise.race([probe, sleep(navigator.onLine ? PATIENCE : PATIENCE_OFFLINE)])) return true;
  unanswered = probe.finally(() => (unanswered = undefined));
  return false;
}

/** Does a holder's work against the node or, if that does not answer, against what this device has kept. */
export async function orOffline<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
  if (!(await isReachable())) {
    try {
      return await work(await getOfflineConnection());
    } catch (error) {
      // With nothing kept, a slow node is better than none.
      if (!hasErrorCode(error, "offline")) throw error;
    }
  }
  return work(await getConnection());
}
