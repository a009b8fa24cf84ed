import { randomUUID } from "node:crypto";
import { open, readFile } from "node:fs/promises";
import { requireVersion } from "../document.ts";
import { InputError } from "../errors.ts";
import { spendIn, type ReplayStore } from "../presentation/store.ts";

interface Attempt {
  type: "zkcred/spend";
  version: 1;
  id: string;
  keys: readonly string[];
}

const LINE_START = '{"type":"zkcred/spend"';

/**
 * A store in one file on a local disk, which processes may share. Each attempt is appended as a line, and has
 * succeeded if no earlier successful line has one of its keys. So there is no lock for a crash to leave behind.
 */
export function fileStore(path: string): ReplayStore {
  return {
    async spend(keys) {
      const attempt: Attempt = { type: "zkcred/spend", version: 1, id: randomUUID(), keys };
      try {
        const usedBefore = outcome(await readAttempts(path), attempt);
        if (usedBefore !== undefined) return usedBefore;
        await append(path, attempt);
        return outcome(await readAttempts(path), attempt);
      } catch (cause) {
        if (cause instanceof InputError) throw cause;
        throw new InputError("bad-store", `The store ${path} cannot be read or written.`, { cause });
      }
    },
  };
}

function outcome(attempts: Attempt[], own: Attempt): string | undefined {
  const used = new Set<string>();
  for (const { id, keys } of attempts) {
    if (id === own.id) break;
    spendIn(used, keys);
  }
  return spendIn(used, own.keys);
}

async function append(path: string, attempt: Attempt): Promise<void> {
  const file = await open(path, "a", 0o600);
  try {
    // The first line break ends any line that a crash cut short.
    await file.appendFile(`\n${JSON.stringify(attempt)}\n`);
    await file.datasync();
  } finally {
    await file.close();
  }
}

async function readAttempts(path: string): Promise<Attempt[]> {
  const text = await readFile(path, "utf8").catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT") return "";
    throw error;
  });
  return text.split(/\r?\n/).flatMap((line) => {
    if (!LINE_START.startsWith(line.slice(0, LINE_START.length))) {
      throw new InputError("bad-store", `${path} is not a store of used nonces and pseudonyms. It was left as it is.`);
    }
    // An attempt that was cut short was never reported as a success.
    if (!line.endsWith("]}")) return [];
    const attempt = JSON.parse(line) as Attempt;
    requireVersion("store", attempt.version);
    return [attempt];
  });
}
