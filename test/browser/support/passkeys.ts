/** Gives a page Chromium's virtual authenticator: a phone's own, which answers every prompt by itself. */
export async function addAuthenticator(page, settings) {
  const session = await page.context().newCDPSession(page);
  await session.send("WebAuthn.enable");
  const phone = { protocol: "ctap2", ctap2Version: "ctap2_1", transport: "internal", hasResidentKey: true };
  const options = { ...phone, hasUserVerification: true, isUserVerified: true, hasPrf: true, ...settings };
  const { authenticatorId } = await session.send("WebAuthn.addVirtualAuthenticator", { options });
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
