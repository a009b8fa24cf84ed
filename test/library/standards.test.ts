import { contexts } from "@digitalbazaar/credentials-context";
import { DcqlQuery } from "dcql";
import jsonld from "jsonld";
import { afterAll, describe, expect, it } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import * as standards from "../../credentials-src/standards/index.ts";
import { studentRows } from "../support/claims.ts";
import { startWorld, studentSchema, zoe } from "../support/world.ts";

const world = await startWorld();
afterAll(world.close);
const { connection } = world;
const [issuer, holder, heir] = [await world.person("issuer"), await world.person("zoe"), await world.person("heir")];
const awkward = [
  { name: "id", type: "text" },
  { name: "home town", type: "text", optional: true },
];
const registry = await world.registry(issuer, { ...studentSchema, claims: [...studentSchema.claims, ...awkward] });
const claims = { ...zoe, id: "not a link", "home town": "Köln" };
await registry.issue([{ holder: holder.card, claims, expires: "2099-09-30" }]);

const W3C = "https://www.w3.org/2018/credentials#";
const UNDEFINED = "https://www.w3.org/ns/credentials/undefined-term#";
const documentLoader = async (url) => ({ documentUrl: url, document: contexts.get(url) });
/** In safe mode the processor throws for any member that it would otherwise drop. */
const expand = async (document) => (await jsonld.expand(document, { documentLoader, safe: true }))[0];
const verify = (document, options) => standards.verifyW3c(connection, JSON.stringify(document), options);
const edited = (document, edit) => {
  const copy = structuredClone(document);
  edit(copy);
  return copy;
};

describe("W3C documents", async () => {
  const request = await world.request(registry, { reveal: ["country"], where: ["born <= 2008-12-20"] });
  const presentation = await standards.toVerifiablePresentation(connection, await world.present(holder, request));
  const credential = await standards.toVerifiableCredential(registry, holder.identity, 0);

  it("expand under the published context with nothing lost", async () => {
    const expanded = await expand(credential);
    expect(expanded["@type"]).toContain(`${W3C}VerifiableCredential`);
    expect(expanded[`${W3C}issuer`]).toEqual([{ "@id": `did:pkh:eip155:31337:${issuer.address}` }]);
    const values = Object.values(expanded[`${W3C}credentialSubject`][0]).flatMap(([item]) => item["@value"] ?? []);
    expect(values.sort()).toEqual(Object.values(claims).sort());
    expect(expanded["https://w3id.org/security#proof"]).toHaveLength(1);

    const [inner] = (await expand(presentation))[`${W3C}verifiableCredential`][0]["@graph"];
    expect(inner[`${W3C}credentialSubject`]).toEqual([
      { "@type": [`${UNDEFINED}ZkcredHolder`], [`${UNDEFINED}country`]: [{ "@value": "DE" }] },
    ]);
  });

  it("are read back by our verifier", async () => {
    expect(await verify(presentation, { request })).toMatchObject({
      valid: true,
      revealed: { country: "DE" },
      replayable: false,
    });
    expect(await verify(presentation, { onchain: true })).toMatchObject({ valid: true, replayable: true });
    expect(await verify(credential)).toMatchObject({ valid: true, revealed: claims, replayable: true });
    expect((await verify(credential, { request })).reason).toBe("wrong-request");
  });

  it.each([
    ["a claim", credential, (copy) => (copy.credentialSubject.credits = "240"), "altered"],
    ["the subject", credential, (copy) => (copy.credentialSubject.id = "did:example:1"), "altered"],
    ["the expiry", credential, (copy) => delete copy.validUntil, "altered"],
    ["the opening", credential, (copy) => (copy.proof.commitment = `0x${"0".repeat(63)}1`), "invalid-proof"],
    [
      "a revealed value",
      presentation,
      (copy) => (copy.verifiableCredential[0].credentialSubject.country = "ES"),
      "altered",
    ],
    ["the issuer", presentation, (copy) => (copy.verifiableCredential[0].issuer += "0"), "altered"],
    ["the context", presentation, (copy) => copy["@context"].push({ country: "urn:example:visited" }), "altered"],
  ])("are rejected with %s changed", async (_name, document, edit, reason) => {
    expect((await verify(edited(document, edit))).reason).toBe(reason);
  });

  it("with another's proof type cannot be checked", async () => {
    await expect(verify({ ...credential, proof: { type: "DataIntegrityProof" } })).rejects.toThrow(
      /"DataIntegrityProof"/,
    );
  });

  it("follow the rule of VC 2.0 for undefined terms, and keep the last day that there is within its year", async () => {
    expect([credential["@context"].at(-1), JSON.stringify(presentation).includes("@vocab")]).toEqual([
      "https://www.w3.org/ns/credentials/undefined-terms/v2",
      false,
    ]);
    const lasting = await world.registry(issuer);
    await lasting.issue([{ holder: holder.card, claims: zoe, expires: "9999-12-31" }]);
    const document = await standards.toVerifiableCredential(lasting, holder.identity, 0);
    expect([document.validUntil, (await verify(document)).valid]).toEqual(["9999-12-31T23:59:59Z", true]);
    const ofFormat1 = edited(document, (copy) => {
      copy["@context"][1] = { "@vocab": "urn:zkcred:1:" };
      [copy.validUntil, copy.proof.version] = ["+010000-01-01T00:00:00Z", 1];
    });
    expect(await verify(ofFormat1, { onchain: true })).toMatchObject({
      valid: true,
      message: expect.stringMatching(/No contract can check/),
    });
  });

  it.each([
    [1, 4],
    [5, 2],
  ])("name a former owner only for what was there in their time: %i entries then, %i since", async (then, since) => {
    const changing = await world.registry(issuer);
    await changing.issue(studentRows(holder, then));
    const exported = async () =>
      standards.toVerifiablePresentation(connection, await world.present(holder, await world.request(changing)));
    const earlier = await exported();
    await zk.transferRegistry(changing, issuer.wallet, issuer.identity, heir.address);
    await zk.acceptRegistry(changing, heir.wallet, heir.identity);
    await zk.issue(changing, heir.wallet, heir.identity, studentRows(holder, since, then));
    const later = await exported();
    const renamed = edited(
      later,
      (copy) => (copy.verifiableCredential[0].issuer = earlier.verifiableCredential[0].issuer),
    );
    const store = zk.memoryStore();
    const reasons = [];
    for (const document of [earlier, renamed, later]) reasons.push((await verify(document, { store })).reason);
    expect(reasons).toEqual([null, "altered", null]);
  });

  it("outlast a change of owner, but not a revocation", async () => {
    const before = await world.rpc("evm_snapshot");
    await zk.transferRegistry(registry, issuer.wallet, issuer.identity, heir.address);
    await zk.acceptRegistry(registry, heir.wallet, heir.identity);
    expect([(await verify(credential)).valid, (await verify(presentation)).valid]).toEqual([true, true]);
    await zk.revoke(registry, heir.wallet, [0]);
    expect([(await verify(credential)).reason, (await verify(presentation)).reason]).toEqual(["revoked", "stale"]);
    await world.rpc("evm_revert", before);
  });
});

