/** The club's journey through the command. */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { afterAll, expect, it } from "vitest";
import { startAnvil } from "../../scripts/anvil.ts";
import { newFile, newFolder, zkcred } from "../support/cli.ts";
import { examplePath, worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const [issuer, holder] = [await world.person("issuer"), await world.person("zoe")];
const ROSTER = examplePath("club-roster.csv");

const run = (person, ...args) => zkcred(args, { key: person?.key, rpcUrl: world.rpcUrl });
async function ok(person, ...args) {
  const result = await run(person, ...args);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

const proposal = await ok(undefined, "schema", ROSTER, "--name", "Rowing Club");
const { registry } = (await ok(issuer, "create", newFile(proposal.stdout), "--json")).json;
const rosterOf = (file, ...flags) => ["roster", registry, file, "--key", "Member No.", ...flags];
const [linksFile, sheetFile] = ["links.csv", "codes.html"].map((name) => join(newFolder(), name));
const dry = await ok(issuer, ...rosterOf(ROSTER, "--dry-run"));
const first = await ok(
  issuer,
  ...rosterOf(ROSTER, "--site", "https://club.example", "--links", linksFile, "--qr-sheet", sheetFile),
);
const links = Papa.parse(readFileSync(linksFile, "utf8").trim(), { header: true }).data.map(({ Link }) => Link);

it("proposes a schema, shows the cost, and writes 30 links to files that only their owner can read", () => {
  expect(proposal.stderr).toContain("--key 'Member No.'");
  expect(dry.stdout).toMatch(/Row 3 "0001": new, to invite[^]*Dry run. Issued: 0. Invited: 30/);
  for (const { stderr } of [dry, first]) expect(stderr).toMatch(/They cost about [\d.]+ of the chain's currency/);
  expect(first.stdout + first.stderr).not.toContain("zkinvite");
  expect(new Set(links).size).toBe(30);
  expect(links[0]).toMatch(/^https:\/\/club\.example\/redeem\/#zkinvite2\.[\w-]+$/);
  expect([linksFile, sheetFile].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o600]);
});

it("redeems a link once, and says why another does not work", async () => {
  expect((await ok(undefined, "redeem", links[2], "--dry-run")).stdout).toMatch(/"Rowing Club"[^]*Zoë[^]*Open until/);
  expect((await ok(holder, "redeem", newFile(links[2]))).stdout).toContain("It is yours: credential 0");
  for (const [link, code, message] of [
    [links[2], 1, "has been used"],
    [links[3].slice(0, -9), 2, "cut short"],
  ]) {
    const { stderr, ...result } = await run(issuer, "redeem", link);
    expect([result.code, stderr]).toEqual([code, expect.stringContaining(message)]);
    expect(stderr).not.toContain(link.slice(-20));
  }
});

it("lists, withdraws, renews and funds invitations", async () => {
  const invitations = (action, ...args) => ok(issuer, "invitations", action, registry, ...args);
  const numbers = (await ok(issuer, ...rosterOf(ROSTER, "--json"))).json.links.map(({ number }) => String(number));
  await invitations("withdraw", numbers[0]);
  expect((await invitations("renew", numbers[1], "--valid-for", "7d")).stdout).toMatch(
    /^http:\/\/localhost:3000\/redeem\/#/,
  );
  expect((await invitations("reclaim", numbers[3], numbers[4])).stdout).toContain("Links: 2.");
  expect((await invitations("top-up", numbers[3], "--funding", "0.5")).stdout).toMatch(
    /Topped up: 1. Cost: about 0\.5/,
  );
  const { json, stdout } = await ok(issuer, "invitations", registry, "--json");
  expect(numbers.slice(0, 3).map((number) => json[number].status)).toEqual(["withdrawn", "superseded", "open"]);
  expect(json.filter(({ status }) => status === "redeemed")).toMatchObject([{ index: 0 }]);
  expect(stdout).not.toContain("zkinvite");
});

it("needs --force to revoke most, and does not write links over the list", async () => {
  const short = newFile(readFileSync(ROSTER, "utf8").split("\n").slice(0, 7).join("\n"), "short.csv");
  const refused = await run(issuer, ...rosterOf(short, "--revoke-missing"));
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringMatching(/revoke 25 of[^]*--force/)]);
  expect(await run(issuer, ...rosterOf(short, "--links", short))).toMatchObject({ code: 2 });
  const { json } = await ok(issuer, ...rosterOf(short, "--revoke-missing", "--force", "--json"));
  expect(json).toMatchObject({ revoked: 25, unchanged: 4, skipped: 1 });
});
