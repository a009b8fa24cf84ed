/** The lines of a store's file. The command keeps its store in one, and the page saves and restores its own as one. */
import { requireVersion } from "../core/document.ts";
import { InputError } from "../core/errors.ts";

/** An attempt to spend keys. It has succeeded if no earlier successful one has one of them. */
export interface Attempt {
  id: string;
  keys: readonly string[];
}

const LINE_START = '{"type":"zkcred/spend"';

/** The first line break ends any line that a crash cut short. */
export function formatAttempt({ id, keys }: Attempt): string {
  return `\n${JSON.stringify({ type: "zkcred/spend", version: 1, id, keys })}\n`;
}

/** It is undefined for an empty line, and for one that was cut short: that was never reported as a success. */
export function parseAttempt(line: string, fileName: string): Attempt | undefined {
  const text = line.endsWith("\r") ? line.slice(0, -1) : line;
  if (!LINE_START.startsWith(text.slice(0, LINE_START.length))) {
    throw new InputError(
      "bad-store",
      `${fileName} is not a store of used nonces and pseudonyms. It was left as it is.`,
    );
  }
  if (!text.endsWith("]}")) return undefined;
  const { version, id, keys } = (parseLine(text) ?? {}) as Partial<Attempt> & { version?: unknown };
  if (version !== undefined) requireVersion("store", version);
  if (typeof id === "string" && Array.isArray(keys) && keys.every((key) => typeof key === "string"))
    return { id, keys };
  throw new InputError("bad-store", `${fileName} has a damaged line. It was left as it is.`);
}

function parseLine(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
