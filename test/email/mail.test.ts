/** Reading a saved mail and a DKIM record, with no chain and no circuit. */
import { verify } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../credentials-src/core/errors.ts";
import { parseDkimRecord, parseDomain } from "../../credentials-src/email/dkim-key.ts";
import { MAIL_HEAD_BYTES } from "../../credentials-src/email/mail-file.ts";
import { isCode } from "../../credentials-src/email/signed-headers.ts";
import { readSample, readSignedMail } from "../../credentials-src/email/signed-mail.ts";
import { DOMAIN, newDkimKey, SENDER, signMail, writeMail } from "../support/mail.ts";

const CODE = `ZKCRED${"0123456789ABCDE".repeat(2)}`;
const [key, short, old, stranger] = [
  newDkimKey("mail"),
  newDkimKey("short", { bits: 1024 }),
  newDkimKey("old", { bits: 1024 }),
  newDkimKey("stranger", { bits: 1024 }),
];
const edwards = newDkimKey("ed", { type: "ed25519" });
const pinned = [key, short, old].map((one, number) => ({ ...parseDkimRecord(one), number, retired: one === old }));

const read = (mail) => readSignedMail(typeof mail === "string" ? Buffer.from(mail) : mail, DOMAIN, pinned);
const signed = (headers, options, by = key) => signMail(writeMail(CODE, headers), by, options);

async function expectAccepted(mail, by = key) {
  const { headers, signature, key: found } = await read(mail);
  expect(verify("sha256", Buffer.from(headers.text, "latin1"), by.publicKey, signature)).toBe(true);
  expect([found.selector, headers.mailbox, headers.domain]).toEqual([by.selector, "zoe.example", DOMAIN]);
  expect(isCode(headers.subject, CODE)).toBe(true);
  return headers;
}

describe.each(["relaxed/relaxed", "simple/simple", "relaxed/simple", "simple/relaxed"])("%s", (canonicalization) => {
  test.each([
    ["as it arrived", (mail) => mail],
    ["with LF", (mail) => mail.replaceAll("\r\n", "\n")],
    ["with CR", (mail) => mail.replaceAll("\r\n", "\r")],
    ["converted to CRLF twice", (mail) => mail.replaceAll("\r\n", "\r\r\n")],
    ["with a byte order mark", (mail) => `\uFEFF${mail}`],
    ["as UTF-16", (mail) => Buffer.from(`\uFEFF${mail}`, "utf16le")],
    ["in an mbox", (mail) => `From ${SENDER} Mon Dec 21 10:00:00 2026\n${mail}`],
    ["as Apple Mail's .emlx", (mail) => `${mail.length}      \n${mail}<?xml version="1.0"?>`],
    ["as its headers alone, after a blank line", (mail) => `\n${mail.split("\r\n\r\n")[0]}`],
    ["with a body that was rewritten, and is large", (mail) => mail + "x".repeat(2 * MAIL_HEAD_BYTES)],
    ["with a second Subject above the signed one", (mail) => `Subject: [External]\r\n${mail}`],
  ])("reads a mail saved %s", async (_, save) => {
    await expectAccepted(save(await signed({ From: `Zoë Example <${SENDER}>` }, { canonicalization })));
  });

  test.each([
    ["a bare address", { From: SENDER }],
    ["any letter case", { From: "<Zoe.Example@EXAMPLE.Edu>" }],
    ["a plus", { From: `zoe.example+lists@${DOMAIN}` }],
    ["a quoted name with a comma", { From: `"Example, Zoe \\"Z\\" (Maths)" <${SENDER}>` }],
    ["the address as its own name", { From: `"${SENDER}" <${SENDER}>` }],
    ["a comment", { From: `${SENDER} (Zoe, of Maths)` }],
    ["an encoded, folded name", { From: `=?UTF-8?Q?Zo=C3=AB?=\r\n =?UTF-8?B?RXhhbXBsZQ==?=\r\n\t<${SENDER}>` }],
    ["a folded subject", { Subject: `\r\n ${CODE} ` }],
    ["a subject in Q encoding", { Subject: `=?iso-8859-1?q?${CODE}?=` }],
    ["a subject in B encoding", { Subject: `=?UTF-8?B?${btoa(CODE)}?=` }],
  ])("reads %s", async (_, headers) => {
    await expectAccepted(await signed(headers, { canonicalization }));
  });
});

test("reads pasted text, a key of 1,024 bits, and a signing domain in capitals", async () => {
  const mail = await signed({}, { domain: "Example.EDU" }, short);
  expect((await readSignedMail(mail, DOMAIN, pinned)).key.number).toBe(1);
});

