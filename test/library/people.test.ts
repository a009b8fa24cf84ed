/** Promise 9: a credential reaches only the person whose row it is, however the list was edited. */
import { readFileSync } from "node:fs";
import iconv from "iconv-lite";
import { afterAll, describe, expect, it } from "vitest";
import writeExcelFile from "write-excel-file/node";
import * as zk from "../../credentials-src/index.ts";
import { readRoster } from "../../credentials-src/table/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { CLUB, invitingClub, liveIn, member, members, pseudonymOf, validOf } from "../support/club.ts";
import { asProposed, csv, list, setClock, TODAY } from "../support/lists.ts";
import { newcomer, worldAt } from "../support/world.ts";
import { ods, odsDate, odsNumber, odsSheet } from "../table/ods.ts";

setClock();
const anvil = await startAnvil({ args: ["--timestamp", String(TODAY / 1000)] });
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const [issuer, heir, ada] = await Promise.all(["issuer", "heir", "ada"].map(world.person));
const owner = [issuer.wallet, issuer.identity];

/** A registry that follows a list. `redeem` has the people of those rows take their links, and `holders` are they. */
async function clubOf(file, { redeem = [], key: chosen, ...options } = {}) {
  const { proposal, rows } = await asProposed(file);
  const registry = await world.registry(issuer, proposal.schema);
  const read = async (next) =>
    (await readRoster(proposal.schema, next, chosen ?? proposal.key, { columns: columnsIn(next) })).rows;
  const columnsIn = (next) =>
    Object.fromEntries(Object.entries(proposal.columns).filter(([, title]) => next.includes(title ?? "")));
  const first = await registry.roster(chosen ? await read(file) : rows, options);
  const holders = {};
  for (const i of redeem) await world.redeem((holders[i] = newcomer()), first.links[i].code);
  return {
    ...{ registry, first, holders },
    plan: async (next, more) => zk.planRoster(registry, issuer.identity, await read(next), more),
    run: async (next, more) => registry.roster(await read(next), more),
    /** The values of what the person of a row of the first list holds. */
    held: async (i) => (await validOf(registry, holders[i])).map(({ claims }) => Object.values(claims).join()),
  };
}

async function expectStop(running, code) {
  const before = await world.rpc("eth_blockNumber");
  await expect(running()).rejects.toMatchObject({ name: "UnsatisfiedError", code });
  expect(await world.rpc("eth_blockNumber")).toBe(before);
}

const turkish = (...rows) => csv("Üye;Kişi;Doğum;Tür;Bitiş", ...rows.map((row) => `${row};31.12.2027`));
const AYSE = "Ayşe Örnek;14.03.1980;Tam";
const CEM = "Cem Deneme;21.05.1985;Tam";
const ECE = "Ece Sınama;17.07.2012;Genç";
const pair = (name) => [list(`${name}.1.csv`), list(`${name}.2.csv`)];

it.each([
  [...pair("number-reused"), "124", "Cy Leaver", "Dora Newcomer"],
  [
    turkish(`21;${AYSE}`, `22;${CEM}`, `23;${ECE}`),
    turkish(`21;${AYSE}`, `22;${CEM}`, "23;Filiz Sınama;23.09.1975;Genç"),
    ...["23", "Ece Sınama", "Filiz Sınama"],
  ],
])(
  "a leaver's number that goes to a newcomer stops the run; then one is revoked and the other invited (%#)",
  async (first, next, key, leaver, arrival) => {
    const club = await clubOf(first, { redeem: [2] });
    await expectStop(() => club.run(next, { force: true, revokeMissing: true }), "rows-in-doubt");
    const [question, ...others] = (await club.plan(next)).questions;
    expect([question, others]).toMatchObject([{ row: 4, key, reason: "other-values", answer: null }, []]);
    expect([question.before, question.after].map(({ claims }) => Object.values(claims)[1])).toEqual([leaver, arrival]);

    const answer = { newPerson: [key] };
    const { links, ...counts } = await club.run(next, answer);
    expect([counts, await club.held(2)]).toMatchObject([{ revoked: 1, invited: 1, replaced: 0 }, []]);
    expect(Object.values((await zk.readInvitation(world.connection, links[2].code)).claims)).toContain(arrival);
    for (const options of [answer, {}]) expect(await club.run(next, options)).toMatchObject({ transactions: [] });
    // The leaver's old invitation renews as her own, and not as that of the number's next owner.
    await zk.renewInvitations(club.registry, ...owner, [club.first.links[2].number]);
    expect(Object.values((await zk.listInvitations(club.registry, issuer.identity)).at(-1).claims)).toContain(leaver);
    expect(await club.plan(next)).toMatchObject({ unchanged: 3, missing: 1, questions: [] });
  },
);

