/**
 * Lists as clubs keep them. Each kind is tried with a file of test/fixtures/lists, and with one in a language whose titles
 * the reader does not know. test/library/people.test.ts has the kinds that need a registry.
 */
import fc from "fast-check";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import writeExcelFile from "write-excel-file/node";
import { proposeSchema, readRoster, writeMailMerge, writeQrSheet } from "../../credentials-src/table/index.ts";
import { asProposed, csv, list, setClock } from "../support/lists.ts";
import { ods, odsDate, odsNumber, odsSheet } from "./ods.ts";
import { problemsOf, refusalOf } from "./support.ts";

setClock();
const typesOf = ({ schema }) => schema.claims.map(({ name, type }) => `${name}: ${type}`);
const expiriesOf = ({ rows }) => rows.map(({ expires }) => expires);
const saying = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
const LINK = { row: 2, link: "https://club.example/redeem/#code", deadline: "2027-01-01T00:00:00Z" };

describe("the key", () => {
  it.each([
    [list("row-counter.1.csv"), "Member ID", "No."],
    [csv("Sıra;Üye;Kişi", "1;K-731;Ayşe Örnek", "2;K-118;Cem Deneme", "3;K-502;Ece Sınama"), "Üye", "Sıra"],
    [
      csv("Sıra;Kişi;Posta", "1;Ayşe Örnek;a@k.example", "2;Cem Deneme;c@k.example", "3;Ece Sınama;e@k.example"),
      "Posta",
      "Sıra",
    ],
  ])("is not the column that counts the rows, and that is no claim either (%#)", async (file, key, counter) => {
    const proposal = await proposeSchema(file);
    expect(proposal.key).toBe(key);
    expect(Object.values(proposal.columns)).not.toContain(counter);
  });

  it("is that column only with a warning, and never a phone number", async () => {
    const { key, warnings } = await proposeSchema(
      csv("Simu;Nr;Mtu", "0712 555 010;1;Amani Mfano", "0712 555 011;2;Baraka Jaribio"),
    );
    expect([key, warnings]).toEqual(["Nr", saying(/may only count the rows/)]);
  });

  it.each([
    [list("family.csv"), "First name + Date of birth", "Ada + 1980-03-14"],
    [
      csv("Ad;Soyad;Doğum", "Ayşe;Örnek;14.03.1980", "Cem;Örnek;15.03.2012", "Ece;Deneme;15.03.2012"),
      "Ad + Doğum",
      "Ayşe + 1980-03-14",
    ],
  ])("of a family has several columns (%#)", async (file, key, first) => {
    const { proposal, rows } = await asProposed(file);
    expect([proposal.key, rows[0].key, rows.length]).toEqual([key, first, 3]);
    expect((await readRoster(proposal.schema, file, key.split(" + "))).rows).toEqual(rows);
  });

  it("of several columns still has to tell all rows apart", async () => {
    const { schema } = await proposeSchema(list("family.csv"));
    expect(await problemsOf(readRoster(schema, list("family.csv"), ["Email", "Last name"]))).toMatchObject([
      { line: 3, column: "Email + Last name", message: expect.stringMatching(/that of row 2 too/) },
    ]);
    expect(await refusalOf(readRoster(schema, list("family.csv"), []))).toMatch(/Choose the key/);
  });
});

describe("the expiry", () => {
  it.each([
    [list("expiry-title.csv"), ["2027-08-31", "2025-08-31"]],
    [
      csv("Üye;Kişi;Doğum;Bitiş", "12;Ayşe Örnek;14.03.1990;31.08.2027", "13;Cem Deneme;21.05.1985;31.08.2025"),
      ["2027-08-31", "2025-08-31"],
    ],
    [list("expiry-end-of-day.csv"), ["2027-12-31", "2025-06-30"]],
    [csv("anggota,orang,berakhir", "7,Budi Contoh,31/12/2027 23:59"), ["2027-12-31"]],
    [list("expiry-wrong-column.csv"), ["2027-12-31", "2027-12-31"]],
    [list("two-digit-expiry.csv"), ["2027-12-31", "2028-06-30"]],
    [csv("Üye;Kişi;Bitiş", "12;Ayşe Örnek;31.12.27", "13;Cem Deneme;30.06.28"), ["2027-12-31", "2028-06-30"]],
    [list("list.ods"), ["2027-12-31", "2027-12-31"]],
  ])("is found and read (%#)", async (file, expiries) => {
    expect(expiriesOf(await asProposed(file))).toEqual(expiries);
  });

  it("is asked for where two columns have dates to come, and neither becomes a claim", async () => {
    const file = csv("Üye;Kişi;İlk yardım;Bitiş", "12;Ayşe Örnek;14.03.2029;31.12.2027");
    const { proposal, warnings } = await asProposed(file);
    expect(proposal.warnings).toEqual(saying(/Which is the expiry: "İlk yardım", "Bitiş"/));
    expect(typesOf(proposal)).toEqual(["Üye: text", "Kişi: text"]);
    expect(warnings).toEqual(saying(/never expire.*"İlk yardım"/, /never expire.*"Bitiş"/));
  });

  it.each([list("expiry-midnight-z.csv"), csv("Üye;Kişi;Bitiş", "12;Ayşe Örnek;2027-12-31T00:00:00+03:00")])(
    "at midnight gets a warning that its day is lost (%#)",
    async (file) => expect((await asProposed(file)).warnings).toEqual(saying(/^Row 2: .*midnight.*day is lost/)),
  );

  it("with a time of day is in the issuer's zone, summer time included", async () => {
    const file = csv("Üye;Kişi;Bitiş", "12;Ayşe Örnek;15.01.2027 18:00", "13;Cem Deneme;15.07.2027 18:00");
    expect(await problemsOf(asProposed(file))).toMatchObject([{ option: "timeZone" }, { option: "timeZone" }]);
    expect(expiriesOf(await asProposed(file, { timeZone: "Europe/Berlin" }))).toEqual([
      "2027-01-15T17:00:00Z",
      "2027-07-15T16:00:00Z",
    ]);
    await expect(asProposed(file, { timeZone: "Berlin" })).rejects.toThrow(/"Berlin" is not a time zone/);
  });
});

