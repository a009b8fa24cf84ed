import { sleep } from "../../credentials-src/core/index.ts";
import { createStore } from "../site/store.ts";
import { lastWallet } from "./last-wallet.ts";

/** A wallet that is locked may never answer, so other accounts are offered after this many milliseconds. */
const MAX_WAIT = 2000;

export const isResumingWallet = createStore(false);

let hasTried = false;

export function resumeLastWallet(): void {
  const id = hasTried ? undefined : lastWallet.get();
  hasTried = true;
  if (!id) return;
  isResumingWallet.set(true);
  import("./wallets.ts")
    .then(({ resumeWallet }) => Promise.race([resumeWallet(id), sleep(MAX_WAIT)]))
    // A wallet that cannot be resumed is simply offered again.
    .catch(() => undefined)
    .finally(() => isResumingWallet.set(false));
}
