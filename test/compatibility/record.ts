/**
 * Records a folder of fixtures in every stored format, as this checkout writes them:
 * `npx tsx test/compatibility/record.ts test/fixtures/format-2`. A folder that was released is never recorded again.
 */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { bytesToHex, hexToBytes, slice } from "viem";
import * as email from "../../credentials-src/email/public.ts";
import * as abis from "../../credentials-src/generated/abi.ts";
import * as keys from "../../credentials-src/identity/identity.ts";
import { passkeyIdentity } from "../../credentials-src/identity/passkey.ts";
import * as zk from "../../credentials-src/index.ts";
import { bundleFromFolder, fileStore } from "../../credentials-src/node/index.ts";
import { createPoll } from "../../credentials-src/poll/index.ts";
import * as standards from "../../credentials-src/standards/index.ts";
import { toAuthorizationRequest } from "../../credentials-src/standards/openid4vp.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { contractAt, sharedContracts } from "../contracts/support/contract.ts";
import { everyTypeSchema } from "../support/claims.ts";
import { CLUB, member, members } from "../support/club.ts";
import { realEmailKeys } from "../support/email-keys.ts";
import { DOMAIN, newDkimKey, signMail, writeMail } from "../support/mail.ts";
import { worldAt, zoe } from "../support/world.ts";
import { apiSurface, PASSPHRASE, toJson, vectorsOf } from "./vectors.ts";

const folder = process.argv[2];
mkdirSync(folder);
const save = (name, value) =>
  writeFileSync(join(folder, name), `${typeof value === "string" ? value : toJson(value)}\n`);

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
const { connection } = world;
const [founder, issuer, holder, other] = await Promise.all(["founder", "issuer", "holder", "other"].map(world.person));
await zk.publishCard(connection, holder.wallet, holder.card);

// Two owners, two blocks of the tree, a revocation and a replacement.
const students = await world.registry(founder, undefined, { depth: 4 });
await students.issue(
  [holder, other, other, holder].map(({ card }, i) => ({ holder: card, claims: { ...zoe, credits: `${i}` } })),
);
await students.revoke(0);
await zk.transferRegistry(students, founder.wallet, founder.identity, issuer.card, { shareRecords: true });
await zk.acceptRegistry(students, issuer.wallet, issuer.identity);
await zk.reissue(students, issuer.wallet, issuer.identity, 3, { claims: { credits: "180" }, expires: "2199-09-30" });

const types = await world.registry(issuer, everyTypeSchema);
const claims = {
  text: "Zoë 😀",
  integer: "-5",
  decimal: "12.50",
  date: "1969-12-31",
  boolean: false,
  address: other.address,
  note: "",
  count: null,
};
await types.issue([{ holder: holder.address, claims }]);

const credentials = [
  { registry: students.address, reveal: ["country"], where: ["born <= 2008-12-20", "credits != 0"] },
  {
    registry: types.address,
    reveal: Object.keys(claims),
    where: ["text not in a,b", "integer in -5,7", "decimal between 1 and 99.99"],
  },
];
const asked = await zk.createRequest(connection, { audience: "verifier.example", scope: "fixture", credentials });
const request = { ...asked, deadline: "2199-01-01T00:00:00Z" };
const presentation = await world.present(holder, request);
const { pseudonym } = await zk.verify(connection, request, presentation, {
  store: fileStore(join(folder, "store.jsonl")),
});
const poll = await createPoll(connection, issuer.wallet, {
  question: "Yes?",
  options: ["Yes", "No"],
  credentials: credentials.slice(0, 1),
});

// A website's choice of registries, by popup and by OpenID4VP, and a door.
const lasting = async (options) => ({
  ...(await zk.createRequest(connection, { credentials: [{ anyOf: credentials.toReversed() }], ...options })),
  deadline: request.deadline,
});
const ofSite = await lasting({ origin: "https://shop.example", scope: "sign-in" });
const parameters = await toAuthorizationRequest(connection, ofSite, {
  uri: "https://shop.example/back",
  mode: "direct_post",
});
const answered = [];
for (const own of [
  ofSite,
  (await standards.readAuthorizationRequest(connection, parameters)).request,
  await lasting({ audience: "Door", standing: true }),
]) {
  const whole = await world.present(holder, own, { allowOrigin: true, registries: [students.address] });
  answered.push({ request: own, presentation: whole, short: zk.packShortAnswer(whole) });
}
save("asking.json", { parameters: parameters.toString(), answered });
save("did-configuration.json", await standards.createDidConfiguration(connection, issuer.wallet, "university.example"));