describe("nobody is valid by accident:", () => {
  it.each([
    [
      list("leavers.csv"),
      [/^Row 3: "Ute Probe" may have left.*"Austritt"/, /^Row 4: "Karl Test".*"Sterbetag"/, /never expire/],
    ],
    [
      csv(
        "Üye;Kişi;Giriş;Çıkış",
        "11;Ayşe Örnek;01.01.2010;",
        "12;Cem Deneme;01.01.2012;31.12.2024",
        "13;Ece Sınama;01.01.2015;",
      ),
      [/^Row 3: "Cem Deneme" may have left.*"Çıkış"/, /never expire/],
    ],
    [list("unpaid.csv"), [/^Row 3: "Ben Unpaid" would never expire/, /^Row 5: "Dora Gone" may have left.*"Status"/]],
    [
      csv(
        "Socio;Persona;Situación;Hasta",
        "11;Ana Ejemplo;Alta;31/12/2027",
        "12;Blas Prueba;Alta;",
        "13;Cruz Modelo;Baja;31/12/2027",
      ),
      [/^Row 3: "Blas Prueba" would never expire/, /^Row 4: "Cruz Modelo" may have left/],
    ],
  ])("a warning names them (%#)", async (file, warnings) => {
    expect((await asProposed(file)).warnings).toEqual(saying(...warnings));
  });

  it("credentials that never expire beside dates get a warning, claim or not, until the issuer says so", async () => {
    const file = csv("Üye;Kişi;Ödeme", "11;Ayşe Örnek;15.01.2026");
    const { proposal, warnings } = await asProposed(file);
    expect([typesOf(proposal).at(-1), warnings]).toEqual(["Ödeme: date", saying(/never expire.*"Ödeme"/)]);
    expect((await readRoster(proposal.schema, file, "Üye", { columns: { expires: null } })).warnings).toEqual([]);
  });

  it.each([false, true])("a year in a date cell gets a warning; in the calendar from 1904: %s", async (is1904) => {
    const born = [is1904 ? "1909-06-13" : "1905-06-12", "1985-05-21"];
    const file = ods([
      odsSheet("A", [
        ["id", "name", "born", "expires"],
        ...born.map((date, i) => [`${i}7`, `Ab Cd${"x".repeat(i)}`, odsDate(date), "never"]),
      ]),
    ]);
    expect((await asProposed(file)).warnings[0]).toMatch(
      /^Row 2: The date in born is in 190[59].*year that is typed alone/,
    );
  });
});

