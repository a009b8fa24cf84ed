/** The library in a stranger's page, bundled with no configuration: the gate and the page of docs/contracts.md. */
import { readFileSync } from "node:fs";
import { build } from "esbuild";
import * as zk from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { compileSolidity } from "../../toolchain/solc.ts";
import { deployContract } from "../contracts/support/contract.ts";
import { html } from "../support/host.ts";
import { zoe } from "../support/world.ts";
import { audit } from "./support/audit.ts";
import { expect, test } from "./support/fixtures.ts";
import { addPasskeys } from "./support/passkeys.ts";
import * as ui from "./support/steps.ts";

const blockOf = (language) =>
  new RegExp(`\`\`\`${language}\\n(.*?)\`\`\``, "s").exec(readFileSync(packagePath("docs/contracts.md"), "utf8"))[1];

test("a passkey holder passes a gate from its own page, and no other page can use her answer", async ({
  profile,
  host,
  world,
  site,
}) => {
  const source = blockOf("solidity").replaceAll("zk-credentials-db/contracts", packagePath("contracts"));
  const { Discount } = compileSolidity({ "Example.sol": source }, { settings: "verifiers" });
  const [shop, evil] = [await host(), await host()];
  const warnings = [];
  async function deployGate(asker) {
    const asked = { scope: "discount", reveal: ["country"], where: ["born at least 18 years old"], ...asker };
    const onWarning = (warning) => warnings.push(warning);
    const policy = await zk.toPolicy(world.connection, await world.request(world.students, asked), { onWarning });
    return deployContract(world, Discount, policy);
  }
  const [gate, unnamed] = [await deployGate({ audience: undefined, origin: shop.origin }), await deployGate()];
  expect(warnings[0]).toMatch(/keeps the condition born <= \d{4}-\d\d-\d\d for good.*never admitted/);

  const customer = zk.randomIdentity().address;
  const given = `const rpcUrl = "${world.rpcUrl}", app = "${site.replace("127.0.0.1", "localhost")}", customer = "${customer}";
    const gate = location.hash.slice(1), sendClaim = window.sendClaim;
    addEventListener("unhandledrejection", (event) => (event.preventDefault(), document.body.append(event.reason.message)));`;
  const contents = blockOf("js")
    .replace('"zk-credentials-db"', '"./credentials-src/index.ts"')
    .replace("\n\n", `\n${given}\n`);
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: packagePath() },
    bundle: true,
    write: false,
    format: "esm",
  });
  shop.handle = evil.handle = ({ url }) =>
    url.endsWith(".js")
      ? new Response(outputFiles[0].text, { headers: { "Content-Type": "text/javascript" } })
      : html('<button>Claim</button><script type="module" src="/app.js"></script>');

  const page = await profile({ passkeys: {}, origins: [shop.origin, evil.origin] });
  const courier = await world.person("courier");
  await page.exposeFunction(
    "sendClaim",
    async (presentation) => void (await gate.send(courier, "claim", presentation, customer)),
  );
  async function ask({ origin }, address) {
    await page.goto("about:blank");
    await page.goto(`${origin}/#${address}`);
    await page.waitForFunction(() => document.querySelector("button").onclick);
    return ui.openPopup(page, "Claim");
  }

  const popup = await ask(shop, gate.address);
  await expect(ui.group(popup, "Who asks")).toContainText(
    new RegExp(`${shop.origin} checked.*${gate.address}.*${customer}.*only once`),
  );
  await expect(ui.group(popup, "Who asks")).not.toContainText("any site can ask");
  // Chromium's authenticator belongs to one window, so her passkey is made in this one.
  await addPasskeys(popup);
  const { issuer } = world.demo;
  const { links } = await zk.applyRoster(world.students, issuer.wallet, issuer.identity, [
    { key: "9", claims: { ...zoe, studentId: "9", fullName: "Nia Newcomer", born: "2001-09-09" } },
  ]);
  const request = popup.url();
  await popup.goto(`${page.site}/redeem/#${links[0].code}`);
  for (const name of ["Get my credential", "No, make a passkey"]) await ui.press(popup, name);
  await popup.getByText("It is yours.").waitFor();
  await popup.goto(request);
  await ui.unlock(popup);
  await expect(ui.group(popup, "Can they recognise you again?")).toContainText("Yours is the newest credential");
  await audit(popup, "gate-consent");
  await ui.press(popup, "Agree and send");
  await expect.poll(() => gate.read("percentOff", customer), { timeout: 60_000 }).toBe(20n);

  await ask(evil, gate.address);
  await expect(page.locator("body")).toContainText("takes answers only from");
  // A thief's page leaves that check out, and names itself or the gate's site.
  for (const [origin, refusal] of [
    [evil.origin, "takes answers only from"],
    [shop.origin, "no page of that site opened"],
  ]) {
    await page.evaluate(
      (link) => {
        addEventListener("message", ({ source, data }) => source.postMessage(data, "*"));
        document.querySelector("button").onclick = () => window.open(link);
      },
      request.replace(encodeURIComponent(shop.origin), encodeURIComponent(origin)),
    );
    await expect(ui.alert(await ui.openPopup(page, "Claim"))).toContainText(refusal);
  }
  await expect(ui.alert(await ask(evil, world.samples.poll))).toContainText("could cast your vote");
  const warned = await ask(evil, unnamed.address);
  await expect(ui.group(warned, "Who asks")).toContainText("any site can ask in its name");
  await audit(warned, "gate-unnamed");
});
