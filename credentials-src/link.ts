import { base64urlnopad } from "@scure/base";
import { unzlibSync, zlibSync } from "fflate";
import { joinLines, malformed, MAX_DOCUMENT_LENGTH, requireVersion } from "./document.ts";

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
export function unpackText(noun: string, input: unknown): unknown {
  if (typeof input !== "string" || input.length > MAX_DOCUMENT_LENGTH) return input;
  // A line break is never part of a JSON value, so it is either layout or a wrap.
  if (/^\s*[{[]/.test(input)) return input.replace(/[\r\n]/g, "");
  const match = /zk(?:request|presentation)(\d+)\.([\w-]*)/.exec(joinLines(input));
  if (!match) return input;
  requireVersion(noun, Number(match[1]));
  try {
    // The buffer bounds what a small line can inflate to. A document cut off by it is refused as too long.
    const out = new Uint8Array(MAX_DOCUMENT_LENGTH + 1);
    return new TextDecoder("utf-8", { fatal: true }).decode(unzlibSync(base64urlnopad.decode(match[2]), { out }));
  } catch {
    throw malformed(noun, "it was cut short or mistyped");
  }
}
