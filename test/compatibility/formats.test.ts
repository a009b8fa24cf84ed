/** What users stored with a release opens in every later one, and what they wrote against it still links. */
import { readdirSync } from "node:fs";
import { bytesToHex, bytesToString, hexToBytes, pad } from "viem";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { checkDeployment, deploy } from "../../credentials-src/deploy.ts";
import * as email from "../../credentials-src/email/public.ts";
import * as abis from "../../credentials-src/generated/abi.ts";
import { decryptionKey, provingSecret } from "../../credentials-src/identity/identity.ts";
import * as zk from "../../credentials-src/index.ts";
import { hashVerificationKey } from "../../credentials-src/keys/manifest.ts";
import { developmentBundle, fileStore } from "../../credentials-src/node/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { readPoll, vote, voteRequest } from "../../credentials-src/poll/index.ts";
import { readAuthorizationRequest, verifyDidConfiguration, verifyW3c } from "../../credentials-src/standards/index.ts";
import { newFile } from "../support/cli.ts";
import { CLUB, members } from "../support/club.ts";
import { startFixtureChain } from "../support/fixture-chain.ts";
import { zoe } from "../support/world.ts";
import { apiSurface, PASSPHRASE, toJson, vectorsOf } from "./vectors.ts";

const folders = readdirSync(packagePath("test", "fixtures")).filter((name) => name.startsWith("format-"));

/** An authenticator gives another output for another input, and without verification. */
function stubPasskey(output) {
  async function get({ publicKey: { extensions, userVerification } }) {
    expect([bytesToString(extensions.prf.eval.first), userVerification]).toEqual(["zkcred/passkey/2", "required"]);
    return { id: "id", getClientExtensionResults: () => ({ prf: { results: { first: output.buffer } } }) };
  }
  const globals = {
    PublicKeyCredential: {},
    location: { hostname: "club.example" },
    navigator: { credentials: { get } },
  };
  for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
  onTestFinished(vi.unstubAllGlobals);
}

