/** Asking from a website: the example site, and sites of the tests' own. */
import { createOpenid4vpAuthorizationRequest, parseOpenid4vpAuthorizationResponse } from "@openid4vc/openid4vp";
import { setGlobalConfig } from "@openid4vc/utils";
import { build } from "esbuild";
import * as zk from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { answerInToken, readAuthorizationRequest } from "../../credentials-src/standards/index.ts";
import { createSite } from "../../examples/website/site.ts";
import { html } from "../support/host.ts";
import { newVisitor } from "../support/visitor.ts";
import { audit, PHONE } from "./support/audit.ts";
import { expect, test as base } from "./support/fixtures.ts";
import * as ui from "./support/steps.ts";

const TOUCH = { viewport: PHONE, hasTouch: true, isMobile: true };
const status = (page) => page.locator("zkcred-button").getByRole("status");

const test = base.extend({
  /** The example website. `before` may delay or change a request to it, and `calls` has the body of each POST. */
  async shop({ host, world, site }, use) {
    const shop = Object.assign(await host(), { calls: [], before: () => {}, headers: {} });
    const accepted = async () => [{ registry: world.samples.registry, born: "born" }];
    const handle = createSite({ connection: world.connection, origin: shop.origin, app: site, accepted });
    shop.handle = async (request) => {
      if (request.method === "POST") await shop.before(shop.calls[shop.calls.push(await request.clone().text()) - 1]);
      const response = await handle(request);
      for (const pair of Object.entries(shop.headers)) response.headers.set(...pair);
      return response;
    };
    await use(shop);
  },

  async visit({ profile, shop }, use) {
    await use(async (path, { origins = [], ...options } = {}) => {
      const page = await profile({ origins: [shop.origin, ...origins], ...options });
      if (path) await page.goto(shop.origin + path);
      return page;
    });
  },
});

/** Revokes someone else's credential just before the site first sees an answer. */
function revokeUnderway(shop, { students, demo }) {
  shop.before = async (body) => {
    if (!body.includes("zkanswer")) return;
    shop.before = () => {};
    await zk.revoke(students, demo.issuer.wallet, [2]);
  };
}

test(
  "signs in by popup, twice under one pseudonym, through a revocation",
  { tag: "@firefox" },
  async ({ visit, shop, world }) => {
    const page = await visit("/members");
    async function signIn(look = () => {}) {
      const popup = await ui.openPopup(page, "Sign in with a credential");
      await expect(ui.group(popup, "Who asks")).toContainText(`${shop.origin} checked`);
      await expect(ui.group(popup, "What they ask for")).toContainText("Student ID");
      await ui.unlockAs(popup, "Zoë");
      await look(popup);
      await ui.press(popup, "Agree and send");
      await expect(ui.heading(page, "You are signed in")).toBeVisible();
      await expect.poll(() => popup.isClosed()).toBe(true);
      return page.locator("code").textContent();
    }

    const pseudonym = await signIn((popup) =>
      expect(ui.group(popup, "Can they recognise you again?")).toContainText(/Yes.*this website/),
    );
    await page.goto(`${shop.origin}/bar`);
    await expect(ui.button(page, "Prove that I am 18")).toBeVisible();
    await page.goto(`${shop.origin}/members`);
    await ui.press(page, "Sign out");
    revokeUnderway(shop, world);
    expect(await signIn()).toBe(pseudonym);
    expect(shop.calls.filter((body) => body.includes("zkanswer"))).toHaveLength(3);
  },
);

test("checks an age by redirect on a phone, and asks again after a stale proof", async ({ visit, shop, world }) => {
  const page = await visit("/bar?table=4#menu", TOUCH);
  await ui.button(page, "Use another device").waitFor();
  await audit(page, "website");
  await ui.press(page, "Prove that I am 18");
  await ui.press(page.getByRole("main"), /^Zoë/);
  expect(new URL(page.url()).searchParams.get("client_id")).toContain(`redirect_uri:${shop.origin}/api/adult?`);
  await expect(ui.group(page, "What they ask for")).toContainText(/Student ID.*at least 18 years ago/);
  await audit(page, "website-request");
  await ui.unlock(page);
  await ui.button(page, "Agree and send").waitFor();
  await audit(page, "website-consent");
  revokeUnderway(shop, world);
  await ui.press(page, "Agree and send");
  await expect(status(page)).toContainText("Please try once more");
  await expect(page).toHaveURL(`${shop.origin}/bar?table=4#menu`);

  await ui.press(page, "Prove that I am 18");
  await ui.unlock(page);
  await ui.press(page, "Agree and send");
  await expect(ui.heading(page, "Tonight at the bar")).toBeVisible();
});