describe("DCQL", () => {
  const meta = { chain_id: 31337, registry: registry.address };
  const queryOf = (more, outer) => ({ credentials: [{ id: "student", format: "zkcred", meta, ...more }], ...outer });
  const toRequest = (query) =>
    standards.requestFromDcql(connection, JSON.stringify(query), { audience: "dcql.example" });

  it("carries conditions on hidden claims in our format's meta", async () => {
    const request = await toRequest(
      queryOf({ meta: { ...meta, conditions: ["credits >= 120"] }, claims: [{ path: ["country"] }] }),
    );
    expect(request.credentials).toEqual([
      { registry: registry.address, reveal: ["country"], where: [{ claim: "credits", op: ">=", value: "120" }] },
    ]);
  });

  // The dcql package knows only the formats of OpenID4VP, so it is given the same claims query under one of those.
  it.each([
    [[{ path: ["country"] }, { id: "b", path: ["born"] }]],
    [[{ path: ["country"], values: ["DE"] }]],
    [
      [
        { path: ["country"], values: ["ES", "DE"] },
        { path: ["home town"], values: ["Köln"] },
      ],
    ],
    [[{ path: ["country"], values: ["ES", "NA"] }]],
    [[{ path: ["fullName"] }, { path: ["credits"], values: ["12"] }]],
  ])("matches and discloses as the dcql package does for %j", async (asked) => {
    const theirs = DcqlQuery.parse(queryOf({ format: "dc+sd-jwt", meta: { vct_values: ["student"] }, claims: asked }));
    DcqlQuery.validate(theirs);
    const held = { credential_format: "dc+sd-jwt", vct: "student", claims, cryptographic_holder_binding: true };
    const { can_be_satisfied: fits, credential_matches: matches } = DcqlQuery.query(theirs, [held]);

    const review = await zk.reviewRequest(connection, holder.identity, await toRequest(queryOf({ claims: asked })));
    expect(review.obstacle === null).toBe(fits);
    if (!fits) return;
    const disclosed = matches.student.valid_credentials[0].claims.valid_claim_sets[0].output;
    expect(review.parts[0].revealed.toSorted()).toEqual(Object.keys(disclosed).sort());
  });

  it.each([
    [queryOf({}, { credential_sets: [{ options: [["other"]] }] }), /name each credential once/],
    [queryOf({}, { credential_sets: [{ options: [["student"]], required: false }] }), /required" must be true/],
    [queryOf({}, { credential_sets: [{ options: [["student", "other"]] }] }), /options.0" is past the limit of 1/],
    [queryOf({ claim_sets: [["a"]] }), /"claim_sets"/],
    [queryOf({ trusted_authorities: [] }), /"trusted_authorities"/],
    [queryOf({ multiple: true }), /multiple" must be false/],
    [queryOf({ format: "mso_mdoc" }), /must be zkcred, not "mso_mdoc"/],
    [queryOf({ claims: [{ path: ["born"], maximum: "2008-01-01" }] }), /"maximum"/],
    [queryOf({ claims: [{ path: ["address", "street"] }] }), /path" is past the limit of 1/],
    [queryOf({ claims: [{ path: ["home town"] }] }), /optional/],
    [queryOf({ meta: { ...meta, chain_id: 1 } }), /wrong chain/],
  ])("refuses what it cannot honour: %j", async (query, cause) => {
    await expect(toRequest(query)).rejects.toThrow(cause);
  });
});
