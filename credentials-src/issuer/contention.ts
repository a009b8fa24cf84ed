import { RevertError } from "../chain/failure.ts";
import { hasErrorCode } from "../core/errors.ts";
import { sleep } from "../core/pause.ts";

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
