/** The enroller and the library around it. Refusals are tried on the contract itself, with the library out of the way. */
import { keccak256, numberToHex, stringToBytes, stringToHex } from "viem";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { FIELD_ORDER } from "../../credentials-src/core/field.ts";
import { parseDkimRecord } from "../../credentials-src/email/dkim-key.ts";
import * as email from "../../credentials-src/email/public.ts";
import { registryAbi } from "../../credentials-src/generated/abi.ts";
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { DAY } from "../../credentials-src/schema/time.ts";
import { toVerifiableCredential, verifyW3c } from "../../credentials-src/standards/index.ts";
import { createHandler } from "../../credentials-src/website/index.ts";
import { contractAt, expectRevert, thenUndo } from "../contracts/support/contract.ts";
import { DOMAIN, newDkimKey, SENDER, signMail, writeMail } from "../support/mail.ts";
import { startProxy } from "../support/proxy.ts";
import { newcomer, startWorld } from "../support/world.ts";
import { dkimKey, newEmailRegistry, officeOf, standInKeys } from "./support.ts";

const nextKey = newDkimKey("next", { bits: 1024 });

let world, keys, owner, courier, office;
beforeAll(async () => {
  [world, keys] = await Promise.all([startWorld(), standInKeys()]);
  [owner, courier] = [await world.person("owner"), await world.person("courier")];
  // Days are counted in UTC, and no test should see one end. This also puts the chain ahead of the clock.
  await world.passTime(DAY - (Math.floor(Date.now() / 1000) % DAY) + 3600);
  office = await newEmailRegistry(world, owner, keys, { lifetimeDays: 30 });
});
afterAll(() => world.close());

const enrollerOf = ({ enroller }) => contractAt(world, enroller, email.emailEnrollerAbi);
const sendBare = (enrolment, changes) => {
  const { grounds, entry, proof } = { ...enrolment, ...changes };
  return enrollerOf(enrolment).send(courier, "enrol", grounds, entry, proof);
};
const expectCode = (promise, code) => expect(promise).rejects.toMatchObject({ code });

test("a mail becomes a credential that answers requests, and that the owner can revoke but not read", async () => {
  const zoe = newcomer();
  const { validUntil } = await email.emailCode(office.registry, zoe.identity);
  const { index } = await office.enrol(zoe);
  const { credentials } = await zk.findCredentials(office.registry, zoe.identity);
  expect(credentials).toMatchObject([{ index, claims: { domain: DOMAIN }, status: "valid" }]);
  expect(Date.parse(credentials[0].expires) - Date.parse(validUntil)).toBe(28 * DAY * 1000);

  const request = await world.request(office.registry, { reveal: ["domain"] });
  const presentation = await world.present(zoe, request);
  expect(await zk.verify(world.connection, request, presentation, { onchain: true })).toMatchObject({
    valid: true,
    revealed: { domain: DOMAIN },
  });
  expect(await zk.listIssued(office.registry, owner.identity)).toMatchObject({
    credentials: [],
    unreadable: index + 1,
  });
  await zk.revoke(office.registry, owner.wallet, [index]);
  expect((await zk.findCredentials(office.registry, zoe.identity)).credentials[0].status).toBe("revoked");
});

test("anyone can read that a registry enrols by e-mail, and on what terms", async () => {
  expect(await zk.readEnrollers(office.registry)).toMatchObject([
    { kind: "email", domain: DOMAIN, oncePerAddress: false, lifetimeDays: 30 },
  ]);
  const other = await world.registry(owner);
  const { address } = await email.readEmailSettings(office.registry);
  await contractAt(world, other.address, registryAbi).send(owner, "setEnrollers", [address, office.registry.address]);
  expect((await zk.readEnrollers(other)).map(({ kind }) => kind)).toEqual(["unknown", "unknown"]);
  await expectCode(email.emailCode(other, owner.identity), "no-email-enrolment");
});

