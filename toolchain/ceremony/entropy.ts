import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { InputError } from "../../credentials-src/core/index.ts";

/** A device such as a hardware generator never ends. */
const MAX_BYTES = 65_536;

/** The start of a file, as text to mix into a contribution. Errors leave out the path, in case it is the secret. */
export async function readEntropy(path: string): Promise<string> {
  const content = await buffer(createReadStream(path, { end: MAX_BYTES - 1 })).catch(() => undefined);
  if (!content?.length) throw new InputError("bad-entropy", "The entropy file cannot be read, or it is empty.");
  return content.toString("hex");
}
