import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { quote } from "../../credentials-src/core/errors.ts";
import {
  formatCondition,
  packDocument,
  parseCondition,
  parseRequest,
  parseSchema,
} from "../../credentials-src/index.ts";
import { parsePresentation } from "../../credentials-src/index.ts";
import { describeCondition } from "../../credentials-src/request/condition-text.ts";
import { jsonText, printable, visible } from "../../credentials-src/core/text.ts";
import { range } from "../support/claims.ts";
import { studentSchema } from "../support/world.ts";

const TRICKS = [
  "\u200D",
  "\u200C",
  "\u202E",
  "\u3164",
  "\uFE0F",
  "\u{E0041}",
  "\u00A0",
  "\x1B",
  "\n",
  " ",
  "↵",
  "\\",
  "[U+200D]",
];
const tricky = fc
  .array(fc.oneof(fc.constantFrom(...TRICKS, ...`”“"',RUРУＲ`), fc.string({ unit: "binary", maxLength: 2 })))
  .map((pieces) => pieces.join("").normalize("NFC"));

describe("a value that another party chose", () => {
  it.each([
    ["RU\u200D", "RU[U+200D]"],
    ["R\u00ADU\uFE0F\u3164\u2800", "R[U+00AD]U[U+FE0F][U+3164][U+2800]"],
    ["BY”, “RU", "BY[U+201D], [U+201C]RU"],
    ["BY’’, ''RU", "BY[U+2019][U+2019], [U+0027][U+0027]RU"],
    [" a  b\u00A0", "[U+0020]a[U+0020][U+0020]b[U+00A0]"],
    ["Frаnce", "Fr[U+0430]nce"],
    ["Иванoв", "Иван[U+006F]в"],
    ["ВЕ", "[U+0412]Е"],
    ["ＲU𝐒", "[U+FF32]U[U+1D412]"],
    ["ر\u200Cو", "ر[U+200C]و"],
    ["[U+0041]", "[U+005B]U+0041]"],
  ])("%j shows as %s", (text, shown) => expect(visible(text, true)).toBe(shown));

  it.each([
    "Zoë O’Neill",
    "Вера Smith",
    "Ελένη",
    "山田\u3000太郎 Tシャツ",
    "علی\u200Cرضا",
    "क्\u200Dष",
    "👩🏽\u200D🔬 ❤️",
    "a [b]",
  ])("%s shows as it is", (text) => expect([visible(text, true), jsonText(text)]).toEqual([text, `"${text}"`]));

  it("reads back from a page's text as it was, with no quote or hidden character left", () => {
    const property = fc.property(tricky, (text) => {
      const shown = visible(text, true);
      const decode = (mark, code) => (code ? String.fromCodePoint(parseInt(code, 16)) : "\n");
      expect(shown.replace(/\[U\+(\w+)\]| ↵ /g, decode)).toBe(text);
      expect(shown).not.toMatch(/["“”\p{Cc}\p{Bidi_Control}]|R\u200D/u);
      expect(printable(shown)).toBe(shown);
    });
    fc.assert(property, { seed: 11, numRuns: 2000 });
  });

  it("reads back from a terminal's text as the condition that was proved", () => {
    const schema = parseSchema(studentSchema);
    const property = fc.property(fc.uniqueArray(tricky, { minLength: 1, maxLength: 3 }), (values) => {
      for (const condition of [
        { claim: "country", op: "not in", values },
        { claim: "country", op: "!=", value: values[0] },
      ]) {
        const shown = printable(describeCondition(condition));
        expect(shown).not.toMatch(/[“”\p{Cc}\p{Bidi_Control}]|R\u200D/u);
        expect(parseCondition(schema, shown, 0, { onWarning() {} })).toEqual(condition);
      }
    });
    fc.assert(property, { seed: 11, numRuns: 500 });
  });

  it("is marked in messages, and a long set says how much of it is left out", () => {
    expect(quote("RU\u200D")).toBe(`"RU[U+200D]"`);
    expect(formatCondition({ claim: "country", op: "!=", value: "RУ" })).toBe(String.raw`country != "R\u0423"`);
    expect(describeCondition({ claim: "credits", op: "in", values: range(200).map(String) })).toMatch(
      /,19,… and 180 more$/,
    );
  });
});

describe("a document", () => {
  const request = {
    type: "zkcred/request",
    version: 1,
    chainId: 1,
    audience: "The Boathouse Bar",
    nonce: `0x${"0123456789abcdef".repeat(4)}`,
    scope: null,
    deadline: "2030-01-01T00:00:00Z",
    credentials: [
      { registry: `0x${"12".repeat(20)}`, reveal: ["country"], where: [{ claim: "credits", op: ">=", value: "120" }] },
    ],
  };
  const deep = `${"[".repeat(100_000)}${"]".repeat(100_000)}`;

  it.each([
    ["request", parseRequest, JSON.stringify({ ...request, type: "DEEP" })],
    ["request", parseRequest, JSON.stringify(request).replace('">="', '"DEEP"')],
    ["presentation", parsePresentation, '{"type":"DEEP"}'],
    ["schema", parseSchema, '{"name":"a","claims":[{"name":"b","type":"DEEP"}]}'],
  ])("that is nested deeply is a bad %s, as text or parsed", (noun, parse, template) => {
    const text = template.replace('"DEEP"', deep);
    for (const input of [text, JSON.parse(text)]) {
      expect(() => parse(input)).toThrow(
        expect.objectContaining({ code: `bad-${noun}`, message: expect.stringMatching(/nested/) }),
      );
    }
    expect(quote(JSON.parse(deep))).toBe(`"…"`);
  });

  it("is never another one after a typo in its packed line", () => {
    const line = packDocument(request);
    let refused = 0;
    for (let at = line.indexOf(".") + 1; at < line.length; at++) {
      const swapped = line[at + 1] && line.slice(0, at) + line[at + 1] + line[at] + line.slice(at + 2);
      const typos = [..."AQgw5-b"].map((typo) => line.slice(0, at) + typo + line.slice(at + 1));
      for (const mistyped of [...typos, swapped ?? line, line.slice(0, at) + line.slice(at + 1)]) {
        let read = request;
        try {
          read = parseRequest(mistyped);
        } catch ({ code }) {
          refused += Number(code === "bad-request");
        }
        expect(read).toEqual(request);
      }
    }
    expect(refused).toBeGreaterThan(8 * (line.length - 20));
  });
});
