import { readFileSync } from "node:fs";
import { join } from "node:path";
import { encryptKeystoreJson } from "ethers/wallet";
import { privateKeyToAccount } from "viem/accounts";
import { afterAll, describe, expect, it } from "vitest";
import { LOCAL_KEYS } from "../../credentials-src/chain/local-accounts.ts";
import { connect, createCard, publishCard, unlock } from "../../credentials-src/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { launchZkcred, newFile, newFolder, zkcred } from "../support/cli.ts";
import { examplePath, zoe } from "../support/world.ts";

const [ISSUER, ZOE, JOSE, MINOR] = LOCAL_KEYS;
const ZOE_ADDRESS = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
const [SCHEMA, STUDENTS] = [examplePath("student.schema.json"), examplePath("students.csv")];

async function startHardhat() {
  const { child, done, printed } = launchZkcred(["devnet", "--port", "0"]);
  const [, rpcUrl] = await printed(/ready at (http:\S+\d)/);
  return { rpcUrl, close: async () => void (child.kill("SIGINT"), await done) };
}

/** Issues the example students through the command, and has Zoë answer a request. */
async function mainFlow({ rpcUrl }) {
  const run = (key, ...args) => zkcred([...args, "--json"], { key, rpcUrl });
  const ok = async (key, ...args) => {
    const { code, stderr, json } = await run(key, ...args);
    expect(code, stderr).toBe(0);
    return json;
  };
  await ok(ZOE, "card", "--publish");
  const connection = await connect({ rpcUrl });
  for (const wallet of [JOSE, MINOR].map((key) => privateKeyToAccount(key))) {
    await publishCard(connection, wallet, await createCard(wallet, await unlock(wallet)));
  }
  const { registry } = await ok(ISSUER, "create", SCHEMA);
  const issued = await ok(ISSUER, "issue", registry, STUDENTS);
  const asking = [
    "request",
    registry,
    "--audience",
    "bar.example",
    "--reveal",
    "country",
    "--where",
    "born <= 2008-12-20",
  ];
  const request = newFile(await ok(undefined, ...asking));
  const presentation = newFile(await ok(ZOE, "prove", request));
  return { rpcUrl, run, ok, registry, issued, request, presentation };
}

const nodes = { Hardhat: await startHardhat(), Anvil: await startAnvil() };
afterAll(() => Promise.all(Object.values(nodes).map((node) => node.close())));
const flows = { Hardhat: await mainFlow(nodes.Hardhat), Anvil: await mainFlow(nodes.Anvil) };

it.each(Object.keys(flows))("issues, proves and verifies both ways on %s", async (name) => {
  const { ok, registry, issued, request, presentation } = flows[name];
  expect(issued).toMatchObject({ issued: 3, skipped: 0, transactions: [expect.stringMatching(/^0x[0-9a-f]{64}$/)] });
  expect(await ok(ZOE, "credentials", registry)).toEqual([
    { index: 0, claims: zoe, expires: "2035-09-30", status: "valid" },
  ]);
  const here = await ok(undefined, "verify", request, presentation);
  expect(here).toMatchObject({ valid: true, reason: null, revealed: { country: "DE" } });
  expect(await ok(undefined, "verify", request, presentation, "--onchain")).toEqual(here);
});