test("finds the usable one among several signatures, wherever it stands", async () => {
  const others = [
    [edwards, { algorithm: "ed25519-sha256" }],
    [stranger, { domain: "provider.example" }],
    [key, { algorithm: "rsa-sha1" }],
    [key, { headerList: "From:To" }],
    [old],
  ];
  for (const position of [0, 2, 5]) {
    let mail = writeMail(CODE);
    for (const [by, options] of others.toSpliced(position, 0, [short])) mail = await signMail(mail, by, options);
    await expectAccepted(mail, short);
  }
});

test("a mail has one fingerprint under two signatures, and another mail has another", async () => {
  const mail = writeMail(CODE);
  const first = await read(await signMail(mail, key));
  const second = await read(await signMail(mail, short, { canonicalization: "simple/simple" }));
  expect(second.headers.fingerprint).toBe(first.headers.fingerprint);
  expect((await read(await signed())).headers.fingerprint).not.toBe(first.headers.fingerprint);
});

test("takes 1,024 bytes of signed headers, and not one more", async () => {
  const withLength = async (extra) => signed({ To: "x".repeat(100 + extra), "Message-ID": "<1@a>" });
  const spare = 1024 - (await read(await withLength(0))).headers.text.length;
  expect((await expectAccepted(await withLength(spare))).text).toHaveLength(1024);
  await expect(read(await withLength(spare + 1))).rejects.toMatchObject({
    code: "mail-too-long",
    message: expect.stringMatching(/1025/),
  });
});

test.each([
  ["a copy from the Sent folder", () => writeMail(CODE), "mail-unsigned", /Sent folder/],
  ["another domain's signature", () => signed({}, { domain: "other.example" }), "mail-other-domain", /other\.example/],
  ["a subdomain's signature", () => signed({}, { domain: `mail.${DOMAIN}` }), "mail-other-domain", /mail\.example/],
  ["an unpinned key", () => signed({}, {}, stranger), "mail-unpinned-key", /"stranger".*not pinned/],
  ["a retired key", () => signed({}, {}, old), "mail-unpinned-key", /"old".*retired/],
  [
    "a new key under a pinned selector",
    () => signed({}, {}, { ...stranger, selector: "mail" }),
    "mail-altered",
    /new key/,
  ],
  ["a changed subject", async () => (await signed()).replace("Subject:", "Subject: [EXT]"), "mail-altered", /changed/],
  ["ed25519", () => signed({}, { algorithm: "ed25519-sha256" }, edwards), "mail-algorithm", /ed25519/],
  ["SHA-1", () => signed({}, { algorithm: "rsa-sha1" }), "mail-algorithm", /rsa-sha1/],
  ["an unsigned From", () => signed({}, { headerList: "To:Subject" }), "mail-unsigned-field", /From/],
  ["an unsigned Subject", () => signed({}, { headerList: "From:To" }), "mail-unsigned-field", /Subject/],
  ["no subject", () => signed({ Subject: null }), "mail-unsigned-field", /Subject/],
  ["two signed Froms", () => signed({ From: [SENDER, "a@b.example"] }), "bad-mail", /more than one From/],
  ["a list's mail", () => signed({ "List-Id": "<all.example.edu>" }), "mail-automatic", /mailing list/],
  ["a sender elsewhere", () => signed({ From: `"${SENDER}" <a@b.example>` }), "mail-sender", /b\.example/],
  ["several senders", () => signed({ From: `${SENDER}, a@${DOMAIN}` }), "mail-sender", /one plain address/],
  ["an empty file", () => "", "bad-mail", /empty/],
  ["a table", () => "name,born\nZoe,2003-04-25\n", "bad-mail", /not a saved mail/],
  ["the mail's text alone", () => `Subject: ${CODE}\n\nHello.`, "bad-mail", /no From/],
  ["a long run of CRs", () => "X: y".padEnd(MAIL_HEAD_BYTES, "\r"), "bad-mail", /no From/],
  ["a PDF", () => "%PDF-1.7\n", "bad-mail", /PDF/],
  ["an Outlook .msg", () => Buffer.from("d0cf11e0a1b11ae1", "hex"), "bad-mail", /\.msg/],
  ["headers with no end", () => "X: y\n".repeat(MAIL_HEAD_BYTES), "bad-mail", /longer than/],
])("names %s", async (_, make, code, message) => {
  const error = await read(await make()).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  expect(error.message).not.toContain("zoe");
});

test("a damaged mail is refused in our own words, or still has the signed bytes", async () => {
  const mail = Buffer.from(await signed());
  const { text } = await expectAccepted(mail);
  const edit = fc.tuple(fc.nat(mail.length - 1), fc.constantFrom(...Buffer.from('\0\t\n\r :;="<@\xff', "latin1")));
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
    const damaged = Buffer.from(mail);
    for (const [at, byte] of edits) damaged[at] = byte;
    const outcome = await read(damaged).catch((error) => error);
    if (!(outcome instanceof InputError)) expect(outcome.headers.text).toBe(text);
  });
  await fc.assert(property, { seed: 15, numRuns: 300 });
});