// A roster with each kind of row: redeemed, corrected after redeeming, issued to a card, withdrawn, and open.
// The clock moves far ahead, so that the open link's deadline does not pass.
await world.passTime(150 * 365 * 86_400);
const prfOutput = new Uint8Array(32).fill(7);
const passkey = { identity: passkeyIdentity(prfOutput) };
const levels = { ...CLUB.claims[1], values: ["Junior", "Gold"] };
const club = await world.registry(issuer, { ...CLUB, claims: CLUB.claims.with(1, levels) });
const rows = members(5).with(2, member(2, { holder: holder.card }));
const { links } = await club.roster(rows);
for (const { code } of links.slice(0, 2)) await world.redeem(passkey, code);
rows[1] = member(1, { level: "Gold" });
await club.roster(rows);
await zk.withdrawInvitations(club, issuer.wallet, issuer.identity, [links[2].number]);
const readClub = contractAt(world, club.address, abis.registryAbi).read;
const entryAt = async (index) => ({
  tag: await readClub("tags", index, 1),
  record: slice(await readClub("records", index, 1), 2),
  leaf: await readClub("leaves", index, 1),
});
const invitations = contractAt(world, sharedContracts(world).invitations, abis.invitationsAbi);
save("roster.json", {
  vectors: {
    registryKey: (await zk.readState(club)).keys[0],
    ...(await invitations.read("batchOf", club.address, 0)),
    ofCard: await entryAt(0),
    redeemed: await entryAt(1),
    code: links[0].code,
  },
  registry: club.address,
  rows,
  link: zk.invitationLink("https://club.example", links[3].code),
  invitations: await zk.listInvitations(club, issuer.identity),
  issued: (await zk.listIssued(club, issuer.identity)).credentials,
  passkey: {
    prfOutput: bytesToHex(prfOutput),
    backup: await zk.createBackup(passkey.identity, PASSPHRASE),
    held: (await zk.findCredentials(club, passkey.identity)).credentials,
  },
});

// A mail that has been used, and one that is proved and not yet sent. The chain has the verifier of the real keys.
const emailKeys = await bundleFromFolder(await realEmailKeys());
const dkimKey = newDkimKey("mail");
const terms = { domain: DOMAIN, dkim: [dkimKey], keys: emailKeys, oncePerAddress: true };
const byEmail = await email.createEmailRegistry(connection, issuer.wallet, issuer.identity, terms);
const { subject } = await email.emailCode(byEmail, passkey.identity);
const [used, unused] = await Promise.all(
  ["zoe", "jose"].map((name) => signMail(writeMail(subject, { From: `${name}@${DOMAIN}` }), dkimKey)),
);
const prove = (mail) => email.proveEnrolment(byEmail, passkey.identity, mail, { keys: emailKeys });
await email.sendEnrolment(byEmail, issuer.wallet, await prove(used));
const { block, ...settings } = await email.readEmailSettings(byEmail);
save("email.json", {
  registry: byEmail.address,
  time: block.timestamp,
  settings,
  subject,
  used,
  unused,
  enrolment: await prove(unused),
  held: (await zk.findCredentials(byEmail, passkey.identity)).credentials,
  manifest: emailKeys.manifest,
});

const secretsOf = (identity) => ({
  ...identity,
  provingSecret: keys.provingSecret(identity),
  decryptionKey: bytesToHex(keys.decryptionKey(identity)),
});
save("keys.json", {
  note: "Keys of test accounts, public on purpose.",
  issuer: issuer.key,
  holder: holder.key,
  derived: secretsOf(holder.identity),
  derivedWithPassphrase: secretsOf(await zk.unlock(holder.wallet, { passphrase: PASSPHRASE })),
});
save("card.txt", holder.card);
save("backup.json", await zk.createBackup(holder.identity, PASSPHRASE));
save("request.json", request);
save("request.txt", zk.packDocument(request));
save("presentation.json", presentation);
save("presentation.txt", zk.packDocument(presentation));
save("w3c-presentation.json", await standards.toVerifiablePresentation(connection, presentation));
save("w3c-credential.json", await standards.toVerifiableCredential(students, holder.identity, 4));
save("deployment.json", connection.deployments[0]);
save("manifest.json", JSON.stringify(connection.bundles[0].manifest));
save("vectors.json", await vectorsOf(connection, holder.identity, request));
save("api.json", await apiSurface());
save("abi.json", JSON.stringify({ ...abis, emailEnrollerAbi: email.emailEnrollerAbi }));
save("expected.json", {
  poll,
  pseudonym,
  held: await Promise.all(
    [students, types].map(async (one) => (await zk.findCredentials(one, holder.identity)).credentials),
  ),
  issued: (await zk.listIssued(students, issuer.identity)).credentials,
});

const { accounts } = JSON.parse(gunzipSync(hexToBytes(await world.rpc("anvil_dumpState"))));
const contracts = Object.entries(accounts).filter(([, { code }]) => code !== "0x");
writeFileSync(join(folder, "chain.json.gz"), gzipSync(JSON.stringify(Object.fromEntries(contracts)), { level: 9 }));
await world.close();
