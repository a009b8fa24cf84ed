import { ZkcredError } from "../core/errors.ts";

/** What a site keeps between calls: open requests, used answers and sessions. Any number of servers may share one. */
export interface SessionStore {
  /** The key's value, unless that has expired. */
  get(key: string): Promise<string | undefined>;
  /**
   * Sets a key that has no value, and says whether it did. It has to be atomic: of two calls at once, only one may succeed.
   *
   * @param expires In milliseconds since 1970.
   */
  add(key: string, value: string, expires: number): Promise<boolean>;
  delete(key: string): Promise<void>;
}

/** Anyone can make a site keep a request, so a store in memory refuses to grow past this many characters. */
const MAX_CHARACTERS = 64_000_000;
const SWEEP_INTERVAL = 60_000;

/** A store for one process, which forgets when that ends. */
export function memorySessionStore(): SessionStore {
  const entries = new Map<string, { value: string; expires: number }>();
  let [characters, sweptAt] = [0, 0];

  function remove(key: string): void {
    const entry = entries.get(key);
    if (entry && entries.delete(key)) characters -= key.length + entry.value.length;
  }

  function read(key: string): string | undefined {
    if ((entries.get(key)?.expires ?? 0) <= Date.now()) remove(key);
    return entries.get(key)?.value;
  }

  return {
    get: async (key) => read(key),
    delete: async (key) => remove(key),
    async add(key, value, expires) {
      if (Date.now() - sweptAt > SWEEP_INTERVAL) {
        sweptAt = Date.now();
        for (const stored of entries.keys()) read(stored);
      }
      if (read(key) !== undefined) return false;
      if (characters > MAX_CHARACTERS) throw new ZkcredError("store-full", "Too many requests are open.");
      characters += key.length + value.length;
      entries.set(key, { value, expires });
      return true;
    },
  };
}

/** As much of a pool of the package `pg` as is needed. */
export interface PostgresClient {
  query(text: string, values?: unknown[]): Promise<{ rows: Record<string, unknown>[] }>;
  on?(event: "error", listener: (error: Error) => void): unknown;
}

/**
 * A store in the table `zkcred_sessions` of a PostgreSQL database, which it creates if need be.
 *
 * @example
 * const store = await postgresSessionStore(new pg.Pool({ connectionString }));
 */
export async function postgresSessionStore(client: PostgresClient): Promise<SessionStore> {
  // A pool reports each idle connection that a restart of the database ends, and with no listener that ends the process.
  client.on?.("error", ({ message }) => console.warn(`zkcred: A connection to PostgreSQL was lost: ${message}`));
  // Without the lock, one of two servers that start together fails.
  await client.query(`
    DO $$ BEGIN
      PERFORM pg_advisory_xact_lock(hashtext('zkcred_sessions'));
      CREATE TABLE IF NOT EXISTS zkcred_sessions (key text PRIMARY KEY, value text NOT NULL, expires bigint NOT NULL);
      CREATE INDEX IF NOT EXISTS zkcred_sessions_expires ON zkcred_sessions (expires);
    END $$`);
  let sweptAt = 0;
  return {
    async get(key) {
      const sql = "SELECT value FROM zkcred_sessions WHERE key = $1 AND expires > $2";
      return (await client.query(sql, [key, Date.now()])).rows.at(0)?.value as string | undefined;
    },
    async add(key, value, expires) {
      if (Date.now() - sweptAt > SWEEP_INTERVAL) {
        sweptAt = Date.now();
        await client.query("DELETE FROM zkcred_sessions WHERE expires <= $1", [sweptAt]);
      }
      const sql = `INSERT INTO zkcred_sessions AS old VALUES ($1, $2, $3)
        ON CONFLICT (key) DO UPDATE SET value = $2, expires = $3 WHERE old.expires <= $4 RETURNING key`;
      return (await client.query(sql, [key, value, expires, Date.now()])).rows.length > 0;
    },
    delete: async (key) => void (await client.query("DELETE FROM zkcred_sessions WHERE key = $1", [key])),
  };
}