test("whoever would count holders by a scope is warned that one person can have several", async () => {
  const once = await newEmailRegistry(world, owner, keys, { oncePerAddress: true });
  const warnings = async ({ registry }, scope) => {
    const given = [];
    await world.request(registry, { scope, onWarning: (warning) => given.push(warning) });
    return given;
  };
  expect(await warnings(office, "vote")).toEqual([expect.stringMatching(/many times/)]);
  expect([await warnings(office), await warnings(once, "vote")]).toEqual([[], []]);
});

test("so is a handler with `once`, and anyone who counts on a rule that came after some enrolments", async () => {
  const warnings = [];
  const options = {
    connection: world.connection,
    app: "https://app.example",
    url: "https://shop.example/gift",
    scope: "gift",
  };
  const onWarning = (warning) => warnings.push(warning);
  const credentials = async () => [{ registry: office.registry.address }];
  await createHandler({ ...options, credentials, onWarning }).ready();
  expect(warnings).toEqual([]);
  await createHandler({ ...options, credentials, onWarning, once: true }).ready();
  expect(warnings.splice(0)).toEqual([expect.stringMatching(/many times/)]);

  const { registry, ...post } = await newEmailRegistry(world, owner, keys);
  await post.enrol(newcomer());
  await zk.transferRegistry(registry, owner.wallet, owner.identity, courier.address);
  await zk.acceptRegistry(registry, courier.wallet, courier.identity);
  await email.setUpEmail(registry, courier.wallet, { domain: DOMAIN, dkim: [dkimKey], keys, oncePerAddress: true });
  expect(await post.enrol(newcomer())).toMatchObject({ index: 1 });
  await world.request(registry, { scope: "vote", onWarning });
  expect(warnings).toEqual([expect.stringMatching(/under an earlier owner/)]);
});

test("a verdict has developmentKeys unless the enroller's verifier has the code of a ceremony's keys", async () => {
  const asCeremony = (bundle) => ({ ...bundle, manifest: { ...bundle.manifest, development: false } });
  const deployments = world.connection.deployments.map((deployment) => ({ ...deployment, development: false }));
  const [zoe, honest] = [newcomer(), await newEmailRegistry(world, owner, keys)];
  const { index } = await honest.enrol(zoe);
  const request = await world.request(honest.registry);
  const [presentation, exported] = [
    await world.present(zoe, request),
    await toVerifiableCredential(honest.registry, zoe.identity, index),
  ];
  async function judge(...emailKeys) {
    const connection = await world.connect({ deployments, bundles: [asCeremony(developmentBundle())], emailKeys });
    const [{ proofKeys }] = await zk.readEnrollers(await zk.openRegistry(connection, honest.registry.address));
    const verdicts = [await zk.verify(connection, request, presentation), await verifyW3c(connection, exported)];
    return [proofKeys, ...verdicts.map(({ valid, developmentKeys }) => valid && developmentKeys)];
  }
  expect(await judge(asCeremony(keys))).toEqual(["ceremony", false, false]);
  expect(await judge(keys)).toEqual(["development", true, true]);
  expect(await judge()).toEqual(["unknown", true, true]);
  await thenUndo(world, async () => {
    // As an owner can have it: the true enroller, which names the true keys, with a verifier that takes any proof.
    const { address } = await email.readEmailSettings(honest.registry);
    await world.rpc(
      "hardhat_setCode",
      await enrollerOf({ enroller: address }).read("verifier"),
      "0x600160005260206000f3",
    );
    await world.rpc("evm_mine");
    expect(await judge(asCeremony(keys))).toEqual(["unknown", true, true]);
  });
});

