/** An issuer's own list: the schema that is proposed for it, reading it by a key, and the files that carry its links. */
import Papa from "papaparse";
import decodeQR from "qr/decode.js";
import { describe, expect, it } from "vitest";
import { proposeSchema, readRoster, writeMailMerge, writeQrSheet } from "../../credentials-src/table/index.ts";
import { ALICE, ALICE_CARD, example, problemsOf, read, refusalOf, schemaOf } from "./support.ts";

const bytes = (text) => new TextEncoder().encode(text);
const CLUB = bytes(example("club-roster.csv"));
const NAMED = schemaOf({ name: "name", type: "text" });
const roster = (text, key = "No", options = {}) => readRoster(NAMED, bytes(text), key, options);

/** Draws a code's SVG, whose modules are relative moves, and reads it as a camera would. */
function scan(svg) {
  const width = 4 * Number(/viewBox="0 0 (\d+)/.exec(svg)[1]);
  const data = new Uint8Array(4 * width * width).fill(255);
  let [x, y] = [0, 0];
  for (const [, move, dx, dy] of svg.matchAll(/([Mm])(-?\d+) ?(-?\d+)/g)) {
    [x, y] = move === "M" ? [+dx, +dy] : [x + +dx, y + +dy];
    for (let pixel = 0; pixel < 16; pixel++) {
      const start = 4 * ((4 * y + (pixel >> 2)) * width + 4 * x + (pixel & 3));
      data.fill(0, start, start + 3);
    }
  }
  return decodeQR({ width, height: width, data });
}

describe("the proposal", () => {
  it("for the club's list reads that list as it is, and leaves the e-mail addresses out", async () => {
    const { schema, columns, key } = await proposeSchema(CLUB);
    expect(schema.name).toBe("Rowing Club: members");
    expect(schema.claims.map(({ name, type }) => `${name}: ${type}`)).toEqual([
      "Member No: text",
      "Name: text",
      "Date of birth: date",
      "Level: text",
    ]);
    expect([key, columns.expires, columns.holder]).toEqual(["Member No.", "Paid until", null]);
    for (const options of [{ columns }, {}]) {
      const { rows } = await readRoster(schema, CLUB, key, options);
      expect(rows).toHaveLength(30);
      expect(rows[0]).toMatchObject({ key: "0001", claims: { "Date of birth": "2011-06-08" }, expires: "2035-12-31" });
      expect(JSON.stringify(rows.map(({ claims }) => claims))).not.toContain("@");
    }
  });

  it.each([
    ["Credits", ["180", "-3"], { type: "integer" }],
    ["Grade", ["1.5", "2.25"], { type: "decimal", scale: 2 }],
    ["Since", ["2019-05-01", ""], { type: "date", optional: true }],
    ["Active", ["yes", "no"], { type: "boolean" }],
    ["Sponsor", [ALICE, ALICE], { type: "address" }],
    ["Locker", ["007", "12"], { type: "text" }],
    ["Staff ID", ["1", "2"], { type: "text" }],
    ["Rank", ["1", "first"], { type: "text" }],
  ])("types the column %s by its values, in a way that the reader accepts", async (title, values, claim) => {
    const file = bytes(`Name;${title}\n${values.map((value, i) => `Person ${i};${value}\n`).join("")}`);
    const { schema, columns } = await proposeSchema(file);
    expect(schema.claims[1]).toEqual({ name: title, ...claim });
    expect((await readRoster(schema, file, "Name", { columns })).rows).toHaveLength(2);
  });

  it("keeps contact details out, finds cards, and names claims that a schema can have", async () => {
    const titles = "Contact,Phone,IBAN,Notes,Given,1st aid?,Name,name,__proto__";
    const file = `${titles}\na@club.example,1,DE1,x,${ALICE_CARD},a,b,c,d\nb@club.example,2,DE2,y,,a,b,c,d\n`;
    const { schema, columns, key } = await proposeSchema(bytes(file));
    expect(schema.claims.map(({ name }) => name)).toEqual(["Column 1st aid", "Name", "name 2", "Column __proto__"]);
    expect([key, columns.holder]).toEqual(["Contact", "Given"]);
  });

  it.each(["", "Name,Level\n", "1,2\n3,4\n"])("is refused for %j", async (file) => {
    expect(await refusalOf(proposeSchema(bytes(file)))).toMatch(/empty|needs a row of titles/);
  });
});

describe("reading by a key", () => {
  it("mixes rows with a card, with its link, with an address and with none", async () => {
    const cards = [ALICE_CARD, `https://club.example/issuer/#${ALICE_CARD}`, ALICE, ""];
    const { rows } = await roster(`No,Name,Card\n${cards.map((card, i) => `${i},A,${card}\n`).join("")}`);
    expect(rows.map(({ holder }) => holder)).toEqual([ALICE_CARD, ALICE_CARD, ALICE, undefined]);
  });

  it("names each blank and each repeated key, with its row", async () => {
    expect(await problemsOf(roster("No,Name\n07,A\n,B\n7,C\n"))).toMatchObject([
      { line: 3, column: "No", message: expect.stringMatching(/empty. Fill it in/) },
      { line: 4, column: "No", message: expect.stringMatching(/that of row 2 too/) },
    ]);
  });

  it("offers the titles when the key or a claim has no column, and takes a mapping", async () => {
    const file = "No,Who,Ends\n1,A,2030-01-31\n";
    const choices = ["No", "Who", "Ends"];
    expect(await problemsOf(roster(file))).toMatchObject(
      ["name", "expires"].map((column) => ({ column, option: "columns", choices })),
    );
    const columns = { name: "Who", expires: "Ends" };
    expect(await problemsOf(roster(file, "Nr", { columns }))).toMatchObject([{ option: "key", choices }]);
    expect((await roster(file, "No", { columns })).rows).toMatchObject([
      { claims: { name: "A" }, expires: "2030-01-31" },
    ]);
    expect(await refusalOf(roster(file, "No", { columns: { name: "Whom" } }))).toContain('no column "Whom"');
    expect(await refusalOf(roster(file, "No", { columns: { age: "Who" } }))).toContain('read as "age"');
    const { rows } = await read(NAMED, `Wallet,Who\n${ALICE},A\n`, { columns: { holder: "Wallet", name: "Who" } });
    expect(rows).toMatchObject([{ holder: ALICE, claims: { name: "A" } }]);
  });
});

describe("the links", async () => {
  const list = await roster('No,Name,Link,Phone\n1,"=cmd(), <script>",x,+49 30 1\n2,B,y,\n3,C,z,\n');
  const link = (row) => `https://club.example/redeem/#zkinvite2.${String(row).repeat(70)}`;
  const links = [2, 4].map((row) => ({ row, link: link(row), deadline: "2030-01-31T12:00:00Z" }));

  it("go beside the columns that the issuer asks for, where no value runs as a formula", async () => {
    const file = writeMailMerge(list, links, { columns: ["Link", "Phone"] });
    expect(Papa.parse(file.trim()).data).toEqual([
      ["No", "Name", "Link", "Phone", "Link valid until", "Invitation Link"],
      ["1", "'=cmd(), <script>", "x", expect.stringMatching(/^'?\+49 30 1$/), "2030-01-31", link(2)],
      ["3", "C", "z", "", "2030-01-31", link(4)],
    ]);
    expect((await roster(file)).rows[0].claims).toEqual(list.rows[0].claims);
  });

  it("replace those of an earlier mail merge that is used as the list", async () => {
    const first = writeMailMerge(await roster("No,Name\n1,A\n"), [links[0]]);
    expect(writeMailMerge(await roster(first), [{ ...links[0], link: "new" }])).toBe(first.replace(link(2), "new"));
  });

  it("are printed as codes that scan, beside names that stay text and no other value", () => {
    const html = writeQrSheet("<i>Club</i>", list, links);
    expect(html).not.toMatch(/<script|<i>|\+49/);
    expect(html).toContain("=cmd(), &#60;script&#62;");
    expect(html.match(/<svg.*?<\/svg>/gs).map(scan)).toEqual([link(2), link(4)]);
  });
});
