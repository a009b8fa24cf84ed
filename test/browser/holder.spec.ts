import * as zk from "../../credentials-src/index.ts";
import { voteRequest } from "../../credentials-src/poll/index.ts";
import { zoe as zoeClaims } from "../support/world.ts";
import { expect, test } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const CLUB = { name: "Rowing club", claims: [{ name: "level", type: "text" }] };

const inHours = (hours) => new Date(Date.now() + hours * 3600_000).toISOString().replace(/\.\d+/, "");
const openRequest = (page, request) => page.goto(ui.requestPage(request));

test("says why a request cannot be answered, before any proving", async ({ profile, world }) => {
  const { issuer, zoe } = world.demo;
  const club = await world.registry(issuer, CLUB);
  const page = await profile();
  await ui.openUnlocked(page, ui.requestPage(await world.request(club)), "Zoë");
  await expect(ui.alert(page)).toContainText("You have no credential from this registry");

  await club.issue([{ holder: zoe.address, claims: { level: "novice" }, expires: "2020-01-31" }]);
  await ui.press(page, "Look again");
  await expect(ui.alert(page)).toContainText("Your credential has expired");

  await openRequest(page, await world.request(world.students, { where: ["credits >= 200", "country = DE"] }));
  await expect(ui.alert(page)).toHaveText("Your credential does not meet:Credits is at least 200");

  const request = await world.request(world.students);
  await zk.revoke(world.students, issuer.wallet, [0]);
  await openRequest(page, request);
  await expect(ui.alert(page)).toContainText("Your credential has been revoked");
  await openRequest(page, { ...request, chainId: 1 });
  await expect(ui.alert(page)).toContainText("Wrong chain");
  await openRequest(page, { ...request, deadline: "2021-01-01T00:00:00Z" });
  await expect(ui.alert(page)).toContainText("The request expired");
  const forged = await voteRequest(world.connection, world.samples.poll, { sender: issuer.address, option: 1 });
  await openRequest(page, forged);
  await expect(ui.alert(page)).toContainText("act in your name");
  expect(page.workers()).toEqual([]);

  await page.getByRole("link", { name: "Holder" }).click();
  await expect(page.getByRole("article")).toHaveText([/Rowing club.*Expired/, /Student ID.*Revoked/]);
  await expect(ui.button(page, "Present")).toHaveCount(0);
  await ui.paste(page, "Request", forged, "Open request");
  await expect(ui.alert(page)).toContainText("act in your name");
  await ui.paste(page, "Request", "hello", "Open request");
  await expect(ui.alert(page)).toContainText("The request is not valid");
  await expect(ui.field(page, "Request")).toHaveValue("hello");

  // The issuer knows every claim of José's, and has no credential to answer with.
  await ui.chooseAccount(page, "Demo issuer");
  await ui.unlock(page);
  await ui.paste(page, "Request", request, "Open request");
  await expect(ui.alert(page)).toContainText("You have no credential from this registry");
});

test(
  "on a chain with many registries, reads the holder's own until asked to search the others",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const { issuer, zoe } = world.demo;
    const page = await profile();
    await ui.openUnlocked(page, "holder/", "Zoë");
    await expect(page.getByRole("article")).toHaveCount(1);
    const clubs = [];
    while (clubs.length < 20) clubs.push(await world.registry(issuer, CLUB));
    await clubs[7].issue([{ holder: zoe.address, claims: { level: "novice" } }]);
    await ui.press(page, "Refresh");
    await ui.button(page, "Search 20 other registries").waitFor();
    await expect(page.getByRole("article")).toHaveCount(1);
    await ui.press(page, "Search 20 other registries");
    await expect(page.getByRole("article")).toHaveText([/novice/, /Zoë Example/]);
  },
);