test("under once per address, the node is shown an address's tag, and a prompt answer leads to a guessed address", async () => {
  const [once, zoe] = [await newEmailRegistry(world, owner, keys, { oncePerAddress: true }), newcomer()];
  const proxy = await startProxy(world.rpcUrl);
  onTestFinished(proxy.close);
  const mail = await once.mailOf(zoe);
  await email.checkMail(
    await zk.openRegistry(await world.connect({ rpcUrl: proxy.url }), once.registry.address),
    zoe.identity,
    mail,
  );
  // The tag follows from the address alone, so whoever guesses that has it.
  const guess = (await once.prove(newcomer())).grounds.addressTag.toString(16);
  expect(JSON.stringify(proxy.calls)).toContain(guess);

  const { transaction } = await once.enrol(zoe, mail);
  const { answers } = await world.present(zoe, await world.request(once.registry, { scope: "vote" }));
  expect(JSON.stringify(await world.rpc("eth_getTransactionReceipt", transaction))).toContain(answers[0].root.slice(2));
  expect((await world.rpc("eth_getTransactionByHash", transaction)).input).toContain(guess);
  await expectCode(email.checkMail(once.registry, zoe.identity, await once.mailOf(zoe)), "address-enrolled");
});

test("a mail counts once, also under a second signature, and a second mail counts again", async () => {
  await email.changeDkimKeys(office.registry, owner.wallet, { pin: [nextKey] });
  const zoe = newcomer();
  const mail = writeMail((await email.emailCode(office.registry, zoe.identity)).subject);
  const [first, second] = [await signMail(mail, dkimKey), await signMail(mail, nextKey)];
  const proofs = [await office.prove(zoe, first), await office.prove(zoe, first), await office.prove(zoe, second)];
  // Two mails that are proved before either is sent get different tags, but for a chance of 1 in 256.
  const others = await Promise.all([1, 2, 3].map(() => office.prove(zoe)));
  expect(new Set(others.map(({ entry }) => entry.tag)).size).toBeGreaterThan(1);
  await sendBare(proofs[0]);
  for (const enrolment of proofs) await expectRevert(sendBare(enrolment), "MailUsed");
  const grounds = { ...proofs[1].grounds, nullifier: proofs[1].grounds.nullifier + FIELD_ORDER };
  await expectRevert(sendBare(proofs[1], { grounds }), "InvalidProof");
  await expectCode(email.checkMail(office.registry, zoe.identity, second), "mail-used");
  await expectCode(email.sendEnrolment(office.registry, courier.wallet, proofs[1]), "mail-used");

  await office.enrol(zoe);
  expect((await zk.findCredentials(office.registry, zoe.identity)).credentials).toHaveLength(2);
});

test("whoever sends an enrolment can change no part of it, nor take it to another registry", async () => {
  const enrolment = await office.prove(newcomer());
  const { grounds, entry } = enrolment;
  const other = await email.readEmailSettings(
    (await newEmailRegistry(world, owner, keys, { lifetimeDays: 30 })).registry,
  );
  await expectRevert(sendBare({ ...enrolment, enroller: other.address }), "InvalidProof");
  for (const change of [
    { leaf: entry.leaf + 1n },
    { tag: numberToHex(1, { size: 8 }) },
    { record: `${entry.record}00` },
  ]) {
    await expectRevert(sendBare(enrolment, { entry: { ...entry, ...change } }), "InvalidProof");
  }
  for (const change of [{ period: grounds.period + 1 }, { key: 1n }, { nullifier: 1n }, { addressTag: 1n }]) {
    await expectRevert(sendBare(enrolment, { grounds: { ...grounds, ...change } }), "InvalidProof");
  }
  await expectRevert(
    sendBare(enrolment, { entry: { ...entry, record: `0x${"03".repeat(257)}` } }),
    "RecordTooLong",
    257n,
  );
  await sendBare(enrolment);
});

