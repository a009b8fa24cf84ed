import { promisifyRequest } from "idb-keyval";
import type { ReplayStore } from "../../credentials-src/presentation/index.ts";
import { database } from "../site/database.ts";
import { stored } from "./requests.ts";

/** One transaction, so that of two tabs only one succeeds. */
function spend(keys: readonly string[]): Promise<string | undefined> {
  return database("spent")("readwrite", async (store) => {
    const counts = await Promise.all(keys.map((key) => promisifyRequest(store.count(key))));
    const used = keys.find((_, i) => counts[i] > 0);
    if (used === undefined) for (const key of keys) store.put(Date.now(), key);
    await promisifyRequest(store.transaction);
    return used;
  });
}

/**
 * The browser's store, for the checks of one presentation while it stays on the screen. What the first of them spent
 * does not count against a second look, such as through the contract. Opening the presentation anew is a replay.
 */
export function storeForOneScreen(): ReplayStore {
  const own = new Set<string>();
  let queue: Promise<unknown> = Promise.resolve();

  async function spendOthers(keys: readonly string[]): Promise<string | undefined> {
    // A browser that grants it does not drop the store to make room.
    void navigator.storage?.persist?.().catch(() => undefined);
    const used = await stored(() => spend(keys.filter((key) => !own.has(key))));
    if (used === undefined) for (const key of keys) own.add(key);
    return used;
  }

  return {
    // One at a time, or the second of two checks that overlap would take the first for a replay.
    spend(keys) {
      const outcome = queue.then(() => spendOthers(keys));
      queue = outcome.catch(() => undefined);
      return outcome;
    },
  };
}
