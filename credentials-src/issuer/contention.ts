import { RevertError } from "../chain/failure.ts";
import { waitForPending } from "../chain/pending.ts";
import type { Wallet } from "../chain/wallet.ts";
import { hasErrorCode } from "../core/errors.ts";
import { sleep } from "../core/pause.ts";
import type { Registry } from "../registry/registry.ts";

const MAX_CONFLICTS = 8;

/** Tells a transaction that lost a race, and is worth making again on new state, from one that cannot succeed. */
export class Contention {
  private conflicts = 0;

  /** Waits a little, or throws the error if it is no conflict or they keep coming. */
  async backOff(error: unknown): Promise<void> {
    const isOutdated =
      error instanceof RevertError && /^Unexpected|WrongSiblings|AlreadyRevoked|NotOpen/.test(error.reason);
    if (!(isOutdated || hasErrorCode(error, "transaction-replaced")) || ++this.conflicts > MAX_CONFLICTS) throw error;
    await sleep(Math.random() * 100 * 2 ** Math.min(this.conflicts, 5));
  }

  /** The registry has moved on, so the conflicts so far were no dead end. */
  reset(): void {
    this.conflicts = 0;
  }
}

/** Reads and sends again for as long as other transactions get in first. */
export async function untilSent<T>(
  { connection }: Registry,
  wallet: Wallet,
  { signal }: { signal?: AbortSignal },
  attempt: () => Promise<T>,
): Promise<T> {
  for (const contention = new Contention(); ;) {
    await waitForPending(connection, wallet, signal);
    try {
      return await attempt();
    } catch (error) {
      await contention.backOff(error);
    }
  }
}