test("a code holds through the next day, and is then refused as old", async () => {
  const zoe = newcomer();
  const mail = await office.mailOf(zoe);
  const enrolment = await office.prove(zoe, mail);
  const { grounds } = enrolment;
  await expectCode(email.checkMail(office.registry, newcomer().identity, mail), "mail-wrong-code");
  await expectCode(
    email.checkMail(office.registry, zoe.identity, await signMail(writeMail("Hello"), dkimKey)),
    "mail-wrong-code",
  );
  await thenUndo(world, async () => {
    await world.passTime(DAY);
    await office.enrol(newcomer());
    await office.enrol(zoe, mail);
  });
  await thenUndo(world, async () => {
    await world.passTime(2 * DAY);
    await expectRevert(sendBare(enrolment), "NotPresentPeriod", BigInt(grounds.period));
    await expectRevert(sendBare(enrolment, { grounds: { ...grounds, period: grounds.period + 2 } }), "InvalidProof");
    await expectCode(email.checkMail(office.registry, zoe.identity, mail), "mail-old-code");
    await expectCode(email.sendEnrolment(office.registry, courier.wallet, enrolment), "mail-old-code");
  });
  const period = grounds.period + 2;
  await expectRevert(sendBare(enrolment, { grounds: { ...grounds, period } }), "NotPresentPeriod", BigInt(period));
});

test("an enrolment changes the codes of later days, and not those that people are using", async () => {
  const fresh = await newEmailRegistry(world, owner, keys);
  const enrolment = await fresh.prove(newcomer());
  const read = () => enrollerOf(enrolment).read("occasions", enrolment.grounds.period + 2, 4);
  const before = await read();
  await sendBare(enrolment);
  const after = await read();
  expect(after.map((occasion, i) => occasion === before[i])).toEqual([false, false, true, true]);
  await fresh.enrol(newcomer());
  expect(await read()).toEqual(after);
});

test("only the owner pins and retires keys and sets the lifetime, and a retired key enrols nobody", async () => {
  const { registry, ...post } = await newEmailRegistry(world, owner, keys);
  const zoe = newcomer();
  const [mail, enrolment] = [await post.mailOf(zoe), await post.prove(zoe)];
  const enroller = enrollerOf(enrolment);
  await expectRevert(enroller.send(courier, "changeKeys", [parseDkimRecord(nextKey)], []), "NotOwner", courier.address);
  await expectRevert(enroller.send(courier, "setLifetime", 1), "NotOwner", courier.address);
  await expectCode(email.setEmailLifetime(registry, courier.wallet, 1), "not-owner");
  for (const modulus of ["ff".repeat(127), `7f${"ff".repeat(127)}`, `00${"ff".repeat(255)}`, "ff".repeat(257)]) {
    await expectRevert(
      enroller.send(owner, "changeKeys", [{ selector: "a", modulus: `0x${modulus}` }], []),
      "InvalidKey",
    );
  }

  const rotation = { pin: [{ ...nextKey, selector: "mail" }], retire: ["mail"] };
  await email.changeDkimKeys(registry, owner.wallet, rotation);
  expect(await email.changeDkimKeys(registry, owner.wallet, rotation)).toBeNull();
  expect((await email.readEmailSettings(registry)).keys.map(({ retired }) => retired)).toEqual([true, false]);
  await expectRevert(sendBare(enrolment), "KeyNotPinned", 0n);
  await expectRevert(sendBare(enrolment, { grounds: { ...enrolment.grounds, key: 2n } }), "KeyNotPinned", 2n);
  await expectCode(email.sendEnrolment(registry, courier.wallet, enrolment), "terms-changed");
  await expectCode(email.checkMail(registry, zoe.identity, mail), "mail-unpinned-key");

  const renewed = await post.mailOf(zoe, {}, nextKey);
  const [stale, { expires }] = [await post.prove(zoe, renewed), await email.checkMail(registry, zoe.identity, renewed)];
  await email.setEmailLifetime(registry, owner.wallet, 10);
  await expectRevert(sendBare(stale), "InvalidProof");
  await post.enrol(zoe, renewed);
  const [credential] = (await zk.findCredentials(registry, zoe.identity)).credentials;
  expect(Date.parse(expires) - Date.parse(credential.expires)).toBe(170 * DAY * 1000);
});

