import { ChainError, UnsatisfiedError } from "../core/errors.ts";
import { unlessAborted } from "../core/pause.ts";
import { causesOf, detailsOf, NO_FUNDS } from "./causes.ts";

/**
 * Turns whatever a wallet throws into one of our errors. A wallet may never answer, so the signal ends the wait.
 *
 * @param options `subject` is what the user is asked for.
 */
export function callWallet<T>(
  work: Promise<T>,
  { signal, subject = "The signature" }: { signal?: AbortSignal; subject?: string } = {},
): Promise<T> {
  const answer = work.catch((error: unknown) => {
    // wagmi wraps any failure to add a chain in a refusal, so only the innermost error counts.
    if (causesOf(error).at(-1)?.code === 4001 || /user (rejected|denied)/i.test(detailsOf(error))) {
      throw new UnsatisfiedError("signature-refused", `${subject} was refused in the wallet.`);
    }
    const code = NO_FUNDS.test(detailsOf(error)) ? "insufficient-funds" : "wallet-error";
    throw new ChainError(code, `The wallet failed: ${detailsOf(error)}.`);
  });
  return unlessAborted(answer, signal);
}
