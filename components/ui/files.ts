import { InputError } from "../../credentials-src/core/index.ts";

/** Several times the longest document that the library reads. */
const MAX_TEXT_FILE_BYTES = 4_000_000;

export async function readTextFile(file: File): Promise<string> {
  if (file.size > MAX_TEXT_FILE_BYTES) throw new InputError("too-large", "That file is too large to be the right one.");
  return file.text();
}

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 10_000);
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}