test("retiring takes one key of a selector by its number, and that key under each of its selectors", async () => {
  const dkim = [dkimKey, { ...nextKey, selector: "mail" }, { ...dkimKey, selector: "alias" }];
  const { registry } = await newEmailRegistry(world, owner, keys, { dkim });
  await expectCode(email.changeDkimKeys(registry, owner.wallet, { retire: ["typo"] }), "bad-dkim-key");
  await email.changeDkimKeys(registry, owner.wallet, { retire: [0] });
  expect((await email.readEmailSettings(registry)).keys.map(({ retired }) => retired)).toEqual([true, false, true]);
});

test("once per address: a second holder waits until the first credential has expired", async () => {
  const once = await newEmailRegistry(world, owner, keys, { oncePerAddress: true, lifetimeDays: 1 });
  const [first, second] = [newcomer(), newcomer()];
  const mail = await once.mailOf(second, { From: `ZOE.example+2@${DOMAIN}` });
  const [enrolment, again] = [await once.prove(first), await once.prove(second, mail)];
  await expectRevert(sendBare(again, { grounds: { ...again.grounds, addressTag: 0n } }), "InvalidProof");
  await sendBare(enrolment);
  await expectRevert(sendBare(again), "AddressEnrolled", BigInt((again.grounds.period + 2) * DAY));
  await expectCode(email.checkMail(once.registry, second.identity, mail), "address-enrolled");
  await once.enrol(second, await once.mailOf(second, { From: `jose@${DOMAIN}` }));
  await thenUndo(world, async () => {
    await world.passTime(2 * DAY);
    await once.enrol(second);
  });
});

test("without that, an enrolment has nothing that follows from the mail without the holder's secret", async () => {
  const holders = [newcomer(), newcomer()];
  const sent = [];
  for (const holder of holders) {
    const mail = await office.mailOf(holder, { "Message-ID": "<same@example.edu>" });
    const { transaction } = await office.enrol(holder, mail);
    const { input } = await world.rpc("eth_getTransactionByHash", transaction);
    const { logs } = await world.rpc("eth_getTransactionReceipt", transaction);
    const published = input + JSON.stringify(logs.map(({ data, topics }) => [data, topics]));
    const code = /ZKCRED(\w+)/.exec(mail)[1];
    const traces = [
      stringToHex("zoe.exam"),
      keccak256(stringToBytes(SENDER)),
      stringToHex(code),
      `0x${code.toLowerCase()}`,
    ];
    for (const trace of traces) expect(published).not.toContain(trace.slice(2, 18));
    sent.push(input.slice(10).match(/.{64}/g));
  }
  // One address enrolled twice. The calls share the period, the key's number, the empty tag, offsets and a length.
  const shared = sent[0].filter((word) => sent[1].includes(word)).map((word) => BigInt(`0x${word}`));
  expect(shared.filter((word) => word >= 2n ** 32n)).toEqual([]);
});

test("a change of owner ends enrolment, until the new owner sets it up", async () => {
  const { registry, ...post } = await newEmailRegistry(world, owner, keys);
  const terms = { domain: DOMAIN, dkim: [dkimKey], keys };
  await expectCode(email.setUpEmail(registry, owner.wallet, terms), "already-set-up");
  const enrolment = await post.prove(newcomer());
  await zk.transferRegistry(registry, owner.wallet, owner.identity, courier.address);
  await zk.acceptRegistry(registry, courier.wallet, courier.identity);
  await expectCode(email.sendEnrolment(registry, courier.wallet, enrolment), "terms-changed");
  await expectCode(email.setUpEmail(registry, owner.wallet, terms), "not-owner");
  await email.setUpEmail(registry, courier.wallet, terms);
  expect(await post.enrol(newcomer())).toMatchObject({ index: 0 });
});

