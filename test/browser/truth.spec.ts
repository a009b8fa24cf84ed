/** What the pages tell a person is what was asked, disclosed, proved or sent. */
import { pad } from "viem";
import { transact } from "../../credentials-src/chain/transaction.ts";
import { factoryAbi } from "../../credentials-src/generated/abi.ts";
import * as zk from "../../credentials-src/index.ts";
import { fileStore } from "../../credentials-src/node/index.ts";
import { toVerifiableCredential } from "../../credentials-src/standards/index.ts";
import { newFile } from "../support/cli.ts";
import { audit } from "./support/audit.ts";
import { expect, hostSite, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const RESIDENT = {
  name: "Resident",
  claims: [
    { name: "country", type: "text" },
    { name: "region", type: "text", values: ["North", "South", "New York"] },
    { name: "credits", type: "integer" },
    { name: "born", type: "date" },
    { name: "wallet", type: "address", fromHolder: true },
  ],
};
const CLAIMS = { country: "RU", region: "New York", credits: "120", born: "2003-04-25" };

async function residents(world) {
  const registry = await world.registry(world.demo.issuer, RESIDENT);
  await registry.issue([{ holder: world.demo.zoe.address, claims: CLAIMS }]);
  return registry;
}

test("a request means what was typed, and consent says what its conditions give away", async ({ profile, world }) => {
  const registry = await residents(world);
  // At any moment, one of these two has another date than UTC.
  const timezoneId = new Date().getUTCHours() < 11 ? "Pacific/Pago_Pago" : "Pacific/Kiritimati";
  const page = await profile({ timezoneId });
  await page.goto(`verifier/?registry=${registry.address}`);
  await ui.field(page, "Your name").fill("The Campus Bar");
  await page.getByRole("checkbox", { name: "Wallet" }).check();
  await ui.addCondition(page, "Country", "is none of", { Values: "DE BY" });
  await ui.press(page, "Create request");
  await expect(ui.alert(page)).toContainText("looks like several values");
  await ui.field(page, "Values").fill("(“DE”, North Korea)");
  await ui.addCondition(page, "Region", "is none of", {});
  for (const region of ["North", "South"]) await page.getByRole("checkbox", { name: region }).check();
  await ui.addCondition(page, "Credits", "is between", { From: "119", To: "121" });
  await ui.addCondition(page, "Born", "age is at least", { Years: "18" });
  await audit(page, "request-with-lists");
  await ui.press(page, "Create request");
  await expect(page.getByText('"North Korea" is read as one value')).toBeVisible();
  await expect(page.getByText("so at least 18 years ago")).toBeVisible();

  const link = await ui.linkOf(page, "request");
  const [country, region, , born] = zk.parseRequest(link).credentials[0].where;
  expect([country.values, region.values]).toEqual([
    ["DE", "North Korea"],
    ["North", "South"],
  ]);
  expect(born).toEqual(zk.ageCondition("born", 18, Date.now() / 1000, timezoneId));
  expect(born).not.toEqual(zk.ageCondition("born", 18, Date.now() / 1000, "UTC"));

  await ui.openUnlocked(page, link, "Zoë");
  await expect(ui.group(page, "They will see")).toContainText(/RegionNew York.*exactly: Region/);
  await expect(ui.group(page, "They will only learn that")).toContainText("leaves 3 values for Credits");
  await expect(ui.group(page, "Stays hidden")).not.toContainText(/Region|address/);
  await expect(ui.group(page, "Can they recognise you again?")).toContainText("Yes. They see an address (Wallet)");
  await audit(page, "consent-exact");
});

test(
  "a verdict shows what was proved and who checked it, and its record can be kept",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const [registry, { zoe }] = [await residents(world), world.demo];
    const where = [
      { claim: "country", op: "!=", value: "RU\u200D" },
      { claim: "country", op: "not in", values: ["BY”, “RU", "RУ"] },
    ];
    const request = await world.request(registry, { where, scope: "welcome drink", onWarning() {} });
    const presentation = await world.present(zoe, request);
    async function checkWithRequest(page) {
      await page.getByText("Did you make the request somewhere else?").click();
      await ui.paste(page, "Your request", request, "Check against it");
    }

    const page = await profile();
    await page.goto(ui.checkPage(presentation));
    await expect(ui.result(page)).toContainText("Ruling out values of Country shows nothing");
    await expect(ui.result(page)).not.toContainText(/Proved to be true|Country is/);
    await audit(page, "verdict-inconclusive");
    await checkWithRequest(page);
    await expect(ui.result(page).getByRole("listitem")).toHaveText([
      "Country is not “RU[U+200D]”",
      "Country is none of “BY[U+201D], [U+201C]RU”, “R[U+0423]”",
    ]);
    await expect(page.getByText(/remembers who has been accepted: 1 answer since/)).toBeVisible();
    await audit(page, "verdict-marked");
    const record = await ui.downloadBy(page, "Save the record");
    expect(
      (await zk.verify(world.connection, request, presentation, { store: fileStore(newFile(record)) })).valid,
    ).toBe(false);

    // A browser that has erased its storage takes the holder for new, until the record is loaded.
    const erased = await profile();
    const conditions = [["Credits", "is at least", { Value: "1" }]];
    const next = await ui.ask(erased, registry.address, {
      audience: request.audience,
      scope: request.scope,
      conditions,
    });
    await expect(erased.getByText(/accepted: nobody so far/)).toBeVisible();
    await ui.upload(erased, "Load a record", "accepted.jsonl", record);
    await expect(erased.getByText(/accepted: 1 answer/)).toBeVisible();
    await ui.paste(erased, "Presentation", await world.present(zoe, next), "Check");
    await expect(ui.result(erased)).toContainText("already been accepted under this pseudonym");

    await ui.paste(page, "Presentation", await toVerifiableCredential(registry, zoe.identity, 0), "Check");
    await expect(ui.result(page)).toContainText(/In this page[^]*No contract can check one/);
    await expect(ui.button(page, "Check through the contract")).toHaveCount(0);
  },
);

