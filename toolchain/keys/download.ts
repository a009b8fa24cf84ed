import { InputError } from "../../credentials-src/core/index.ts";

/** Node reads no larger file in one piece either. */
const MAX_BYTES = 2 ** 31 - 1;

/** Fetches a file into memory. Errors name only the host, since the rest of a URL may hold a token. */
export async function download(noun: string, location: string): Promise<Buffer> {
  if (!URL.canParse(location)) throw new InputError("bad-url", `The URL of the ${noun} is not valid.`);
  const url = new URL(location);
  if (url.username !== "" || url.password !== "") {
    throw new InputError("bad-url", `The URL of the ${noun} must not hold a user name or password.`);
  }
  try {
    const response = await fetch(url);
    if (!response.ok || !response.body) {
      await response.body?.cancel();
      throw new Error(`the server answered ${response.status}`);
    }
    const chunks: Uint8Array[] = [];
    let length = 0;
    for await (const chunk of response.body as unknown as AsyncIterable<Uint8Array>) {
      length += chunk.length;
      if (length > MAX_BYTES) throw new Error("it is larger than 2 GiB");
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    const { message, cause } = error as Error;
    const reason = cause instanceof Error && cause.message !== "" ? cause.message : message;
    throw new InputError("download-failed", `The ${noun} cannot be fetched from ${url.host}: ${reason}.`, { cause });
  }
}
