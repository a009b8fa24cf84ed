import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { ALICE, credentials, problemsOf, read, refusalOf, schemaOf } from "./support.ts";
import { STUDENT, STUDENTS, STUDENTS_CSV } from "./support.ts";

const NAME = schemaOf({ name: "name", type: "text" });
const fileWith = (name: string, encoding: string): Uint8Array =>
  iconv.encode(`holder;name\n${ALICE};${name}\n`, encoding);

test.each([
  ["utf-8", true],
  ["utf-16le", true],
  ["utf-16be", true],
  ["utf-16le", false],
  ["utf-16be", false],
])("reads %s, byte-order mark: %s", async (encoding, addBOM) => {
  expect(credentials(await read(STUDENT, iconv.encode(STUDENTS_CSV, encoding, { addBOM })))).toEqual(STUDENTS);
});

test("reads an ordinary windows-1252 file, with a note", async () => {
  const table = await read(STUDENT, iconv.encode(STUDENTS_CSV, "windows-1252"));
  expect(credentials(table)).toEqual(STUDENTS);
  expect(table.notes).toEqual([expect.stringContaining("windows-1252")]);
});

const WESTERN = [
  ..."Müller MÜLLER Größe Weiß Özdemir Jörg François Hélène Geneviève Inès Anaïs Noël Jérôme Élodie Muñoz Ibáñez".split(
    " ",
  ),
  ..."García Álvarez López João Conceição Simões Inês Søren Bjørn Åsa Kjær Hämäläinen Niccolò O’Brien 5€".split(" "),
  "Renée “Née” d’Arc – 3º",
];

test.each(WESTERN)("%s is enough for windows-1252", async (name) => {
  expect((await read(NAME, fileWith(name, "windows-1252"))).rows[0].claims.name).toBe(name);
});

test.each([
  ["windows-1250", "Dvořák Jiří Černý Němec Kovač Marček Petrović Đorđe Wałęsa Łukasz Dąbrowski Wiśniewski Woźniak"],
  ["windows-1250", "Dębski Kamiński Győző Szűcs Răzvan Ionică Ştefan Šimon Žižek Naďa Vaněk Martinů Ťapák Ľubica"],
  ["iso-8859-2", "Šimon Miloš Dąbrowski Žofia Śliwa"],
  ["windows-1254", "Yılmaz Şahin Erdoğan İpek Ayşe"],
  ["windows-1257", "Jānis Bērziņš Pēteris Līga Eglė Žukauskas Rūta Kęstutis Ģirts Miķelis"],
  ["windows-1251", "Иван Ян Олександр Ли И."],
  ["windows-1253", "Νίκος Ζωή"],
  ["windows-1255", "דוד"],
  ["windows-1256", "محمد"],
  ["windows-874", "สมชาย"],
  ["macintosh", "José Zoë Jörg García Muñoz López Müller Díaz Luís Álvarez Óscar François O’Brien Weiß"],
  ["shift_jis", "山田 たなか 林 髙橋"],
  ["gbk", "王伟 李 张三"],
  ["big5", "陳大文 林"],
  ["euc-kr", "김민수 이"],
])("asks for %s rather than guess, and then reads it", async (encoding, names) => {
  for (const name of names.split(" ")) {
    const file = fileWith(name, encoding);
    expect(await problemsOf(read(NAME, file)), name).toMatchObject([{ option: "encoding" }]);
    expect((await read(NAME, file, { encoding })).rows[0].claims.name).toBe(name);
  }
});

test("the question shows a word in each code page", async () => {
  expect(await refusalOf(read(NAME, fileWith("Dvořák", "windows-1250")))).toMatch(
    /--encoding.*Line 2 has "Dvoøák" in windows-1252, "Dvořák" in windows-1250/,
  );
});

test.each(["Zoë", "Dąb"])("UTF-8 with %s and a stray byte is refused", async (name) => {
  const file = Buffer.concat([fileWith(name, "utf-8"), iconv.encode(`${ALICE};José\n`, "windows-1252")]);
  expect(await refusalOf(read(NAME, file))).toMatch(/mix UTF-8 with another encoding, first on line 3/);
});

test("a mark in the file counts for more than the option", async () => {
  const { rows } = await read(NAME, iconv.encode(`holder;name\n${ALICE};Zoë`, "utf-8", { addBOM: true }), {
    encoding: "cp1251",
  });
  expect(rows[0].claims.name).toBe("Zoë");
});

test("a wrong or unknown encoding is refused", async () => {
  expect(await refusalOf(read(NAME, fileWith("Zoë", "latin1"), { encoding: "utf-8" }))).toMatch(
    /Line 2 is not valid utf-8/,
  );
  expect(await refusalOf(read(NAME, fileWith("Zoë", "utf-8"), { encoding: "latin1" }))).toMatch(/garbled/);
  expect(await problemsOf(read(NAME, "holder", { encoding: "klingon" }))).toMatchObject([{ option: "encoding" }]);
  expect(await refusalOf(read(NAME, iconv.encode(STUDENTS_CSV, "utf-32le", { addBOM: true })))).toMatch(/not text in/);
});