describe.each(folders)("%s", async (folder) => {
  const { text, json, settings, connection, rpc, holder, issuer, close } = await startFixtureChain(folder);
  afterAll(close);
  const [keys, expected] = [json("keys.json"), json("expected.json")];
  const [identity, issuerIdentity] = [await zk.unlock(holder), await zk.unlock(issuer)];
  const request = zk.parseRequest(text("request.json"));
  const registries = await Promise.all(
    request.credentials.map(({ registry }) => zk.openRegistry(connection, registry)),
  );

  it("derives the same keys, from the wallet and from the backup", async () => {
    const secretsOf = (own) =>
      JSON.parse(toJson({ ...own, provingSecret: provingSecret(own), decryptionKey: bytesToHex(decryptionKey(own)) }));
    expect(secretsOf(identity)).toEqual(keys.derived);
    expect(secretsOf(await zk.unlock(holder, { passphrase: PASSPHRASE }))).toEqual(keys.derivedWithPassphrase);
    expect(secretsOf(await zk.restoreBackup(text("backup.json"), PASSPHRASE))).toEqual(keys.derived);
    expect(await zk.verifyCard(connection, text("card.txt"))).toMatchObject(identity);
  });

  it("reads the registries as holder and as issuer", async () => {
    const found = await Promise.all(registries.map((registry) => zk.findCredentials(registry, identity)));
    expect(found.map(({ credentials }) => credentials)).toEqual(expected.held);
    expect((await zk.listIssued(registries[0], issuerIdentity)).credentials).toEqual(expected.issued);
    expect(JSON.parse(toJson(await vectorsOf(connection, identity, request)))).toEqual(json("vectors.json"));
  });

  it.each([false, true])("verifies the presentation in each of its forms; on chain: %s", async (onchain) => {
    const accepted = {
      valid: true,
      pseudonym: expected.pseudonym,
      revealed: { country: "DE", ...expected.held[1][0].claims },
    };
    expect(await zk.verify(connection, request, text("presentation.json"), { onchain })).toMatchObject(accepted);
    expect(await zk.verify(connection, text("request.txt"), text("presentation.txt"), { onchain })).toMatchObject(
      accepted,
    );
    expect(await verifyW3c(connection, text("w3c-presentation.json"), { request, onchain })).toMatchObject(accepted);
  });

  it.skipIf(folder === "format-1")(
    "verifies answers to a website and a door, and a domain's configuration",
    async () => {
      const { parameters, answered } = json("asking.json");
      expect((await readAuthorizationRequest(connection, parameters)).request).toEqual(answered[1].request);
      for (const { request: own, presentation, short } of answered) {
        const accepted = { valid: true, pseudonym: presentation.pseudonym, revealed: { country: "DE" } };
        for (const answer of [presentation, short])
          expect(await zk.verify(connection, own, answer)).toMatchObject(accepted);
      }
      const configuration = json("did-configuration.json");
      vi.useFakeTimers({ toFake: ["Date"], now: new Date(configuration.linked_dids[0].issuanceDate) });
      onTestFinished(vi.useRealTimers);
      const { links } = await verifyDidConfiguration(connection, "university.example", configuration);
      expect(links).toMatchObject([{ account: issuer.address }]);
    },
  );

  it("reads the exported credential and the store", async () => {
    expect(await verifyW3c(connection, text("w3c-credential.json"))).toMatchObject({ valid: true, revealed: zoe });
    const store = fileStore(newFile(text("store.jsonl")));
    expect((await zk.verify(connection, request, text("presentation.json"), { store })).reason).toBe("nonce-used");
  });

  it("goes on issuing, revoking, proving and voting", async () => {
    await zk.issue(registries[0], issuer, issuerIdentity, [{ holder: holder.address, claims: zoe }]);
    await zk.revoke(registries[0], issuer, [4]);
    const ballot = await voteRequest(connection, expected.poll, { sender: issuer.address, option: 1 });
    await vote(connection, issuer, expected.poll, {
      option: 1,
      presentation: await zk.present(connection, identity, ballot),
    });
    expect((await readPoll(connection, expected.poll)).options.map(({ votes }) => votes)).toEqual([0, 1]);
  });

  it("checks the deployment's code, and deploys this release beside it", async () => {
    await checkDeployment(connection, connection.deployments[0], developmentBundle());
    const added = await deploy(connection, issuer, developmentBundle());
    expect(added.contracts.directory).toBe(connection.deployments[0].contracts.directory);
    const both = await zk.connect({ ...settings, deployments: [added, text("deployment.json")] });
    const club = await zk.createRegistry(both, issuer, issuerIdentity, CLUB);
    const { links } = await zk.applyRoster(club, issuer, issuerIdentity, members(1));
    await zk.redeem(both, identity, links[0].code);
    const asked = [club, registries[0]].map(({ address }) => ({ registry: address }));
    const mixed = await zk.createRequest(both, { audience: "verifier.example", credentials: asked });
    const verdict = await zk.verify(both, mixed, await zk.present(both, identity, mixed), { onchain: true });
    expect(verdict).toMatchObject({ valid: true });
  });

  it.skipIf(folder === "format-1")(
    "finds a roster's rows, a passkey's credentials, and redeems an open link",
    async () => {
      const { registry, rows, link, invitations, issued, passkey } = json("roster.json");
      const club = await zk.openRegistry(connection, registry);
      expect(club.schema).toMatchObject({ version: 2, claims: [{}, { values: ["Junior", "Gold"] }] });
      expect(await zk.listInvitations(club, issuerIdentity)).toEqual(invitations);
      expect((await zk.listIssued(club, issuerIdentity)).credentials).toEqual(issued);
      expect(await zk.planRoster(club, issuerIdentity, rows)).toMatchObject({
        unchanged: 4,
        skipped: 1,
        transactions: 0,
      });

      stubPasskey(hexToBytes(passkey.prfOutput));
      for (const own of [(await zk.unlockPasskey()).identity, await zk.restoreBackup(passkey.backup, PASSPHRASE)]) {
        expect((await zk.findCredentials(club, own)).credentials).toEqual(passkey.held);
        expect(zk.accountOf(own).address).toBe(passkey.backup.address);
      }
      expect(await zk.redeem(connection, identity, link, { payer: issuer })).toMatchObject({ index: issued.length });
    },
  );

  it.skipIf(folder === "format-1")("reads a registry that enrols by e-mail, and takes a mail's proof", async () => {
    const {
      registry: address,
      time,
      settings: terms,
      subject,
      used,
      unused,
      enrolment,
      held,
      manifest,
    } = json("email.json");
    const holder = await zk.restoreBackup(json("roster.json").passkey.backup, PASSPHRASE);
    const snapshot = await rpc("evm_snapshot");
    onTestFinished(() => rpc("evm_revert", snapshot));
    await rpc("evm_mine", time);
    const registry = await zk.openRegistry(await zk.connect(settings), address);
    expect(await email.readEmailSettings(registry)).toMatchObject(terms);
    expect(hashVerificationKey(zk.parseManifest(manifest).enrolment[0].verificationKey)).toBe(terms.keyHash);
    expect((await zk.findCredentials(registry, holder)).credentials).toEqual(held);
    expect(await email.emailCode(registry, holder)).toMatchObject({ subject });
    await expect(email.checkMail(registry, holder, used)).rejects.toMatchObject({ code: "mail-used" });
    expect(await email.checkMail(registry, holder, unused)).toEqual({ expires: held[0].expires });
    const revived = JSON.parse(JSON.stringify(enrolment), (_, value) =>
      typeof value === "string" && /^\d+$/.test(value) ? BigInt(value) : value,
    );
    const send = (entry) =>
      email.sendEnrolment(registry, issuer, { ...revived, entry: { ...revived.entry, ...entry } });
    await expect(send({ tag: pad("0x", { size: 8 }) })).rejects.toMatchObject({ code: "terms-changed" });
    expect(await send()).toMatchObject({ index: 1 });
    await expect(send()).rejects.toMatchObject({ code: "mail-used" });
  });

  it.runIf(folder === "format-1")("takes no vote that names no sender, and says why", async () => {
    const ballot = await voteRequest(connection, expected.poll, { option: 0 });
    const voting = vote(connection, issuer, expected.poll, {
      option: 0,
      presentation: await zk.present(connection, identity, ballot),
    });
    await expect(voting).rejects.toMatchObject({ code: "bad-poll", message: expect.stringMatching(/version 1/) });
  });

  it.runIf(folder === "format-1")("follows a roster of cards, and says why it cannot invite", async () => {
    const [students] = registries;
    const row = { key: "r1", holder: text("card.txt"), claims: { ...zoe, studentId: "r1" } };
    const run = (...rows) => zk.applyRoster(students, issuer, issuerIdentity, rows);
    const { size } = await zk.readState(students);
    await expect(run(row, { key: "r2", claims: zoe })).rejects.toMatchObject({
      code: "no-invitations",
      message: expect.stringMatching(/version 1.*Give every row a card, or create a new registry/),
    });
    expect(await zk.readState(students)).toMatchObject({ size });
    await run(row);
    expect(await run({ ...row, claims: { ...row.claims, country: "FR" } })).toMatchObject({ issued: 0, replaced: 1 });
    expect(await zk.readEnrollers(students)).toEqual([]);
  });

  it("still has every export, command and item of the ABIs", async () => {
    expect(await apiSurface()).toEqual(expect.arrayContaining(json("api.json")));
    for (const [name, abi] of Object.entries(json("abi.json")))
      expect(abis[name] ?? email[name]).toEqual(expect.arrayContaining(abi));
  });
});