for (const [hindrance, prepare] of [
  ["popups are blocked", (page) => page.addInitScript(() => (window.open = () => null))],
  ["the site cuts popups off", (_page, shop) => (shop.headers = { "Cross-Origin-Opener-Policy": "same-origin" })],
]) {
  test(`redirects when ${hindrance}`, { tag: ["@slow", "@firefox"] }, async ({ visit, shop }) => {
    const page = await visit();
    await prepare(page, shop);
    await page.goto(`${shop.origin}/bar`);
    await ui.press(page, "Prove that I am 18");
    await ui.unlockAs(page, "Zoë");
    await ui.press(page, "Agree and send");
    await expect(ui.heading(page, "Tonight at the bar")).toBeVisible();
  });
}

test("takes an answer from another device, with its code", { tag: "@firefox" }, async ({ visit, shop, world }) => {
  const [page, phone] = [await visit("/bar"), await visit(undefined, { viewport: PHONE })];
  await ui.press(page, "Use another device");
  await phone.goto(await ui.scan(page.getByRole("img", { name: "QR code that opens the request" })));
  await audit(page, "website-qr");
  await expect(ui.group(phone, "Who asks")).toContainText("only if you opened it yourself");
  await ui.unlockAs(phone, "Zoë");
  revokeUnderway(shop, world);
  await ui.press(phone, "Agree and send");
  const code = await phone.locator(".code").textContent();
  await audit(phone, "website-code");

  await ui.paste(page, "Enter the code that your phone shows", "1", "Confirm");
  await expect(page.getByRole("alert")).toContainText("not the code");
  await audit(page, "website-confirm");
  await ui.paste(page, "Enter the code that your phone shows", code, "Confirm");
  await expect(ui.heading(page, "Tonight at the bar")).toBeVisible();
  await phone.goto(`${shop.origin}/bar`);
  await expect(ui.button(phone, "Prove that I am 18")).toBeVisible();
});