describe("what is private", () => {
  const TURKISH = csv(
    "Üye;Kişi;Ev;Cep;İleti;Hesap;Açıklama;Semt kodu;Aidat",
    "1001;Ayşe Örnek;Deneme Sokak 1;0532 555 01 01;ayse@k.example;TR00 0000 0000 0000 0000 0000 01;şeker hastası;34710;evet",
    "1002;Cem Deneme;Deneme Sokak 1;+90 532 555 0102;cem@k.example;TR00 0000 0000 0000 0000 0000 02;;34710;hayır",
    "1003;Ece Sınama;Örnek Caddesi 12;05325550103;ece@k.example;TR00 0000 0000 0000 0000 0000 03;astım;06100;evet",
  );
  const cases = [
    [
      list("private.csv"),
      ["Lidnummer: text", "Voornaam: text", "Tussenvoegsel: text", "Achternaam: text", "Betaald: boolean"],
      ["1001", "Sanne", "van", "Voorbeeld", "sanne@club.example"],
      "Sanne van Voorbeeld",
    ],
    [TURKISH, ["Üye: text", "Kişi: text", "Aidat: boolean"], ["1001", "Ayşe Örnek", "ayse@k.example"], "Ayşe Örnek"],
  ];

  it.each(cases)("is no claim, and neither in a letter nor on a slip (%#)", async (file, types, letter, name) => {
    const { proposal, ...roster } = await asProposed(file);
    expect(typesOf(proposal)).toEqual(types);
    const unused = roster.titles.filter((title) => !Object.values(proposal.columns).includes(title));
    for (const title of unused) expect(proposal.notes.join("\n")).toMatch(new RegExp(`Left out as .*"${title}"`));
    expect(Papa.parse(writeMailMerge(roster, [LINK])).data[1]).toEqual([...letter, "2027-01-01", LINK.link]);
    expect(writeQrSheet("Club", roster, [LINK]).match(/(?<=auto">)[^<]+/g)).toEqual([name, "1001"]);
  });

  it("goes into the letter's file only when she asks", async () => {
    const roster = await asProposed(list("private.csv"));
    expect(writeMailMerge(roster, [LINK], { columns: ["adres"] })).toContain("Voorbeeld,Proefstraat 1,sanne@");
    expect(() => writeMailMerge(roster, [LINK], { columns: ["Fax"] })).toThrow(/no column "Fax"/);
    const family = await asProposed(list("family.csv"));
    expect(
      writeMailMerge(family, [LINK]) + writeQrSheet("Club", family, [LINK]).replace(/<svg.*<\/svg>/s, ""),
    ).not.toContain("1980");
  });

  it("is told from a category in a long list, where values repeat", async () => {
    const rows = Array.from({ length: 40 }, (_, i) => {
      const name = `${"ABCDEFGH"[i % 8]}yşe ${"KLMNO"[i % 5]}rnek`;
      return `${500 + 3 * i};${name};${["Tam üye", "Genç üye"][i % 2]};${i % 9 ? "" : "astım"};Deniz ${name.slice(5)}${"abcdefgh"[i % 8]}`;
    });
    const proposal = await proposeSchema(csv("Üye;Kişi;Tür;Sağlık;Yakını", ...rows));
    expect(typesOf(proposal)).toEqual(["Üye: text", "Kişi: text", "Tür: text"]);
  });
});

describe("a year of two digits", () => {
  it.each([
    [list("two-digit-birth.csv"), "Date of birth", [3]],
    [csv("Üye;Kişi;Doğum", "11;Ayşe Örnek;14.03.90", "12;Cem Deneme;21.05.12"), "Doğum", [2, 3]],
  ])("makes a date, whose century is asked for where it is open (%#)", async (file, claim, lines) => {
    expect(typesOf(await proposeSchema(file))).toContain(`${claim}: date`);
    const asked = await problemsOf(asProposed(file));
    expect(asked).toMatchObject(lines.map((line) => ({ line, option: "firstYear" })));
    const { rows } = await asProposed(file, { firstYear: Number(asked[0].choices[0]) });
    expect(rows.map(({ claims }) => claims[claim])).toEqual(["1990-03-14", "2012-05-21"]);
  });

  it("is not guessed where it may stand first, or for an expiry that may be long past", async () => {
    const { schema } = await proposeSchema(csv("id,name", "7,Ada Sample"));
    const read = (date) => readRoster(schema, csv("id,name,expires", `7,Ada Sample,${date}`), "id");
    expect(await refusalOf(read("27-12-31"))).toMatch(/may be the first or the last/);
    expect(await problemsOf(read("31.12.99"))).toMatchObject([{ option: "firstYear" }]);
  });
});

describe("what is there twice", () => {
  it.each([list("identical-rows.csv"), csv("Üye;Kişi", "11;Ayşe Örnek", "12;Cem Deneme", "12;Cem Deneme")])(
    "is read once, with a note (%#)",
    async (file) => {
      const { rows, notes } = await asProposed(file);
      expect([rows.length, notes]).toEqual([2, expect.arrayContaining(saying(/^Row 4: Read once/))]);
    },
  );

  it("is two people if the rows differ in a column that is not read", async () => {
    const file = csv("Kişi;İleti", "Cem Deneme;cem@k.example", "Cem Deneme;oglu@k.example");
    expect(await refusalOf(readRoster((await proposeSchema(file)).schema, file, "Kişi"))).toMatch(/that of row 2 too/);
  });

  it("is passed over if it is the top of a printed page", async () => {
    const top = ["Kürek Kulübü;", "Üye;Kişi"];
    const { rows } = await asProposed(csv(...top, "11;Ayşe Örnek", ...top, "12;Cem Deneme"));
    expect(rows.map(({ key }) => key)).toEqual(["11", "12"]);
  });

  it.each([
    [list("two-postcodes.csv"), { Nr: "1", Nom: "Léa Exemple", Niveau: "Or" }],
    [
      csv("Üye;Kişi;Dal;Dal", "11;Ayşe Örnek;Kürek;Yelken"),
      { Üye: "11", Kişi: "Ayşe Örnek", Dal: "Kürek", "Dal 2": "Yelken" },
    ],
  ])("can be a column's title (%#)", async (file, claims) => {
    expect((await asProposed(file)).rows[0].claims).toEqual(claims);
  });
});

describe("several sheets", () => {
  const titles = ["Üye", "Kişi", "Bitiş"];
  const TURKISH = ods([
    odsSheet("Büyükler", [
      titles,
      [odsNumber(11), "Ayşe Örnek", odsDate("2027-12-31")],
      [odsNumber(12), "Ece Sınama", odsDate("2027-12-31")],
    ]),
    odsSheet("Yardım", [["Bu sayfayı silmeyin"]]),
    odsSheet("Gençler", [["Gençler 2027"], titles.toReversed(), [odsDate("2027-12-31"), "Cem Deneme", odsNumber(13)]]),
  ]);

  it.each([
    [list("two-sheets.xlsx"), ["0001", "0002", "0003"], [2, 3, 1002], "Adults", "Juniors"],
    [TURKISH, ["11", "12", "13"], [2, 3, 1003], "Büyükler", "Gençler"],
  ])("are one list, and one that is not read is named (%#)", async (file, keys, lines, first, second) => {
    const { rows, warnings } = await asProposed(file);
    expect(rows).toMatchObject(keys.map((key, i) => ({ key, line: lines[i], expires: "2027-12-31" })));
    expect(warnings).toEqual(saying(/If a sheet is of people who have left/));
    expect(await asProposed(file, { sheet: [second, first] })).toMatchObject({ rows, warnings: [] });
    expect((await asProposed(file, { sheet: first })).warnings).toEqual(saying(`"${second}" has such a list too`));
  });

  it("are asked about if their tables differ", async () => {
    const file = ods([
      odsSheet("A", [titles, ["11", "Ayşe Örnek", "31.12.2027"]]),
      odsSheet("B", [
        ["Üye", "Tutar", "Banka"],
        ["11", "5", "x"],
      ]),
    ]);
    expect(await problemsOf(proposeSchema(file))).toMatchObject([{ option: "sheet", choices: ["A", "B"] }]);
  });
});

it("a column with a value that cannot be read is left out of a proposal, with a warning that names the cell", async () => {
  const born = ["14.03.1990", "15.03.1990", "16.03.1990", "17.03.1990", "31.02.1990"];
  const rows = born.map((date, i) => [i + 11, `${"ABCDE"[i]}yşe Örnek`, date]);
  const { proposal } = await asProposed(await writeExcelFile([["Üye", "Kişi", "Doğum"], ...rows]).toBuffer());
  expect(proposal.warnings).toEqual(saying(/^Row 6, column Doğum: .*not a day in the calendar.*start again/));
  expect(typesOf(proposal)).toEqual(["Üye: text", "Kişi: text"]);
});

it("a proposal reads its own file, whatever the titles and values", async () => {
  const titles = [
    "Name",
    "name",
    "Name",
    "Level",
    "Level.",
    "holder_",
    "Ends",
    "Expiry",
    "Notes",
    "Card",
    "status",
    "Код",
    "Level 2",
    "1st",
  ];
  const kinds = [
    ["Gold", "Silver", ""],
    ["2031-05-06", "2030-01-02", ""],
    ["2001-05-06", "1990-01-02"],
    ["J", "N"],
    ["12", "7", "x"],
    ["a b c d e", ""],
  ];
  const column = fc.record({
    title: fc.constantFrom(...titles),
    kind: fc.constantFrom(...kinds),
    picks: fc.array(fc.nat(5), { minLength: 6, maxLength: 6 }),
  });
  const property = fc.asyncProperty(fc.array(column, { minLength: 1, maxLength: 6 }), async (columns) => {
    const rows = [0, 1, 2, 3, 4, 5].map((i) => [
      `M-10${i}`,
      ...columns.map(({ kind, picks }) => kind[picks[i] % kind.length]),
    ]);
    const file = csv(["Member ID", ...columns.map(({ title }) => title)].join(), ...rows.map(String));
    const { schema, key, columns: mapped, warnings } = await proposeSchema(file);
    if (warnings.some((warning) => warning.startsWith("Which is the expiry"))) mapped.expires = null;
    expect((await readRoster(schema, file, key, { columns: mapped })).rows).toHaveLength(6);
  });
  await fc.assert(property, { seed: 20, numRuns: 500 });
});
