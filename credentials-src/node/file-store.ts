import { hash, randomUUID } from "node:crypto";
import { open, type FileHandle } from "node:fs/promises";
import { resolve } from "node:path";
import { InputError } from "../core/errors.ts";
import { formatAttempt, parseAttempt, type Attempt } from "../presentation/spend-log.ts";
import { spendIn, type ReplayStore } from "../presentation/store.ts";

const CHUNK_BYTES = 2 ** 16;
/** Enough to hold the last attempt's random id, by which a file that was replaced is told. */
const TAIL_BYTES = 512;

/** By path, so that a process reads each file once, however often it names it. */
const logs = new Map<string, Log>();

/**
 * A store in one file on a local disk, which processes may share. Each attempt is appended as a line, and has
 * succeeded if no earlier successful line has one of its keys. So there is no lock for a crash to leave behind.
 * The first spend reads the whole file, and each later one only what has been added.
 *
 * @example
 * const verdict = await verify(connection, request, presentation, { store: fileStore("accepted.jsonl") });
 */
export function fileStore(path: string): ReplayStore {
  const log = logs.get(resolve(path)) ?? new Log(resolve(path));
  logs.set(resolve(path), log);
  return log;
}

class Log implements ReplayStore {
  /** The fingerprints of the keys that are spent in the first `offset` bytes, which end in `tail`. */
  private used = new Set<string>();
  private offset = 0;
  private tail: Buffer = Buffer.alloc(0);
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly path: string) {}

  spend = (keys: readonly string[]): Promise<string | undefined> => {
    const outcome = this.queue.then(() => this.attempt({ id: randomUUID(), keys }));
    this.queue = outcome.catch(() => this.forget());
    return outcome.catch((cause: unknown) => {
      if (cause instanceof InputError) throw cause;
      throw new InputError("bad-store", `The store ${this.path} cannot be read or written.`, { cause });
    });
  };

  private async attempt(own: Attempt): Promise<string | undefined> {
    const file = await open(this.path, "a+", 0o600);
    try {
      if (!this.tail.equals(await readAt(file, this.offset - this.tail.length, this.tail.length))) this.forget();
      await this.catchUp(file, own);
      const usedBefore = own.keys.find((key) => this.used.has(fingerprint(key)));
      if (usedBefore !== undefined) return usedBefore;

      await file.appendFile(formatAttempt(own));
      await file.datasync();
      // Another process may have appended first.
      const outcome = await this.catchUp(file, own);
      if (!outcome) throw new Error("The attempt is not in the file.");
      return outcome.used;
    } finally {
      await file.close();
    }
  }

  /** Reads the whole lines that are new, and returns the outcome of one attempt if it is among them. */
  private async catchUp(file: FileHandle, own: Attempt): Promise<{ used?: string } | undefined> {
    let outcome: { used?: string } | undefined;
    for (let size = CHUNK_BYTES; ; size = Math.min(2 * size, 2 ** 24)) {
      const chunk = await readAt(file, this.offset, size);
      const whole = chunk.subarray(0, chunk.lastIndexOf("\n") + 1);
      for (const line of whole.toString().split("\n")) {
        const attempt = parseAttempt(line, this.path);
        if (!attempt) continue;
        const prints = attempt.keys.map(fingerprint);
        const used = spendIn(this.used, prints);
        if (attempt.id === own.id) outcome = { used: used && own.keys[prints.indexOf(used)] };
      }
      this.offset += whole.length;
      this.tail = Buffer.concat([this.tail, whole.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
      if (whole.length > 0 && chunk.length === size) continue;
      // A last line with no end is left for later, but nothing is appended to a file of another kind.
      parseAttempt(chunk.subarray(whole.length, whole.length + 32).toString(), this.path);
      if (chunk.length < size) return outcome;
      if (size === 2 ** 24) throw new Error("A line is too long.");
    }
  }

  private forget(): void {
    [this.used, this.offset, this.tail] = [new Set(), 0, Buffer.alloc(0)];
  }
}

/** Shorter than the key, so that millions fit in memory. */
function fingerprint(key: string): string {
  return hash("sha256", key, "binary");
}

async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}