it.each([
  [...pair("row-counter"), "No.", "Ben Probe"],
  [turkish(`1;${AYSE}`, `2;${ECE}`, `3;${CEM}`), turkish(`1;${ECE}`, `2;${CEM}`), "Üye", "Ece Sınama"],
])(
  "a key that counts the rows stops the run, and answers leave everyone their own (%#)",
  async (first, next, key, second) => {
    const club = await clubOf(first, { key, redeem: [0, 1] });
    const [before, pseudonym] = [await club.held(0), await pseudonymOf(world, club.registry, club.holders[1])];
    await expect(club.run(next)).rejects.toThrow(/same person as before, or someone new/);
    const { questions } = await club.plan(next);
    for (const { before, after } of questions)
      expect(Object.values(before.claims)[1]).toBe(Object.values(after.claims)[1]);

    await club.run(next, { samePerson: questions.map(({ key }) => key) });
    expect([await club.held(0), await club.held(1)]).toEqual([before, [expect.stringContaining(second)]]);
    expect(await pseudonymOf(world, club.registry, club.holders[1])).toBe(pseudonym);
    expect(await club.run(next, { revokeMissing: true })).toMatchObject({ revoked: 1, replaced: 0, invited: 0 });
    expect(await club.held(0)).toEqual([]);
  },
);

const byMail = (...rows) => csv("Kişi;İleti;Doğum;Bitiş", ...rows.map((row) => `${row};31.12.2027`));
const inboxes = (domain) =>
  byMail(
    `Ayşe Örnek;ayse@${domain};14.03.1980`,
    "Cem Deneme;cem@k.example;21.05.1985",
    `Ece Sınama;ece@${domain};17.07.1991`,
  );

it.each([pair("mail-changed"), [inboxes("eski.example"), inboxes("yeni.example")]])(
  "a changed key stops the run; then nobody has two, and who was revoked stays out (%#)",
  async (first, next) => {
    const club = await clubOf(first, { redeem: [0, 2] });
    await club.registry.revoke(1);
    await expectStop(() => club.run(next), "rows-in-doubt");
    const { questions } = await club.plan(next);
    expect(questions).toMatchObject([
      { row: 2, reason: "other-key", before: { status: "valid" } },
      { row: 4, reason: "other-key", before: { status: "revoked" } },
    ]);
    const samePerson = questions.map(({ key }) => key);
    expect(await club.run(next, { samePerson })).toMatchObject({
      skipped: 1,
      invited: 0,
      missing: 0,
      links: [{ row: 3 }],
    });
    expect([(await club.held(0)).length, await club.held(2)]).toEqual([1, []]);
    await expect(zk.renewInvitations(club.registry, ...owner, [club.first.links[0].number])).rejects.toMatchObject({
      code: "invitation-redeemed",
    });
    expect(await club.run(next, { samePerson: samePerson.slice(1) })).toMatchObject({ transactions: [] });
  },
);