test("remakes a presentation that a revocation made stale, and withdraws its own", async ({ profile, world }) => {
  const { issuer } = world.demo;
  const request = await world.request(world.students);
  const reasonFor = async (link) => (await zk.verify(world.connection, request, link)).reason;
  const page = await profile();
  await ui.openUnlocked(page, ui.requestPage(request), "Zoë");
  await ui.button(page, "Agree and prove").waitFor();
  await zk.revoke(world.students, issuer.wallet, [1]);
  const first = await ui.agree(page);
  expect(await reasonFor(first)).toBeNull();

  await zk.revoke(world.students, issuer.wallet, [2]);
  await expect(page.getByText("It was remade")).toBeVisible();
  expect([await reasonFor(first), await reasonFor(await ui.linkOf(page, "presentation"))]).toEqual(["stale", null]);

  await zk.revoke(world.students, issuer.wallet, [0]);
  await expect(ui.alert(page)).toContainText("has been revoked");
  await expect(ui.field(page, "Link to the presentation")).toHaveCount(0);
});

test("answers for two credentials with a set, a scope and a credential that ends early", async ({ profile, world }) => {
  const { issuer, zoe } = world.demo;
  const club = await world.registry(issuer, CLUB);
  const levels = ["novice", "captain", "retired"];
  await club.issue(levels.map((level) => ({ holder: zoe.address, claims: { level }, expires: inHours(5) })));
  const request = await zk.createRequest(world.connection, {
    audience: "Regatta",
    scope: "Entry 2027",
    validFor: 86_400,
    credentials: [
      { registry: world.samples.registry, where: ["country in DE,ES,FR", "credits = 180"] },
      { registry: club.address, reveal: ["level"], where: ["level != retired"] },
    ],
  });
  const page = await profile();
  await ui.openUnlocked(page, ui.requestPage(request), "Zoë");
  await expect(ui.group(page, "Can they recognise you again?")).toContainText(
    /Yes.*Entry 2027.*one person holds all 2/,
  );
  await expect(ui.group(page, "They will see").first()).toContainText("Credits180");
  await expect(ui.group(page, "Stays hidden").first()).not.toContainText("Credits");
  await expect(page.getByText("They will be able to tell that it ends soon.")).toBeVisible();
  await expect(page.getByRole("option")).toHaveText(["Entry 1: captain", "Entry 0: novice"]);
  await page.getByRole("combobox").selectOption("0");
  await expect(ui.group(page, "They will see").last()).toContainText("novice");

  const verdict = await zk.verify(world.connection, request, await ui.agree(page), { onchain: true });
  expect(verdict).toMatchObject({ valid: true, revealed: { level: "novice" } });
});

test(
  "survives a failed download, a dead worker and a damaged key cache, and can cancel",
  { tag: "@slow" },
  async ({ profile, world }) => {
    const page = await profile();
    const downloads = [];
    page.on("request", (request) => request.url().includes("/keys/") && downloads.push(request.url().split("/").pop()));
    const held = [];
    await page.route("**/*.zkey.gz", (route) => held.push(route));
    await ui.openUnlocked(page, ui.requestPage(await world.request(world.students)), "Zoë");
    await ui.press(page, "Agree and prove");
    await expect(page.getByText("Downloading the proving keys")).toBeVisible();
    await ui.press(page, "Cancel");
    await expect(page.getByRole("progressbar")).toHaveCount(0);

    await expect.poll(() => held.length).toBe(1);
    await page.route("**/*.zkey.gz", (route) => route.abort());
    await held[0].abort();
    await ui.press(page, "Agree and prove");
    await expect(ui.alert(page)).toContainText("small.zkey.gz could not be downloaded");
    await page.unrouteAll({ behavior: "ignoreErrors" });

    // The worker ends without an event when it is asked to prove, as when the browser runs out of memory.
    await page.evaluate(() => {
      const { postMessage } = Worker.prototype;
      Worker.prototype.postMessage = function (message) {
        if (message.call?.method !== "prove") return postMessage.call(this, message);
        Worker.prototype.postMessage = postMessage;
        this.terminate();
      };
    });
    await ui.press(page, "Agree and prove");
    await expect(ui.alert(page)).toContainText("The prover stopped");
    await ui.agree(page);
    expect(page.workers().length).toBeGreaterThan(0);

    await ui.press(page, "Lock");
    await expect.poll(() => page.workers().length).toBe(0);
    await expect(ui.field(page, "Link to the presentation")).toHaveCount(0);
    await page.evaluate(damageLargestCacheEntry);
    downloads.length = 0;
    await ui.unlock(page);
    expect((await zk.verifyUnasked(world.connection, await ui.agree(page))).valid).toBe(true);
    expect(downloads).toEqual(["small.zkey.gz"]);
  },
);

