/** Enrolling by e-mail with the real circuit, and sending through a relay. */
import { readFileSync } from "node:fs";
import { parseEther } from "viem";
import * as email from "../../credentials-src/email/public.ts";
import * as zk from "../../credentials-src/index.ts";
import { bundleFromFolder } from "../../credentials-src/node/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { createPoll, readPoll } from "../../credentials-src/poll/index.ts";
import { loadWitnessGenerator } from "../../prover/witness-generator.ts";
import { readBundleFile } from "../../credentials-src/keys/index.ts";
import { sampleInput } from "../../toolchain/keys/sample-input.ts";
import { EMAIL } from "../../toolchain/keys/specs.ts";
import { startRelay } from "../../toolchain/relay/relay.ts";
import { newFile, zkcred } from "../support/cli.ts";
import { realEmailKeys } from "../support/email-keys.ts";
import { DOMAIN, newDkimKey, signMail, writeMail } from "../support/mail.ts";
import { audit } from "./support/audit.ts";
import { expect, hostSite, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const MINUTES = 60_000;

test("a site with no keys for e-mail does not offer it", async ({ profile, world }) => {
  const page = await profile();
  await ui.openUnlocked(page, "issuer/", "Demo issuer");
  await ui.heading(page, "Your registries").waitFor();
  await expect(page.getByRole("main")).not.toContainText("e-mail domain");
  await page.goto(`email/?registry=${world.samples.registry}`);
  await expect(page.getByRole("main")).toContainText("does not offer credentials from e-mail");
});

test.describe("with the real keys", { tag: "@slow" }, () => {
  test.describe.configure({ mode: "default", timeout: 20 * MINUTES });
  let folder, keys;
  test.beforeAll(async () => {
    test.setTimeout(30 * MINUTES);
    keys = await bundleFromFolder((folder = await realEmailKeys()));
  });

  test("a passkey holder with no funds enrols through the relay, answers a request and votes", async ({
    profile,
    world,
  }) => {
    const { connection, demo } = world;
    const dkim = newDkimKey("mail");
    const terms = { domain: DOMAIN, dkim: [dkim], keys };
    const registry = await email.createEmailRegistry(connection, demo.issuer.wallet, demo.issuer.identity, terms);
    const credentials = [{ registry: registry.address }];
    const poll = await createPoll(connection, demo.issuer.wallet, {
      question: "?",
      options: ["Yes", "No"],
      credentials,
    });
    const limits = { contracts: [registry.address, poll], budget: parseEther("1"), rate: 10, port: 0 };
    const relay = await startRelay(connection, (await world.person("relay")).wallet, limits);
    const site = await hostSite(world, { basePath: "/app", emailKeysFolder: folder, relay: relay.url });
    const page = await profile({ site: site.url, passkeys: {}, origins: [relay.url] });
    const sent = [];
    page.context().on("request", (request) => sent.push(`${request.url()} ${request.postData()}`));

    await page.goto(ui.registryPage(registry));
    await page.getByRole("link", { name: "Get it by e-mail" }).click();
    await ui.press(page, /^Make a passkey/);
    const subject = await page.getByText(/^ZKCRED/).textContent();
    await audit(page, "email-start");
    const unsigned = writeMail(subject, { From: `=?UTF-8?Q?Zo=C3=AB?=\r\n <zoe.example@Example.EDU>` });
    await ui.upload(page, "Choose the saved mail", "sent.eml", unsigned);
    await expect(ui.alert(page)).toContainText("Sent folder");
    for (const title of ["In Gmail", "In Outlook", "In Apple Mail", "Paste it instead"])
      await page.getByText(title).click();
    await audit(page, "email-refused");
    const mail = await signMail(unsigned, dkim);
    await ui.upload(page, "Choose the saved mail", "mail.eml", mail.replaceAll("\r\n", "\n"));
    await expect(page.getByRole("main")).toContainText(/a download of \d{3} MB/);
    await audit(page, "email-checked");
    expect(sent.filter((line) => line.includes("enrol-by-email"))).toEqual([]);

    await ui.press(page, "Download and prove");
    await page.getByText("Downloading the proving keys").waitFor();
    await ui.press(page, "Cancel");
    await expect.poll(() => page.workers().length).toBe(0);
    await ui.press(page, "Download and prove");
    await page.getByRole("progressbar").waitFor();
    await ui.button(page, "Get my credential").waitFor({ timeout: 15 * MINUTES });
    await audit(page, "email-proved");
    await ui.press(page, "Pay from my own account");
    await expect(page.getByRole("main")).toContainText("Everyone can see which account pays");
    await ui.press(page, "Get my credential");
    await expect(page.getByRole("main")).toContainText(/This account has no funds, and needs about [\d.]+ ETH/);
    await audit(page, "email-own-account");
    await ui.press(page, "Use the relay");
    await ui.press(page, "Get my credential");
    await expect(page.getByRole("article")).toContainText(DOMAIN);
    await audit(page, "email-done");
    const signature = /b=([\w+/]{20})[^;]*?\r\nFrom/.exec(mail)[1];
    for (const secret of ["zoe.example", subject, signature]) {
      const forms = [secret, Buffer.from(secret).toString("hex")];
      expect(sent.filter((line) => forms.some((form) => line.includes(form)))).toEqual([]);
    }

    const verifier = await profile({ site: site.url });
    await page.goto(
      (await ui.ask(verifier, registry.address, { reveal: ["Domain"] })).replace("127.0.0.1", "localhost"),
    );
    await ui.press(page, /^Unlock/);
    await verifier.goto((await ui.agree(page)).replace("localhost", "127.0.0.1"));
    await expect(ui.verdict(verifier)).toHaveText("Valid");
    await expect(ui.result(verifier)).toContainText(/Anyone who can send mail from “example.edu”.*can hold several/);
    await audit(verifier, "email-verdict");

    await page.goto(`poll/?address=${poll}`);
    await ui.press(page, "Vote");
    await ui.press(page, /^Unlock/);
    await page.getByRole("radio", { name: "No", exact: true }).check();
    await audit(page, "relay-vote");
    for (const name of ["Continue", "Agree and prove my vote"]) await ui.press(page, name);
    await ui.button(page, "Send vote").waitFor();
    await audit(page, "relay-send-vote");
    await ui.press(page, "Send vote");
    await page.getByText("Your vote was counted").waitFor();
    expect((await readPoll(connection, poll)).options.map(({ votes }) => votes)).toEqual([0, 1]);
    await Promise.all([site.close(), relay.close()]);
  });

  test("an owner sets a registry up in the page, and a holder enrols with the command", async ({ profile, world }) => {
    const site = await hostSite(world, { emailKeysFolder: folder });
    const page = await profile({ site: site.url });
    const [old, next] = ["old", "next"].map((selector) => newDkimKey(selector, { bits: 1024 }));
    const fieldsOf = ({ selector, record }) => ({ "The key's selector": selector, "The key's DNS record": record });
    await ui.openUnlocked(page, "issuer/", "Demo issuer");
    await page.getByText("Set one up").click();
    await ui.upload(
      page,
      "Choose the saved mail",
      "sample.eml",
      await signMail(writeMail("Hi"), old, { domain: "provider.example" }),
    );
    await expect(ui.alert(page)).toContainText("signed by another domain");
    await audit(page, "email-sample");
    await ui.upload(page, "Choose the saved mail", "sample.eml", await signMail(writeMail("Hi"), old));
    await expect(ui.field(page, "The key's selector")).toHaveValue("old");
    await ui.paste(page, "The key's DNS record", next.record, "Create e-mail registry");
    await expect(ui.alert(page)).toContainText("The sample does not match");
    await ui.fillIn(page, fieldsOf(old));
    await page.getByLabel("One credential at a time").check();
    await audit(page, "email-set-up");
    await ui.press(page, "Create e-mail registry");
    await page.getByText("Pin another key").click();
    await ui.fillIn(page, { "The key's selector": `Old._domainkey.${DOMAIN}` });
    await expect(page.getByLabel("Retire this selector's earlier key.")).toBeChecked();
    await expect(page.locator("code", { hasText: "nslookup" })).toHaveText(
      `nslookup -type=TXT old._domainkey.${DOMAIN}`,
    );
    await ui.fillIn(page, fieldsOf(next));
    await ui.press(page, "Pin key");
    await ui.button(page, "Retire next").waitFor();
    await ui.press(page, "Retire old");
    await page.getByText(/^Retired/).waitFor();
    await ui.paste(page, "Days that a credential lasts", "30", "Change");
    await page.getByText("New ones last 30 days").waitFor();
    await expect(page.getByRole("main")).toContainText("One at a time for each address");
    await audit(page, "email-owner");

    const registry = new URL(page.url()).searchParams.get("address");
    const settings = { key: world.demo.jose.key, rpcUrl: world.rpcUrl, env: { ZKCRED_EMAIL_KEYS: folder } };
    const run = (...args) => zkcred(["email", ...args, "--json"], settings);
    const { subject } = (await run("code", registry)).json;
    // The longest headers, under the shortest key.
    const sign = (length, key) =>
      signMail(writeMail(`=?UTF-8?B?${btoa(subject)}?=`, { To: "x".repeat(length), "Message-ID": "<1@a>" }), key, {
        canonicalization: "simple/simple",
      });
    const tooLong = await run("enrol", registry, newFile(await sign(1000, next)));
    const length = 1000 - (/too long: (\d+)/.exec(tooLong.stderr)[1] - 1024);
    expect(await run("enrol", registry, newFile(await sign(10, old)))).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/retired/),
    });
    const file = newFile(await sign(length, next));
    expect(await run("enrol", registry, file)).toMatchObject({ code: 0, json: { index: 0 } });
    expect(await run("enrol", registry, file)).toMatchObject({ code: 1 });
    const found = await zk.findCredentials(await zk.openRegistry(world.connection, registry), world.demo.jose.identity);
    expect(found.credentials).toMatchObject([{ claims: { domain: DOMAIN }, status: "valid" }]);
    await site.close();
  });

  test("the circuit is the one that keys of format 2 are for", () => {
    const { manifest } = JSON.parse(readFileSync(packagePath("test/fixtures/format-2/email.json"), "utf8"));
    expect(keys.manifest.enrolment[0].r1csHash).toBe(manifest.enrolment[0].r1csHash);
  });

  test("the circuit refuses headers that the key did not sign, and bytes past the signed length", async () => {
    const { files } = keys.manifest.enrolment[0];
    const wasm = await readBundleFile(keys, files.witnessProgram);
    const imports = { runtime: new Proxy({}, { get: () => () => {} }) };
    const { instance } = await WebAssembly.instantiate(wasm, imports);
    const generator = await loadWitnessGenerator(wasm, instance.exports.getWitnessSize());
    const input = sampleInput(EMAIL);
    const end = input.headers.indexOf("0");
    await generator.calculate(input);
    for (const change of [
      { headers: input.headers.with(end, "65") },
      { headers: input.headers.with(end + 100, "65") },
      { signature: sampleInput(EMAIL).signature },
      { modulus: sampleInput(EMAIL).modulus },
    ]) {
      await expect(generator.calculate({ ...input, ...change })).rejects.toMatchObject({ code: "UNSATISFIED" });
    }
  });
});