describe("among rows that were", async () => {
  const FIRST = [
    "21;Ayşe Örnek;14.03.1980;Tam",
    "22;Cem Deneme;21.05.1985;Pasif",
    "23;Ece Örnek;17.07.2012;Genç",
    "24;Oya Örnek;17.07.2012;Onur",
  ];
  const dated = await clubOf(turkish(...FIRST));
  const withoutDates = (rows) => csv("Üye;Kişi;Tür", ...rows.map((row) => row.replace(/;[\d.]{10}/, "")));
  const inTwoColumns = (rows) => csv("Üye;Ad;Soyad;Doğum;Tür", ...rows.map((row) => row.replace(/ (?=\S+;\d)/, ";")));
  const clubs = [
    [dated, (rows) => turkish(...rows)],
    [await clubOf(withoutDates(FIRST)), withoutDates],
    [await clubOf(inTwoColumns(FIRST)), inTwoColumns],
  ];
  const asked = (edits) =>
    Promise.all(
      clubs.map(async ([club, write]) =>
        (await club.plan(write(Object.assign([...FIRST], edits)))).questions.map(({ key }) => key).join(),
      ),
    );

  it.each([
    ["a new surname", { 0: "21;Ayşe Evli;14.03.1980;Tam" }],
    ["a twin's new surname and level", { 2: "23;Ece Deneme;17.07.2012;Tam" }],
    ["a mended name", { 1: "22;Cemal Deneme;21.05.1985;Pasif", 0: "21;Ayse Ornek;14.03.1980;Tam" }],
    ["a mended name and date", { 1: "22;Cem Dememe;21.06.1985;Pasif" }],
    ["another date of birth", { 1: "22;Cem Deneme;13.11.1958;Pasif" }],
    ["levels that change places", { 0: "21;Ayşe Örnek;14.03.1980;Pasif", 1: "22;Cem Deneme;21.05.1985;Tam" }],
    ["a leaver, and a newcomer with his birthday", { 1: "25;Filiz Yeni;21.05.1985;Pasif" }],
  ])("corrected, nothing is asked about %s", async (_, edits) => {
    expect(await asked(edits)).toEqual(["", "", ""]);
  });

  it.each([
    ["a sister in her place", { 0: "21;Filiz Örnek;23.09.1975;Tam" }, ["21", "21", "21"]],
    ["a namesake in his place, where a date tells", { 1: "22;Cem Yeni;23.09.1975;Pasif" }, ["22", "", "22"]],
    [
      "twins who change places",
      { 2: "23;Oya Örnek;17.07.2012;Onur", 3: "24;Ece Örnek;17.07.2012;Genç" },
      ["23,24", "23,24", "23,24"],
    ],
    [
      "names sorted alone",
      { 0: "21;Cem Deneme;14.03.1980;Tam", 1: "22;Ayşe Örnek;21.05.1985;Pasif" },
      ["21,22", "21,22", "21,22"],
    ],
    [
      "dates sorted alone",
      { 0: "21;Ayşe Örnek;21.05.1985;Tam", 1: "22;Cem Deneme;14.03.1980;Pasif" },
      ["21,22", "", "21,22"],
    ],
    ["a new number and a new surname", { 0: "31;Ayşe Evli;14.03.1980;Tam" }, ["31", "", "31"]],
    [
      "a new number, with a namesake under the old",
      { 1: "22;Cem Yeni;21.05.1985;Tam", 4: "32;Cem Deneme;21.05.1985;Pasif" },
      ["32", "32", "32"],
    ],
  ])("mixed up, it asks about %s", async (_, edits, keys) => {
    expect(await asked(edits)).toEqual(keys);
  });

  it("changed, the plan has the old and the new values", async () => {
    const next = Buffer.from(String(turkish(...FIRST.with(0, "21;Ayşe Evli;14.03.1980;Tam"))).replace("2027", "2028"));
    expect((await dated.plan(next)).rows[0].changes).toEqual([
      { name: "Kişi", before: "Ayşe Örnek", after: "Ayşe Evli" },
      { name: "expires", before: "2027-12-31", after: "2028-12-31" },
    ]);
  });

  it("answered, a key has to be in the list and have one answer, and the issuer may overrule a correction", async () => {
    const next = turkish(...FIRST.with(1, "22;Cem Deneme;13.11.2015;Genç"));
    await expect(dated.plan(next, { samePerson: ["99"] })).rejects.toThrow(/"99", which no row has/);
    await expect(dated.plan(next, { samePerson: ["22"], newPerson: ["022"] })).rejects.toThrow(
      /both as the same person/,
    );
    expect(await dated.plan(next, { newPerson: ["21", "22"] })).toMatchObject({ unchanged: 3, invited: 1, revoked: 1 });
  });
});

