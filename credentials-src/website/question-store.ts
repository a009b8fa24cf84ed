/** What one question keeps in a site's store. */
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, randomBytes, utf8ToBytes } from "@noble/hashes/utils.js";
import { detailsOf } from "../chain/causes.ts";
import { ZkcredError } from "../core/errors.ts";
import type { SessionStore } from "./store.ts";

const FOR_GOOD = Number.MAX_SAFE_INTEGER;
/** A mark is the store's id and a checksum, of so many digits each. */
const MARK_PART = 6;
/** A claim that failed is taken back for ten minutes, once a second. */
const UNDO = { attempts: 600, interval: 1000 };

export const hash = (text: string): string => bytesToHex(sha256(utf8ToBytes(text)));

export function randomDigits(length: number): string {
  return bytesToHex(randomBytes(length / 2));
}

export class QuestionStore {
  private id?: string;

  /** @param name Keeps this question's keys apart from those of others. */
  constructor(
    private readonly store: SessionStore,
    private readonly name: string,
  ) {}

  async read<T>(key: string): Promise<T | undefined> {
    const text = await guard(() => this.store.get(`${this.name}/${key}`));
    return text === undefined ? undefined : (JSON.parse(text) as T);
  }

  add(key: string, value: unknown, expires: number): Promise<boolean> {
    return guard(() => this.store.add(`${this.name}/${key}`, JSON.stringify(value), expires));
  }

  delete(key: string): Promise<void> {
    return guard(() => this.store.delete(`${this.name}/${key}`));
  }

  /**
   * Uses up a pseudonym, and says whether it was unused. It belongs to an origin and a scope, so it stays used when the
   * rest of the question changes. A write that fails may have got through, and is then taken back.
   */
  async claim(pseudonym: string): Promise<boolean> {
    const { store } = this;
    const [key, value] = [`pseudonym/${pseudonym}`, randomDigits(32)];
    async function undo(attempts: number): Promise<void> {
      try {
        if ((await store.get(key)) === value) await store.delete(key);
      } catch {
        if (attempts > 1) setTimeout(() => void undo(attempts - 1), UNDO.interval).unref();
      }
    }
    try {
      return await guard(() => store.add(key, value, FOR_GOOD));
    } catch (error) {
      await undo(UNDO.attempts);
      throw error;
    }
  }

  /** So many random digits, and 12 more by which `isForeign` knows the store that they were made for. */
  async newToken(digits: number): Promise<string> {
    const start = randomDigits(digits) + (await this.readId());
    return start + hash(start).slice(0, MARK_PART);
  }

  /** Whether a token is from a process with another store, or from before a store in memory was restarted. */
  async isForeign(token: string): Promise<boolean> {
    const start = token.slice(0, -MARK_PART);
    return token.endsWith(hash(start).slice(0, MARK_PART)) && !start.endsWith(await this.readId());
  }

  async readId(): Promise<string> {
    const { store } = this;
    return (this.id ??= await guard(async () => {
      const id = randomDigits(MARK_PART);
      return (await store.add("store-id", id, FOR_GOOD)) ? id : ((await store.get("store-id")) ?? id);
    }));
  }
}

async function guard<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof ZkcredError) throw cause;
    throw new ZkcredError("store-failed", `The store failed: ${detailsOf(cause)}.`, { cause });
  }
}