test("enrolment outlasts its founder and a further claim, and its keys are the admins' to change", async () => {
  const [founder, admin, clerk] = await Promise.all(["founder", "admin", "clerk"].map(world.person));
  const { registry, enrol } = await newEmailRegistry(world, founder, keys);
  await zk.addStaff(registry, founder.wallet, founder.identity, admin.card, "admin");
  await zk.addStaff(registry, founder.wallet, founder.identity, clerk.card, "clerk");
  await zk.addClaim(registry, admin.wallet, { name: "team", type: "text" });
  const removal = await zk.removeStaff(registry, admin.wallet, admin.identity, founder.address);
  expect(removal.droppedEnrollers).toEqual([]);

  const zoe = newcomer();
  await enrol(zoe);
  const request = await world.request(registry, { reveal: ["domain", "team"] });
  expect(await zk.verify(world.connection, request, await world.present(zoe, request))).toMatchObject({
    valid: true,
    revealed: { domain: DOMAIN, team: null },
  });
  await expectCode(email.setEmailLifetime(registry, founder.wallet, 7), "not-owner");
  await expectCode(email.setEmailLifetime(registry, clerk.wallet, 7), "not-admin");
  await email.setEmailLifetime(registry, admin.wallet, 7);
  expect(await email.readEmailSettings(registry)).toMatchObject({ lifetimeDays: 7 });
});

test("a registry that has optional claims from the start, as a successor may, enrols too", async () => {
  const further = Array.from({ length: 12 }, (_, i) => ({ name: `note ${i}`, type: "text", optional: true }));
  const registry = await world.registry(owner, {
    name: "Grown",
    claims: [{ name: "domain", type: "text" }, ...further],
  });
  const zoe = newcomer();
  await email.setUpEmail(registry, owner.wallet, { domain: DOMAIN, dkim: [dkimKey], keys });
  await officeOf(world, owner, keys, registry).enrol(zoe);
  expect((await zk.findCredentials(registry, zoe.identity)).credentials).toMatchObject([
    { claims: { domain: DOMAIN, "note 11": null }, status: "valid" },
  ]);
});

test("bad terms and the wrong keys are refused before any transaction or download", async () => {
  const before = await world.rpc("eth_blockNumber");
  for (const [terms, code] of [
    [{ domain: SENDER }, "bad-domain"],
    [{ lifetimeDays: 0 }, "bad-lifetime"],
    [{ dkim: [{ selector: "mail", record: "p=" }] }, "bad-dkim-key"],
    [{ keys: developmentBundle() }, "bad-bundle"],
    [{ sample: writeMail("Hi") }, "mail-unsigned"],
    [{ sample: await signMail(writeMail("Hi"), nextKey) }, "mail-unpinned-key"],
    [{ sample: await signMail(writeMail("Hi"), { ...nextKey, selector: "mail" }) }, "mail-altered"],
  ]) {
    await expectCode(newEmailRegistry(world, owner, keys, terms), code);
  }
  await expectCode(
    newEmailRegistry({ connection: { ...world.connection, chainId: 1 } }, owner, keys),
    "development-keys",
  );
  await expectCode(world.connect({ bundles: [keys] }), "bad-bundle");
  // It could pay for the registry, which is the first of three transactions.
  const poor = await world.person("poor");
  await world.rpc("hardhat_setBalance", poor.address, numberToHex(10n ** 15n));
  await expectCode(newEmailRegistry(world, poor, keys), "insufficient-funds");
  expect(await world.rpc("eth_blockNumber")).toBe(before);

  const zoe = newcomer();
  const other = { manifest: structuredClone(keys.manifest) };
  other.manifest.enrolment[0].verificationKey.nPublic++;
  const prove = async (mail) => email.proveEnrolment(office.registry, zoe.identity, await mail, { keys: other });
  await expectCode(prove(office.mailOf(zoe)), "email-keys-mismatch");
  await expectCode(prove(writeMail("Hello")), "mail-unsigned");
});