it("where no claim tells people apart, a reused key passes for a correction, with a warning", async () => {
  const club = await world.registry(issuer, { name: "Club", claims: [{ name: "isAdult", type: "boolean" }] });
  const { links } = await club.roster([{ key: "7", claims: { isAdult: false } }]);
  await world.redeem(newcomer(), links[0].code);
  const plan = await zk.planRoster(club, issuer.identity, [{ key: "7", claims: { isAdult: true } }]);
  expect(plan).toMatchObject({ replaced: 1, warnings: [expect.stringMatching(/^Row 1: No claim tells people apart/)] });
});

describe("a run does not quietly take away", () => {
  it.each([
    pair("column-missing"),
    [csv("Üye;Kişi;Belge;Bitiş", "21;Ayşe Örnek;Koç;31.12.2027"), csv("Üye;Kişi;Belge", "21;Ayşe Örnek;Koç")],
    [turkish(`21;${AYSE}`, `22;${CEM}`), csv("Üye;Kişi;Doğum;Tür;Bitiş", `21;${AYSE};`, `22;${CEM};`)],
  ])("a column (%#)", async (first, next) => {
    const club = await clubOf(first);
    await expectStop(() => club.run(next), "erases-values");
    expect((await club.run(next, { force: true })).replaced).toBe(club.first.invited);
  });

  it("one person's value", async () => {
    const club = await clubOf(list("column-missing.1.csv"));
    const next = Buffer.from(String(list("column-missing.1.csv")).replace("Cox", ""));
    expect(await club.plan(next)).toMatchObject({ obstacle: null, warnings: ['Row 4: "Licence" is erased.'] });
  });

  it.each([pair("zeros-dropped"), [turkish(`021;${AYSE}`, `022;${CEM}`), turkish(`21;${AYSE}`, `22;${CEM}`)]])(
    "leading zeros (%#)",
    async (first, next) => {
      const club = await clubOf(first, { redeem: [0] });
      const { links, transactions } = await club.run(next);
      expect([transactions, links[0].code]).toEqual([[], club.first.links[1].code]);
      await club.run(Buffer.from(String(next).replaceAll("2027", "2028")));
      expect(await club.held(0)).toEqual([expect.stringMatching(/^0/)]);
    },
  );

  it("the people on another sheet", async () => {
    const club = await clubOf(list("two-sheets.xlsx"));
    expect(club.first.invited).toBe(3);
    expect(await club.run(list("two-sheets.xlsx"), { revokeMissing: true })).toMatchObject({
      unchanged: 3,
      revoked: 0,
    });
  });
});

it.each([
  [list("unpaid.csv"), [2, 3, 5], 4],
  [csv("Üye;Kişi;Bitiş", "21;Ayşe Örnek;31.12.2027", "22;Cem Deneme;31.12.2024"), [2], 3],
])("makes no link for a credential that has expired (%#)", async (file, invited, lapsed) => {
  const { links, warnings } = (await clubOf(file)).first;
  expect([links.map(({ row }) => row), warnings]).toEqual([
    invited,
    [expect.stringMatching(`^Row ${lapsed}: .*no link`)],
  ]);
});