test(
  "an issuer lists a claim's values, is warned before sending, and can cancel each wait",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const { issuer, zoe } = world.demo;
    const page = await profile({ person: issuer });
    await ui.openUnlocked(page, "issuer/");
    await ui.fillIn(page, { "Name of the credential": "Club", Name: "level" });
    await page.getByLabel("From a list").check();
    await ui.field(page, "Allowed values").fill("Gold\nSilver\n");
    await audit(page, "schema-with-list");

    page.wallet.refuses = (method) => method === "eth_sendTransaction" && new Promise(() => {});
    await ui.press(page, "Create registry");
    await ui.press(page, "Cancel");
    await expect(page.getByText("If your wallet still asks, decline it there")).toBeVisible();
    page.wallet.refuses = () => false;
    await ui.press(page, "Create registry");

    async function fill(level) {
      await ui.field(page, "Holder's card").fill(zoe.address);
      await ui.field(page, "Level").selectOption(level);
      await ui.press(page, "Issue credential");
    }
    await ui.openTab(page, "Issue one");
    await world.rpc("evm_setAutomine", false);
    try {
      await fill("Silver");
      await expect(page.getByText(/^Transaction 0x\w{64}$/)).toBeVisible();
      await ui.press(page, "Cancel");
      await expect(page.getByText("it has been sent, and may still take effect")).toBeVisible();
    } finally {
      await world.rpc("evm_setAutomine", true);
      await world.rpc("evm_mine");
    }
    await fill("Gold");
    await expect(ui.alert(page)).toContainText("already has another credential (entry 0)");
    expect(page.wallet.transactions).toHaveLength(2);
    await audit(page, "issue-warning");
    await ui.press(page, "Issue it anyway");
    await expect(page.getByText("Issued. The holder will find it")).toBeVisible();

    await ui.openTab(page, "Issue from a file");
    await ui.upload(
      page,
      "Choose a spreadsheet",
      "list.csv",
      `holder,level,Bis\n${zoe.address},Gold,2099-01-31\n${zoe.address},Silver,\n`,
    );
    await expect(page.getByText(/Rows 2, 3: These have the same holder/)).toBeVisible();
    await expect(page.getByText(/never expire, though the column "Bis"/)).toBeVisible();
    await audit(page, "table-warnings");
  },
);

test("a wallet is given an open node for the chain, and its failure to add it is no refusal", async ({
  profile,
  world,
}) => {
  const walletRpcUrl = "https://open-node.example";
  const site = await hostSite(world, { chain: { id: 31337, rpcUrl: world.rpcUrl, walletRpcUrl } });
  for (const [url, isAdded] of [
    [undefined, false],
    [site.url, true],
  ]) {
    const page = await profile({ person: world.demo.zoe, chainId: 1, site: url });
    page.wallet.reaches = (rpcUrl) => rpcUrl === walletRpcUrl;
    await page.goto("./");
    await ui.chooseAccount(page);
    await ui.press(page, "Switch network");
    if (isAdded) await expect(page.getByText("on the wrong network")).toHaveCount(0);
    else await expect(ui.alert(page)).toContainText(/Could not fetch chain ID.*Add that network.*chain id 31337/);
  }
  await site.close();
});

test("a stranger's registry breaks no holder's list", async ({ profile, world }) => {
  const { factory } = world.connection.deployments[0].contracts;
  const deep = `{"name":"a","claims":[{"name":"b","type":${"[".repeat(12_000)}${"]".repeat(12_000)}}]}`;
  const args = [deep, 4, pad("0x01"), pad("0x01", { size: 16 })];
  await transact(world.connection, world.demo.jose.wallet, {
    address: factory,
    abi: factoryAbi,
    functionName: "create",
    args,
  });
  const page = await profile();
  await ui.openUnlocked(page, "holder/", "Zoë");
  await expect(page.getByText("1 other registry could not be read")).toBeVisible();
  await expect(page.getByRole("article")).toHaveText([/Zoë Example/]);
});