describe("the command", () => {
  const { rpcUrl, run, ok, registry, request, presentation } = flows.Anvil;

  it("checks a table with no chain and no key", async () => {
    const { json } = await zkcred(["check", SCHEMA, STUDENTS, "--json"], { rpcUrl: "no node" });
    expect(json.rows[0]).toEqual({ holder: ZOE_ADDRESS, claims: zoe, expires: "2035-09-30" });
    expect(json.rows[2]).toMatchObject({ claims: { country: "NA" }, expires: null });
  });

  it("exits with 1 for what is rejected or cannot be satisfied", async () => {
    expect(await run(MINOR, "prove", request)).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining("born <= 2008-12-20"),
    });
    const changed = newFile(readFileSync(presentation, "utf8").replace('"DE"', '"ES"'));
    expect(await run(undefined, "verify", request, changed)).toMatchObject({
      code: 1,
      json: { valid: false, reason: "invalid-proof" },
    });
    const store = ["--store", join(newFolder(), "used")];
    await ok(undefined, "verify", request, presentation, ...store);
    expect(await run(undefined, "verify", request, presentation, ...store)).toMatchObject({
      code: 1,
      json: { reason: "nonce-used" },
    });
  });

  const badTable = readFileSync(STUDENTS, "utf8").replace("2003-04-25", "03/04/2005").replace(",12,", ",twelve,");
  it.each([
    ["a malformed schema", ["create", newFile("{")], 2, /schema is not valid: it is not JSON/],
    ["a missing file", ["create", "nowhere.json"], 2, /nowhere.json: there is no such file/],
    ["an address that is no registry", ["issued", ZOE_ADDRESS], 2, /is not a registry on chain 31337/],
    [
      "every wrong cell",
      ["issue", registry, newFile(badTable)],
      2,
      /Row 2, column born.*--date-order[^]*Row 4, column credits/,
    ],
    [
      "a condition of the wrong type",
      ["request", registry, "--audience", "a", "--where", "born >= 18"],
      2,
      /not a date/,
    ],
    ["files in the wrong order", ["verify", presentation, request], 2, /not a "zkcred\/request"/],
    ["an index that is no number", ["revoke", registry, "first"], 2, /whole number/],
    ["a key in a file's place", ["prove", ISSUER], 2, /Cannot read \[hidden\]/],
    [
      "the wrong chain",
      ["prove", newFile({ ...JSON.parse(readFileSync(request, "utf8")), chainId: 1 })],
      3,
      /Wrong chain/,
    ],
    ["a busy port", ["devnet", "--port", new URL(rpcUrl).port], 2, /already in use.*--port/],
  ])("names %s, with no stack trace", async (_name, args, code, cause) => {
    const result = await run(ISSUER, ...args);
    expect(result).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(cause) });
    expect(result.stderr).not.toMatch(new RegExp(`\\n\\s+at |${ISSUER.slice(2)}`));
  });

  it("exits with 3 when the node is down", async () => {
    const stopped = await startAnvil({ bare: true });
    await stopped.close();
    const result = await zkcred(["verify", request, presentation], { rpcUrl: stopped.rpcUrl });
    expect(result).toMatchObject({ code: 3, stdout: "", stderr: expect.stringMatching(/cannot be reached/) });
  });

  it("unlocks from a keystore and from a backup", async () => {
    const keystore = newFile(
      await encryptKeystoreJson({ address: ZOE_ADDRESS, privateKey: ZOE }, "open", { scrypt: { N: 1024 } }),
    );
    const backup = join(newFolder(), "backup.json");
    const env = {
      ZKCRED_KEYSTORE: keystore,
      ZKCRED_KEYSTORE_PASSWORD: "open",
      ZKCRED_BACKUP_PASSPHRASE: "correct horse",
    };
    expect((await zkcred(["backup", backup], { env })).code).toBe(0);
    const wrong = await zkcred(["card"], { env: { ...env, ZKCRED_KEYSTORE_PASSWORD: "shut" } });
    expect(wrong).toMatchObject({ code: 2, stderr: expect.stringMatching(/password does not open/) });
    const restored = { ZKCRED_BACKUP: backup, ZKCRED_BACKUP_PASSPHRASE: "correct horse" };
    expect((await zkcred(["credentials", registry, "--json"], { rpcUrl, env: restored })).json).toMatchObject([
      { claims: zoe },
    ]);
  });

  it("asks for two credentials, and reads links, W3C documents and PowerShell's UTF-16", async () => {
    const { registry: library } = await ok(JOSE, "create", examplePath("names-only.schema.json"));
    await ok(JOSE, "issue", library, newFile(`holder,number,branch\n${ZOE_ADDRESS},0042,North\n`));
    const asked = await ok(
      undefined,
      ...["request", registry, "--audience", "desk", "--where", "country in DE,ES", "--packed"],
      ...["--and", library, "--reveal", "number,ethAddress"],
    );
    const shown = await ok(ZOE, "prove", `https://app.example/holder#${asked}`, "--packed");
    const exported = JSON.stringify(await ok(undefined, "export-presentation", shown));
    const verdict = await ok(undefined, "verify", asked, newFile(Buffer.from(`\uFEFF${exported}`, "utf16le")));
    expect(verdict.revealed).toEqual({ number: "0042", ethAddress: ZOE_ADDRESS });
  });

  it("revokes, replaces and lists, and does not undo either when a file is run again", async () => {
    expect(await ok(ISSUER, "revoke", registry, "1")).toMatchObject({ revoked: 1 });
    expect(await ok(ISSUER, "reissue", registry, "2", "--set", "fullName==1+1\u202E")).toMatchObject({ index: 3 });
    expect(await ok(ISSUER, "issue", registry, STUDENTS)).toMatchObject({ issued: 0, skipped: 3, transactions: [] });
    const list = await ok(ISSUER, "issued", registry);
    expect(list.map(({ status }) => status)).toEqual(["valid", "revoked", "revoked", "valid"]);
    expect(list[0]).toMatchObject({ index: 0, holder: ZOE_ADDRESS, claims: zoe });
    expect((await zkcred(["issued", registry], { key: ISSUER, rpcUrl })).stdout).toContain('fullName="=1+1\\u202e"');
    expect((await zkcred(["issued", registry, "--csv"], { key: ISSUER, rpcUrl })).stdout).toContain("'=1+1");
    expect(await run(undefined, "verify", request, presentation)).toMatchObject({ code: 1, json: { reason: "stale" } });
    expect(await run(JOSE, "prove", request)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/has been revoked/),
    });
  });
});