it.each([
  [list("last-day.csv"), "America/Los_Angeles", "2027-01-16T08:00:00Z"],
  [csv("Üye;Kişi;Bitiş", "21;Ayşe Örnek;15.01.2027"), "Pacific/Auckland", "2027-01-15T11:00:00Z"],
])("lasts the last day in the issuer's zone, and is unchanged from any other (%#)", async (file, timeZone, end) => {
  const club = await clubOf(file, { timeZone });
  expect(await zk.readInvitation(world.connection, club.first.links[0].code)).toMatchObject({ expires: end });
  for (const zone of [timeZone, "Asia/Kathmandu", undefined])
    expect(await club.plan(file, { timeZone: zone })).toMatchObject({ unchanged: 1 });
  for (const day of ["14", "16"]) {
    const { rows } = await club.plan(Buffer.from(String(file).replace("15", day)), { timeZone });
    expect(rows[0].changes).toEqual([{ name: "expires", before: "2027-01-15", after: `2027-01-${day}` }]);
  }
});

it("gives one plan for a list as CSV, .xlsx and .ods, whatever its separators, encoding and title rows", async () => {
  const titles = ["Prénom", "Nom", "Né le", "Cotisation", "Fin"];
  const people = [
    ["Léa", "Exemple", "1990-03-14", 12.5, "2027-08-31"],
    ["Noé", "Modèle, fils", "1985-05-21", 40, "2028-08-31"],
    ["Zoé", "Exemple", "2012-07-02", 7.25, "2027-08-31"],
  ];
  const write = (rows, date, number, text = String) =>
    rows.map((row) =>
      row.map((cell) => (typeof cell === "number" ? number(cell) : /^\d/.test(cell) ? date(cell) : text(cell))),
    );
  const inFrench = (rows, separator) =>
    write(
      [titles, ...rows],
      (date) => date.split("-").reverse().join("/"),
      (number) => String(number).replace(".", ","),
    )
      .map((cells) => cells.join(separator))
      .join("\r\n");
  const club = await clubOf(
    csv(inFrench([people[0].with(1, "Avant"), people[1], ["Éric", "Parti", "1970-01-20", 5.5, "2027-08-31"]], ";")),
  );

  const files = [
    csv(...write([titles, ...people], String, String, (text) => `"${text}"`).map(String)),
    iconv.encode(`Adhérents 2027;;;;\r\n\r\n${inFrench(people, ";")}`, "windows-1252"),
    iconv.encode(inFrench(people, "\t"), "utf-16le", { addBOM: true }),
    await writeExcelFile([
      ["Adhérents"],
      titles,
      ...write(people, (date) => ({ value: new Date(date), type: Date, format: "d/m/yy" }), Number),
    ]).toBuffer(),
    ods([odsSheet("Liste", [["Adhérents"], [], titles, ...write(people, odsDate, odsNumber)])]),
    // Saved by LibreOffice Calc 7.4, from the first of these.
    readFileSync(new URL("../fixtures/lists/adherents.generated.ods", import.meta.url)),
  ];
  for (const file of files) {
    const { rows } = await asProposed(file);
    const plan = await zk.planRoster(club.registry, issuer.identity, rows);
    expect(plan).toMatchObject({
      rows: [
        { key: "Léa + 1990-03-14", changes: [{ name: "Nom", before: "Avant", after: "Exemple" }] },
        { key: "Noé + 1985-05-21", change: "unchanged" },
        { key: "Zoé + 2012-07-02", change: "new" },
      ],
      gone: [{ claims: { Nom: "Parti" } }],
      questions: [],
    });
    expect(rows[2]).toMatchObject({ claims: { Cotisation: "7.25" }, expires: "2027-08-31" });
  }
});

