import { addAuthenticator } from "../../../scripts/chromium.ts";

/** Gives a page passkeys, and the test a hold on them. */
export async function addPasskeys(page, settings) {
  const { session, authenticatorId } = await addAuthenticator(page, settings);
  const send = (method) => session.send(`WebAuthn.${method}`, { authenticatorId });
  return {
    count: async () => (await send("getCredentials")).credentials.length,
    remove: () => send("removeVirtualAuthenticator"),
    /** Leaves the profile with nothing but its passkeys. Chromium cannot copy their PRF keys to another one. */
    async emptyProfile() {
      const { origin } = new URL(page.url());
      await page.evaluate(() => sessionStorage.clear());
      await page.goto("about:blank");
      await session.send("Storage.clearDataForOrigin", { origin, storageTypes: "all" });
      await session.send("Network.clearBrowserCache");
    },
  };
}
