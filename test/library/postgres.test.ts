/** Two servers of the example website on one PostgreSQL, which this test starts. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { afterAll, expect, it, vi } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { memorySessionStore, postgresSessionStore } from "../../credentials-src/website/index.ts";
import { findPostgres } from "../../scripts/programs.ts";
import { range } from "../support/claims.ts";
import { launch } from "../support/cli.ts";
import { startHost } from "../support/host.ts";
import { newVisitor } from "../support/visitor.ts";
import { startWorld, zoe } from "../support/world.ts";

const programs = findPostgres();
if (!programs) throw new Error("This test needs PostgreSQL's initdb and postgres on PATH.");
const folder = mkdtempSync(join(tmpdir(), "zkcred-postgres-"));
chmodSync(folder, 0o777);
// It does not run as root.
const options = { cwd: folder, stdio: "ignore", ...(process.getuid?.() === 0 && { uid: 65534, gid: 65534 }) };
execFileSync(join(programs, "initdb"), ["-D", "data", "-U", "test", "-A", "trust", "--no-sync"], options);
const start = () => spawn(join(programs, "postgres"), ["-D", "data", "-k", folder, "-c", "listen_addresses="], options);
let database = start();
const DATABASE_URL = `postgresql://test@/postgres?host=${folder}`;
const pool = new pg.Pool({ connectionString: DATABASE_URL });
await vi.waitFor(() => pool.query("SELECT 1"), 60_000);

const world = await startWorld();
const servers = [];
afterAll(async () => {
  await Promise.all([pool.end(), world.close(), ...servers.map(({ child, done }) => (child.kill(), done))]);
  database.kill();
  await once(database, "exit");
  rmSync(folder, { recursive: true });
});

it.each([
  ["memory", async () => Array(4).fill(memorySessionStore())],
  ["PostgreSQL", () => Promise.all(range(4).map(() => postgresSessionStore(pool)))],
])("a store in %s lets one of many add a key, until it expires or is deleted", async (_name, open) => {
  const stores = await open();
  const race = async (key, expires) => Promise.all(range(20).map((i) => stores[i % 4].add(key, `Zoë ${i}`, expires)));
  const added = await race("key", Number.MAX_SAFE_INTEGER);
  expect(added.filter(Boolean)).toHaveLength(1);
  expect(await stores[0].get("key")).toBe(`Zoë ${added.indexOf(true)}`);
  await stores[1].delete("key");
  await stores[2].add("key", "past", Date.now() - 1);
  expect(await stores[3].get("key")).toBeUndefined();
  expect((await race("key", Date.now() + 60_000)).filter(Boolean)).toHaveLength(1);
});

it("two servers share requests and sessions, and take an answer once between them, and outlive a restart of the database", async () => {
  const [issuer, holder] = [await world.person("issuer"), await world.person("zoe")];
  const registry = await world.registry(issuer);
  await registry.issue([{ holder: holder.card, claims: zoe }]);
  const free = [await startHost(), await startHost()];
  const ports = free.map(({ origin, close }) => (close(), new URL(origin).port));
  const ORIGIN = "https://boathouse.example";
  for (const PORT of ports) {
    const env = { PORT, ORIGIN, DATABASE_URL, REGISTRY: registry.address };
    servers.push(
      launch(process.execPath, ["--import", "tsx", "examples/website/server.ts"], {
        cwd: packagePath(),
        rpcUrl: world.rpcUrl,
        env,
      }),
    );
  }
  await Promise.all(servers.map(({ printed }) => printed(/Ready/)));

  let turn = 0;
  const balance = (request) => fetch(request.url.replace(ORIGIN, `http://127.0.0.1:${ports[turn++ % 2]}`), request);
  const visitor = newVisitor(balance, `${ORIGIN}/api/member`);
  const asked = await visitor.ask("popup");
  const answer = zk.packShortAnswer(await world.present(holder, asked.link, { allowOrigin: true }));
  const replies = await Promise.all(range(6).map(() => visitor.answer(asked, answer)));
  expect(replies.map(({ reason }) => reason).sort()).toEqual([...Array(5).fill("nonce-used"), undefined]);

  const { pseudonym } = replies.find(({ verdict }) => verdict).verdict;
  const members = async () => (await balance(new Request(`${ORIGIN}/members`, { headers: visitor.headers }))).text();
  for (const page of [await members(), await members()]) expect(page).toContain(pseudonym);
  const stored = JSON.stringify((await pool.query("SELECT * FROM zkcred_sessions")).rows);
  expect(stored).toContain(pseudonym);
  expect(stored).not.toContain([...visitor.jar.values()][0]);

  database.kill("SIGINT");
  await once(database, "exit");
  for (const reply of [await visitor.ask("popup"), await visitor.ask("popup")])
    expect(reply).toMatchObject({ http: 503 });
  database = start();
  await vi.waitFor(() => pool.query("SELECT 1"), 60_000);
  for (const page of [await members(), await members()]) expect(page).toContain(pseudonym);
});