describe("a DKIM record", () => {
  const published = key.record.split("p=")[1];
  const modulus = `0x${Buffer.from(key.publicKey.export({ format: "jwk" }).n, "base64url").toString("hex")}`;
  const [first, second] = [key.record.slice(0, 255), key.record.slice(255)];

  test.each([
    ["as published", key.record],
    ["with only its key", `p=${published}`],
    ["as dig prints it", `alias.provider.example.\n"${first.replaceAll(";", "\\;")}" "${second}"\n`],
    ["as nslookup prints it", `mail._domainkey.example.edu\ttext =\n\n\t"${first}"\n\t"${second}"\n`],
    ["as a zone file has it", `mail._domainkey IN TXT ( "${first}"\n "${second}" ) ; a comment`],
    ["in a word processor's quotes, and wrapped", `“${key.record.replace(/.{70}/g, "$&\u00a0\r\n")}”`],
    ["with a bare RSA key", `p=${key.publicKey.export({ type: "pkcs1", format: "der" }).toString("base64")}`],
  ])("is read %s", (_, record) => {
    expect(parseDkimRecord({ selector: " Mail._domainkey.example.edu", record })).toEqual({
      selector: "mail",
      modulus,
    });
  });

  test.each([
    ["v=spf1 -all", /no p=/],
    ["v=DKIM1; p=", /withdrawn/],
    [edwards.record, /ed25519/],
    [`h=sha1; ${key.record}`, /SHA-256/],
    [first, /cut short/],
    [newDkimKey("a", { bits: 1016 }).record, /1016 bits|1024 bits or more/],
    [newDkimKey("a", { bits: 2056 }).record, /2056 bits/],
    [newDkimKey("a", { bits: 1024, publicExponent: 3 }).record, /65537/],
  ])("is refused with its cause: %#", (record, cause) => {
    expect(() => parseDkimRecord({ selector: "mail", record })).toThrow(cause);
  });
});

test("a domain is written as DKIM writes it, and anything else is refused without being repeated", () => {
  const given = [" @Example.EDU. ", "universität.example", `${"a".repeat(60)}.${"b".repeat(63)}`];
  expect(given.map(parseDomain)).toEqual([DOMAIN, "xn--universitt-y5a.example", given[2]]);
  for (const wrong of [SENDER, "", "edu", "https://example.edu", "a..edu", "10.0.0.1", "a b.edu", `a${given[2]}`]) {
    expect(() => parseDomain(wrong)).toThrow(/^The domain has to be what follows the @/);
  }
});

describe("a sample, which has any subject", () => {
  const sample = (headers, options, by = key) => signMail(writeMail("Hi", headers), by, options);
  const withHeader = (name, length) =>
    sample({ [name]: "x".repeat(length) }, { headerList: `from:to:subject:${name}` });

  test("gives its domain and its key's selector", async () => {
    expect(readSample(await sample())).toEqual({ domain: DOMAIN, selector: "mail" });
  });

  test.each([
    ["no signature", () => writeMail("Hi"), /no DKIM signature/],
    [
      "its provider's signature",
      () => sample({}, { domain: "example-edu.gappssmtp.com" }),
      /another domain, "example-edu/,
    ],
    ["a key that is too long", () => sample({}, {}, newDkimKey("long", { bits: 3072 })), /a key of 3072 bits/],
    ["an unsigned subject", () => sample({}, { headerList: "from:to" }), /does not cover a Subject/],
    [
      "Thunderbird's key",
      () => withHeader("Autocrypt", 900),
      /header "autocrypt" takes 910 of them. It is your OpenPGP key/,
    ],
    [
      "a long header of the server's",
      () => withHeader("X-MS-Exchange-Data", 900),
      /"x-ms-exchange-data".*administrator/,
    ],
    ["many recipients", () => withHeader("Cc", 900), /"cc".*to a single address/],
  ])("is refused with %s", async (_name, mail, cause) => {
    const given = await mail();
    expect(() => readSample(given)).toThrow(cause);
  });

  test("is measured with a code in its subject's place", async () => {
    const room = 1024 - (await read(await withHeader("Cc", 1))).headers.text.length + 1 - (CODE.length - "Hi".length);
    const [fits, tooLong] = [await withHeader("Cc", room), await withHeader("Cc", room + 1)];
    expect(readSample(fits).domain).toBe(DOMAIN);
    expect(() => readSample(tooLong)).toThrow(/1025 bytes/);
  });
});