describe("an address that a redeemer wrote", () => {
  const impostor = () => ({ identity: zk.randomIdentity(ada.address) });

  it("gets them nobody's row, before or after a correction", async () => {
    await zk.publishCard(world.connection, ada.wallet, ada.card);
    const [club, thief] = [await invitingClub(world, issuer, 1), impostor()];
    await world.redeem(thief, club.links[0]);
    await club.roster([member(0, { level: "Silver" })]);
    for (const holder of [ada.address, ada.card]) {
      const plan = await zk.planRoster(club, issuer.identity, [member(1, { holder })]);
      expect(plan).toMatchObject({ issued: 1, replaced: 0, missing: 1 });
    }
    const same = { claims: member(0, { level: "Silver" }).claims, expires: "2199-12-31", holder: ada.address };
    expect(await zk.planIssue(club, issuer.identity, [same])).toMatchObject({ missing: 1 });
  });

  it("does not keep a stolen link's credential from the address that the row names", async () => {
    const [club, thief] = [await invitingClub(world, issuer, 1), impostor()];
    await world.redeem(thief, club.links[0]);
    await club.roster([member(0, { holder: ada.address })]);
    expect([(await validOf(club, thief)).length, (await validOf(club, ada)).length]).toEqual([0, 1]);
  });
});

describe("after a change of owner, an old invitation cannot be renewed", () => {
  async function handOver(club, from, to, shareRecords) {
    await zk.transferRegistry(club, from.wallet, from.identity, to.card, { shareRecords });
    await zk.acceptRegistry(club, to.wallet, to.identity);
  }
  const renew = (club, who, number) => zk.renewInvitations(club, who.wallet, who.identity, [number]);

  it("once its row has a newer one", async () => {
    const club = await invitingClub(world, issuer, 2);
    await handOver(club, issuer, heir, true);
    await renew(club, heir, 1);
    expect(await zk.applyRoster(club, heir.wallet, heir.identity, members(2))).toMatchObject({
      invited: 1,
      unchanged: 1,
    });
    for (const number of [0, 1])
      await expect(renew(club, heir, number)).rejects.toMatchObject({ code: "invitation-superseded" });
    expect((await liveIn(club, heir)).open).toEqual(["Member 0 Junior", "Member 1 Junior"]);
  });

  it("if an owner who could not read it gave its row another id", async () => {
    const club = await invitingClub(world, issuer, 1);
    await handOver(club, issuer, heir, false);
    await zk.applyRoster(club, heir.wallet, heir.identity, [member(0, { holder: ada.card })]);
    await handOver(club, heir, issuer, true);
    await expect(renew(club, issuer, 0)).rejects.toThrow(/earlier owner's, and its row may have another/);
  });
});

// It moves the chain's clock, so it comes last.
it("once a credential has expired, its link is dead, and its person is gone like any other", async () => {
  const club = await world.registry(issuer, CLUB);
  const rows = [member(0), ...[1, 2, 3].map((number) => member(number, { expires: "2026-12-05" }))];
  const { links } = await club.roster(rows);
  expect(links[1].deadline).toBe("2026-12-06T00:00:00Z");
  const leaver = newcomer();
  await world.redeem(leaver, links[1].code);
  await zk.withdrawInvitations(club, ...owner, [links[3].number]);
  await world.passTime(7 * 86_400);

  await expect(world.redeem(newcomer(), links[2].code)).rejects.toThrow(/credential that this link offers has expired/);
  await expect(zk.renewInvitations(club, ...owner, [links[2].number])).rejects.toMatchObject({
    code: "credential-expired",
  });
  const { gone } = await zk.planRoster(club, issuer.identity, [member(0)]);
  expect(gone.map(({ claims, status }) => `${claims.name} ${status}`).sort()).toEqual([
    "Member 1 expired",
    "Member 2 expired",
    "Member 3 revoked",
  ]);

  const next = [member(0), member(7, { key: rows[1].key })];
  await expectStop(() => club.roster(next), "rows-in-doubt");
  expect(await club.roster([member(0)], { revokeMissing: true })).toMatchObject({ revoked: 2 });
  expect(await club.roster(next)).toMatchObject({ invited: 1, replaced: 0 });
  expect(await validOf(club, leaver)).toEqual([]);
});
