import { base64urlnopad, hex } from "@scure/base";
import { unzlibSync, zlibSync } from "fflate";
import { joinLines, malformed, MAX_DOCUMENT_LENGTH, requireVersion, type Noun } from "./document.ts";

const PREFIXES = { request: "zkrequest", presentation: "zkpresentation" };

/** A request or a presentation as one compact line, for the fragment of a link or for a QR code. */
export function packDocument(document: { type: "zkcred/request" | "zkcred/presentation" }): string {
  const compressed = zlibSync(new TextEncoder().encode(JSON.stringify(document)), { level: 9 });
  return `${PREFIXES[document.type === "zkcred/request" ? "request" : "presentation"]}1.${base64urlnopad.encode(compressed)}`;
}

/**
 * The JSON in pasted text: the text itself, or a line from `packDocument` alone or inside a link.
 * It mends line wraps, and in a packed line stray spaces too. What is not text passes through.
 */
export function unpackText(noun: Noun, input: unknown): unknown {
  if (typeof input !== "string" || input.length > MAX_DOCUMENT_LENGTH) return input;
  // A line break is never part of a JSON value, so it is either layout or a wrap.
  if (/^\s*[{[]/.test(input)) return input.replace(/[\r\n]/g, "");
  const joined = joinLines(input);
  if (/zkanswer\d+\./.test(joined)) {
    throw malformed(noun, "it is a short answer, which can only be checked against the request that it answers");
  }
  const match = /zk(?:request|presentation)(\d+)\.([\w-]*)/.exec(joined);
  if (!match) return input;
  requireVersion(noun, Number(match[1]));
  const text = inflate(match[2]);
  if (text === undefined) throw malformed(noun, "it was cut short or mistyped");
  return text;
}

function inflate(line: string): string | undefined {
  try {
    const compressed = base64urlnopad.decode(line);
    // The buffer bounds what a small line can inflate to.
    const bytes = unzlibSync(compressed, { out: new Uint8Array(MAX_DOCUMENT_LENGTH + 1) });
    // A document that it cut off is refused as too long. Words that followed the line may follow its checksum.
    const isWhole = bytes.length > MAX_DOCUMENT_LENGTH || hex.encode(compressed).includes(adler32(bytes));
    return isWhole ? new TextDecoder("utf-8", { fatal: true }).decode(bytes) : undefined;
  } catch {
    return undefined;
  }
}

/** The checksum that ends a zlib stream (RFC 1950), in hexadecimal. fflate writes it, but does not check it. */
function adler32(bytes: Uint8Array): string {
  let [sum, total] = [1, 0];
  for (const byte of bytes) total = (total + (sum = (sum + byte) % 65_521)) % 65_521;
  return (total * 65_536 + sum).toString(16).padStart(8, "0");
}