test(
  "a site cannot tell declining, closing, too young and no credential apart",
  { tag: "@slow" },
  async ({ visit, shop }) => {
    const page = await visit("/bar");
    await page.evaluate(() => {
      window.heard = [];
      addEventListener("message", ({ data }) => window.heard.push(data));
      addEventListener("declined", ({ detail }) => window.heard.push(detail));
    });
    const heard = () => page.evaluate(() => window.heard.splice(0));
    const HOLDERS = {
      Zoë: "Check what you share",
      "Test O'Person": "You cannot answer this request",
      "Spare account": "You cannot answer this request",
    };
    async function decline(app, name) {
      await ui.unlockAs(app, name);
      await ui.heading(app, HOLDERS[name]).waitFor();
      // A popup may have closed itself before the click is reported as done.
      await ui.press(app, "Decline").catch((error) => expect(error.message).toContain("has been closed"));
    }

    for (const name of Object.keys(HOLDERS)) {
      await decline(await ui.openPopup(page, "Prove that I am 18"), name);
      await expect(status(page)).toHaveText("Nothing was shared.");
      expect(await heard()).toEqual([{ type: "zkcred/hello" }, { type: "zkcred/declined" }, { status: "declined" }]);
    }
    const popup = await ui.openPopup(page, "Prove that I am 18");
    await ui.group(popup, "Who asks").waitFor();
    await popup.close();
    await expect(status(page)).toHaveText("Nothing was shared.");
    expect(await heard()).toEqual([{ type: "zkcred/hello" }, { status: "declined" }]);

    for (const name of ["Zoë", "Test O'Person"]) {
      const phone = await visit("/bar", TOUCH);
      const returns = [];
      phone.on("framenavigated", (frame) => frame.url().includes("#") && returns.push(new URL(frame.url()).hash));
      await ui.press(phone, "Prove that I am 18");
      await decline(phone, name);
      await expect(status(phone)).toHaveText("Nothing was shared.");
      expect(returns).toEqual([expect.stringMatching(/^#error=access_denied&state=\w+$/)]);

      const other = await visit();
      await ui.press(page, "Use another device");
      await other.goto(await ui.scan(page.getByRole("img")));
      await decline(other, name);
      await expect(ui.heading(other, "Nothing was shared")).toBeVisible();
      await expect(page.getByRole("dialog")).toContainText("A phone has declined");
      await ui.press(page, "Cancel");
      expect(shop.calls.findLast((body) => !body.startsWith("{"))).toMatch(/^error=access_denied&state=\w+$/);
    }
  },
);

test(
  "a third origin gets no answer: not by passing a request on, framing the app or posting as the site",
  { tag: "@slow" },
  async ({ visit, shop, host, site }) => {
    const evil = await host(() => html('<button onclick="window.opened = window.open(window.link)">Open</button>'));
    const page = await visit(undefined, { origins: [evil.origin] });
    // Its own session at the site gives it requests to pass on.
    const session = newVisitor((request) => shop.handle(request), `${shop.origin}/api/member`);
    const [forPopup, forRedirect] = [await session.ask("popup"), await session.ask("redirect", `${shop.origin}/out`)];
    // The site has an open redirect, which the third site names as the page to return to.
    const { handle } = shop;
    shop.handle = (request) => (request.url.endsWith("/out") ? Response.redirect(evil.origin) : handle(request));
    async function openFromEvil(link) {
      await page.goto(evil.origin);
      await page.evaluate((given) => {
        Object.assign(window, { link: given, heard: [] });
        addEventListener("message", ({ data }) => window.heard.push(data));
        setInterval(() => window.opened?.postMessage({ type: "zkcred/hello" }, "*"), 100);
      }, link);
      return ui.openPopup(page, "Open");
    }

    const popup = await openFromEvil(forPopup.link);
    await expect(ui.alert(popup)).toContainText("no page of that site opened this window");
    await expect(ui.button(popup, /Zoë|Unlock|Agree/)).toHaveCount(0);
    await page.evaluate(
      (src) => document.body.append(Object.assign(document.createElement("iframe"), { src })),
      forPopup.link,
    );
    await expect.poll(() => page.frames()[1]?.url()).toMatch(/^chrome-error:/);
    expect(await page.evaluate(() => window.heard)).toEqual([]);

    // By redirect the holder can be brought to agree, but the answer lands at the site, in a browser that did not ask.
    const tab = await openFromEvil(forRedirect.link);
    await expect(ui.group(tab, "Who asks")).toContainText(shop.origin);
    await ui.unlockAs(tab, "Zoë");
    await ui.press(tab, "Agree and send");
    await expect(tab.getByRole("main")).toContainText("made in another browser");
    expect(new URL(tab.url()).origin).toBe(shop.origin);
    expect(await page.evaluate(() => window.heard)).toEqual([]);
    await expect(page.evaluate(() => window.opened.location.hash)).rejects.toThrow(/SecurityError/);
    expect(shop.calls.join()).not.toContain("zkanswer");

    // A page that the site's own opens, or that opened it, cannot answer or decline in the app's place.
    const shopPage = await openFromEvil(`${shop.origin}/members`);
    const genuine = await ui.openPopup(shopPage, "Sign in with a credential");
    await ui.unlockAs(genuine, "Zoë");
    await page.evaluate(() =>
      ["declined", "answer"].forEach((type) =>
        window.opened.postMessage({ type: `zkcred/${type}`, answer: "zkanswer" }, "*"),
      ),
    );
    await ui.button(genuine, "Agree and send").waitFor();
    await expect(status(shopPage)).toContainText("Go on in the window");

    // Nor does it get the answer by taking the place of the site's page while the holder reads.
    await page.evaluate(() => void (window.opened.location = location.origin));
    await shopPage.waitForURL(`${evil.origin}/`);
    await shopPage.evaluate(() =>
      addEventListener("message", ({ data, source }) => source !== opener && (window.heard = data)),
    );
    await ui.press(genuine, "Agree and send");
    await expect(ui.alert(genuine)).toContainText("Your answer was not sent");
    expect([await shopPage.evaluate(() => window.heard), shop.calls.join().includes("zkanswer")]).toEqual([
      undefined,
      false,
    ]);

    await page.goto(`${site}/present/`);
    await ui.paste(page, "Request", forPopup.link, "Open request");
    await expect(ui.alert(page)).toContainText("go to that site and press its button");
  },
);

test(
  "a site cannot swap its request for another while the holder reads",
  { tag: "@slow" },
  async ({ profile, host, world, site }) => {
    const { origin } = await host(() =>
      html('<button onclick="window.opened = window.open(window.link)">Open</button>'),
    );
    const linkFor = async (reveal) =>
      `${site}/${ui.requestPage(await world.request(world.students, { audience: undefined, origin, reveal }))}`;
    const page = await profile({ origins: [origin] });
    await page.goto(origin);
    await page.evaluate(
      (link) => {
        window.link = link;
        addEventListener("message", ({ source, data }) => source.postMessage(data, "*"));
      },
      await linkFor([]),
    );
    const popup = await ui.openPopup(page, "Open");
    await ui.unlockAs(popup, "Zoë");
    await expect(ui.group(popup, "They will see")).toContainText("None of its values");
    await page.evaluate((link) => void (window.opened.location = link), await linkFor(["fullName"]));
    await expect(ui.group(popup, "What they ask for")).toContainText("Full name");
    await expect(ui.button(popup, "Agree and send")).toBeHidden();

    // Nor for one that it showed before.
    await ui.unlock(popup);
    await expect(ui.group(popup, "They will see")).toContainText("Full name");
    await page.evaluate(() => void (window.opened.location = window.link));
    await expect(ui.group(popup, "What they ask for")).not.toContainText("Full name");
    await expect(ui.button(popup, "Agree and send")).toBeHidden();
  },
);

for (const mode of ["fragment", "direct_post"]) {
  test(
    `answers a request of @openid4vc/openid4vp by ${mode}, which parses the response`,
    { tag: mode === "fragment" ? [] : "@slow" },
    async ({ profile, host, world, site }) => {
      let posted;
      const verifier = await host(async (request) => {
        if (request.method === "GET") return html("<h1>Back</h1>");
        posted = Object.fromEntries(await request.formData());
        return Response.json(
          { redirect_uri: `${verifier.origin}/done` },
          { headers: { "Access-Control-Allow-Origin": "*" } },
        );
      });
      const uri = `${verifier.origin}/callback`;
      const meta = { chain_id: 31337, registry: world.samples.registry, conditions: ["born at least 18 years old"] };
      setGlobalConfig({ allowInsecureUrls: true });
      const { authorizationRequest, authorizationRequestPayload } = await createOpenid4vpAuthorizationRequest({
        scheme: `${site}/present/`,
        callbacks: {},
        authorizationRequestPayload: {
          client_id: `redirect_uri:${uri}`,
          response_type: "vp_token",
          ...(mode !== "fragment" && { response_mode: mode }),
          [mode === "fragment" ? "redirect_uri" : "response_uri"]: uri,
          nonce: "n-0S6_WzA2Mj",
          state: "af0ifjsldkj",
          dcql_query: { credentials: [{ id: "student", format: "zkcred", meta, claims: [{ path: ["country"] }] }] },
        },
      });
      const { request } = await readAuthorizationRequest(world.connection, authorizationRequest);

      const page = await profile({ origins: [verifier.origin] });
      await page.goto(authorizationRequest);
      await ui.unlockAs(page, "Zoë");
      await ui.press(page, "Agree and send");
      await ui.heading(page, "Back").waitFor();
      const authorizationResponse =
        posted ?? Object.fromEntries(new URLSearchParams(new URL(page.url()).hash.slice(1)));
      const parsed = await parseOpenid4vpAuthorizationResponse({
        authorizationResponse,
        authorizationRequestPayload,
        callbacks: {},
      });
      expect(parsed).toMatchObject({ type: "dcql", authorizationResponsePayload: { state: "af0ifjsldkj" } });
      const verdict = await zk.verify(world.connection, request, answerInToken(parsed.dcql.presentations));
      expect(verdict).toMatchObject({ valid: true, revealed: { country: "DE" } });
    },
  );
}

test(
  "a static page verifies by itself, with the button in React",
  { tag: "@slow" },
  async ({ profile, host, world, site }) => {
    const contents = `
    import { useState } from "react";
    import { createRoot } from "react-dom/client";
    import { connect, createPageVerifier } from "./credentials-src/index.ts";
    import "./credentials-src/button/index.ts";

    const verifier = createPageVerifier({
      connection: await connect({ rpcUrl: "${world.rpcUrl}" }),
      app: "${site}",
      credentials: [{ registry: "${world.samples.registry}", reveal: ["country"] }],
    });
    function App() {
      const [country, setCountry] = useState();
      const onVerified = ({ detail }) => setCountry(detail.verdict.revealed.country);
      return country ? <h1>From {country}</h1> : <zkcred-button verifier={verifier} texts={{ label: "Zeigen" }} onverified={onVerified} />;
    }
    createRoot(document.querySelector("main")).render(<App />);`;
    const stdin = { contents, loader: "jsx", resolveDir: packagePath() };
    const { outputFiles } = await build({
      stdin,
      bundle: true,
      write: false,
      format: "esm",
      jsx: "automatic",
      external: ["node:*"],
    });
    const script = () => new Response(outputFiles[0].text, { headers: { "Content-Type": "text/javascript" } });
    const { origin } = await host(({ url }) =>
      url.endsWith(".js") ? script() : html('<main></main><script type="module" src="/app.js"></script>'),
    );

    for (const options of [{}, TOUCH]) {
      const page = await profile({ origins: [origin], ...options });
      await page.goto(origin);
      await ui.button(page, "Zeigen").waitFor();
      await expect(ui.button(page, "Use another device")).toBeHidden();
      const app = options.isMobile ? (await ui.press(page, "Zeigen"), page) : await ui.openPopup(page, "Zeigen");
      await ui.unlockAs(app, "Zoë");
      await ui.press(app, "Agree and send");
      await expect(ui.heading(page, "From DE")).toBeVisible();
    }
  },
);
