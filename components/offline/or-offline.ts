import { latestBlock, type Connection } from "../../credentials-src/chain/index.ts";
import { hasErrorCode, sleep } from "../../credentials-src/core/index.ts";
import { getConnection, getOfflineConnection } from "../site/connection.ts";

/** A phone with a weak signal says that it is online, and then gets no answer. */
const PATIENCE = 3000;
/** A node on this machine answers while the browser is offline. */
const PATIENCE_OFFLINE = 300;

/** Whether the node answered in time. Everyone shares it until the node has answered or failed, however late. */
let probing: Promise<boolean | void> | undefined;

function isReachable(): Promise<boolean | void> {
  const probe = (): Promise<boolean> =>
    getConnection()
      .then(latestBlock)
      .then(Boolean, () => false)
      .finally(() => (probing = undefined));
  return (probing ??= Promise.race([probe(), sleep(navigator.onLine ? PATIENCE : PATIENCE_OFFLINE)]));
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
