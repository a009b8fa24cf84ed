import { createReadStream } from "node:fs";
import { InputError, MAX_DOCUMENT_LENGTH } from "../credentials-src/core/index.ts";
import { fileError } from "../toolchain/files.ts";

/** A file's bytes, or with `-` those of standard input. It stops reading as soon as they pass the limit. */
export async function readBytes(path: string, limit: number): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let length = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 })) {
      chunks.push(chunk as Buffer);
      length += (chunk as Buffer).length;
      if (length > limit) break;
    }
  } catch (cause) {
    throw fileError("read", path, cause);
  }
  if (length > limit) throw new InputError("file-too-large", `${path} is larger than the limit of ${limit} bytes.`);
  return Buffer.concat(chunks);
}

/** A document's text, in UTF-8 or, as PowerShell's `>` writes it, in UTF-16. */
export async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path, 4 * MAX_DOCUMENT_LENGTH);
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[Buffer.from(bytes.subarray(0, 2)).toString("hex")] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new InputError("bad-encoding", `${path} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  }
}

/** A request or a presentation: a file, or a link or packed line given in its place. */
export function readArgument(argument: string): Promise<string> {
  return /(^|[#=])zk(request|presentation|answer)\d+\.[\w-]{40}/.test(argument)
    ? Promise.resolve(argument)
    : readText(argument);
}
