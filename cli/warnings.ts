/** Warnings come before anything is sent. No command asks a question, since any may run in a script. */
import { sleep, UnsatisfiedError } from "../credentials-src/core/index.ts";
import { printNote } from "./output.ts";

export const STRICT_OPTION = ["--strict", "stop if there is any warning"] as const;

const SECONDS_TO_READ = 10;

export function warn(warnings: string[], strict = false): void {
  for (const warning of warnings) printNote(`Warning: ${warning}`);
  if (strict && warnings.length > 0)
    throw new UnsatisfiedError("has-warnings", "Stopped at the warnings. Nothing was sent.");
}

/** Gives someone at a terminal the time to read the warnings, and to stop the run. */
export async function warnBeforeSending(warnings: string[], isSending: boolean, strict = false): Promise<void> {
  warn(warnings, strict);
  if (warnings.length === 0 || !isSending || !process.stderr.isTTY) return;
  printNote(`Sending in ${SECONDS_TO_READ} seconds. Press Ctrl-C to stop.`);
  await sleep(1000 * SECONDS_TO_READ);
}
