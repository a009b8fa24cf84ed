/** Edited lists through the command: its proposals, its questions and its files of links. */
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { newFile, newFolder, zkcred } from "../support/cli.ts";
import { validOf } from "../support/club.ts";
import { list, timeless } from "../support/lists.ts";
import { newcomer, worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const issuer = await world.person("issuer");
const pathOf = (name) => newFile(name.endsWith(".csv") ? timeless(name) : list(name), name);

/** The proposed schema, and the proposed options as a shell would split them. */
async function propose(path, ...given) {
  const { stdout, stderr, code } = await zkcred(["schema", path, ...given]);
  expect(code, stderr).toBe(0);
  const words = execFileSync("sh", ["-c", `printf '%s\\n' ${stderr.split("REGISTRY FILE")[1]}`]);
  return { schema: stdout, stderr, flags: String(words).trim().split("\n") };
}

async function clubOf(name) {
  const { schema, flags } = await propose(pathOf(name));
  const registry = await world.registry(issuer, schema);
  const run = (file, more = [], env = {}) =>
    zkcred(["roster", registry.address, file, ...flags, ...more], { key: issuer.key, rpcUrl: world.rpcUrl, env });
  return { registry, run };
}

const NAMES = process.env.ZKCRED_SLOW_TESTS
  ? readdirSync(new URL("../fixtures/lists", import.meta.url))
  : ["family.csv"];

it.each(NAMES.filter((name) => name !== "two-digit-birth.csv"))("the proposed options read %s", async (name) => {
  const path = pathOf(name);
  const { schema, flags } = await propose(path);
  const { code, stderr, json } = await zkcred(["check", newFile(schema), path, ...flags, "--json"]);
  expect([code, json?.rows.length > 0], stderr).toEqual([0, true]);
});

it("asks for a century, and passes the answer on", async () => {
  const path = pathOf("two-digit-birth.csv");
  const [, year] = /Warning: Row 3.*--first-year (\d+)/.exec(
    (await propose(path)).stderr.replace(/, or --first.*/, ""),
  );
  const { schema, flags } = await propose(path, "--first-year", year);
  const { json } = await zkcred(["check", newFile(schema), path, ...flags, "--key", "Name", "--json"]);
  expect(json.rows[1]).toMatchObject({ key: "2 + Ben Probe", claims: { "Date of birth": "2012-05-21" } });
});

it("stops at a reused number, shows both people, and takes the answer as a flag", async () => {
  const [{ registry, run }, cy] = [await clubOf("number-reused.1.csv"), newcomer()];
  await world.redeem(cy, (await run(pathOf("number-reused.1.csv"), ["--json"])).json.links[2].link);
  const next = newFile(timeless("number-reused.2.csv").replace("Ada Sample", "Ada Wed"), "next.csv");

  const before = await world.rpc("eth_blockNumber");
  const stopped = await run(next, ["--force", "--json"]);
  expect(stopped).toMatchObject({
    code: 1,
    json: { obstacle: "rows-in-doubt", questions: [{ key: "124" }], links: [] },
  });
  expect(stopped.stderr).toMatch(/Name +"Cy Leaver" +"Dora Newcomer"[^]*--same-person 124[^]*--new-person 124/);
  expect(await world.rpc("eth_blockNumber")).toBe(before);

  const answered = await run(next, ["--new-person", "124"]);
  expect(answered.stderr).toMatch(/Name: "Ada Sample" -> "Ada Wed"[^]*Gone: #0 .*Cy Leaver.*to revoke/);
  expect(answered.stdout).toMatch(/Invited: 1. Replaced: 1.*Revoked: 1/);
  expect(await validOf(registry, cy)).toEqual([]);
});

it("loses no link that --only-new wrote, and ends a last day in this computer's zone", async () => {
  const { registry, run } = await clubOf("last-day.csv");
  const folder = newFolder();
  const flags = ["--only-new", "--links", join(folder, "links.csv"), "--qr-sheet", join(folder, "codes.html")];
  const written = () =>
    Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));
  await run(pathOf("last-day.csv"), flags, { TZ: "America/Los_Angeles" });
  expect((await zk.listInvitations(registry, issuer.identity))[0].expires).toMatch(/-01-16T08:00:00Z$/);
  const first = written();
  expect((await run(pathOf("last-day.csv"), flags)).stderr).toContain("stays as it is");
  expect(written()).toEqual(first);

  const longer = newFile(`${timeless("last-day.csv")}2,Ben Probe,2199-01-15\n`, "longer.csv");
  expect(await run(longer, [...flags, "--links-column", "Fax"])).toMatchObject({ code: 2 });
  await run(longer, [...flags, "--links-column", "Paid until"]);
  expect(written()).toEqual({
    "links.1.csv": first["links.csv"],
    "codes.1.html": first["codes.html"],
    "links.csv": expect.stringMatching(/Link\r\n2,Ben Probe,2199-01-15,\S+zkinvite\S+\r\n$/),
    "codes.html": expect.stringContaining("Ben Probe"),
  });
});