async function damageLargestCacheEntry() {
  const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const { name } = (await indexedDB.databases()).find((database) => database.name.endsWith("/cache"));
  const store = (await done(indexedDB.open(name))).transaction("entries", "readwrite").objectStore("entries");
  const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
  const largest = values.toSorted((a, b) => b.length - a.length)[0];
  largest[1000] ^= 1;
  await done(store.put(largest, keys[values.indexOf(largest)]));
}

test("presents unasked, by QR code and as W3C documents", { tag: "@slow" }, async ({ profile }) => {
  const [holder, verifier] = [await profile(), await profile()];
  await ui.openUnlocked(holder, "holder/", "Zoë");
  await ui.press(holder, "Present");
  await holder.getByText("Export as a W3C credential").click();
  await expect(holder.getByText("cannot check its type of proof")).toContainText("every claim");
  const credential = await ui.downloadBy(holder, "Export everything");
  expect(JSON.parse(credential).credentialSubject).toMatchObject(zoeClaims);

  await holder.getByRole("checkbox", { name: "Full name" }).check();
  await ui.addCondition(holder, "Credits", "is between", { From: "120", To: "240" });
  await ui.press(holder, "Continue");
  await expect(ui.group(holder, "Who it is for")).toContainText("replayable");
  await ui.agree(holder);
  await holder.getByRole("img", { name: "QR code of the presentation" }).waitFor();
  const screenshot = await holder.screenshot({ fullPage: true });
  const shown = /^Caution: replayable.*Credits is between 120 and 240.*Full nameZoë Example/;

  await verifier.goto("check/");
  await ui.upload(verifier, "File or picture", "screenshot.png", screenshot, "image/png");
  await expect(ui.result(verifier)).toContainText(shown);
  await verifier.getByText("Export as a W3C presentation").click();
  const presentation = await ui.downloadBy(verifier, "Export");
  expect(JSON.parse(presentation).type).toContain("VerifiablePresentation");

  await ui.upload(verifier, "File or picture", "empty.png", await verifier.screenshot(), "image/png");
  await expect(ui.alert(verifier)).toContainText("No QR code could be read");
  await expect(ui.result(verifier)).toHaveCount(0);

  await verifier.evaluate(pointCameraAt, [...screenshot]);
  await ui.press(verifier, "Scan");
  await expect(ui.result(verifier)).toContainText(shown);
  expect(await verifier.evaluate(() => window.cameraTrack.readyState)).toBe("ended");

  await ui.paste(verifier, "Presentation", presentation, "Check");
  await expect(ui.result(verifier)).toContainText(shown);
  await ui.paste(verifier, "Presentation", presentation.replace("Zoë Example", "Someone Else"), "Check");
  await expect(ui.verdict(verifier)).toHaveText("Rejected");
  await ui.paste(verifier, "Presentation", credential, "Check");
  await expect(ui.result(verifier)).toContainText(/^Caution: replayable.*000417/);
});

async function pointCameraAt(bytes) {
  const picture = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
  navigator.mediaDevices.getUserMedia = async () => {
    const canvas = Object.assign(document.createElement("canvas"), { width: picture.width, height: picture.height });
    setInterval(() => canvas.getContext("2d").drawImage(picture, 0, 0), 200);
    const stream = canvas.captureStream();
    [window.cameraTrack] = stream.getTracks();
    return stream;
  };
}
