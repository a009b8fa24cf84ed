/** What consent says is left open, and what a verdict says was shown. */
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { checkCondition } from "../../credentials-src/request/condition.ts";
import { countValuesLeft } from "../../credentials-src/request/values-left.ts";
import { daysToDate } from "../../credentials-src/schema/time.ts";
import { fromNumber } from "../../credentials-src/schema/value.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { range } from "../support/claims.ts";
import { newFile, zkcred } from "../support/cli.ts";
import { worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const { connection, rpcUrl } = world;
const [issuer, holder, other] = [await world.person("issuer"), await world.person("zoe"), await world.person("josé")];
const registry = await world.registry(issuer, {
  name: "Resident",
  claims: [
    { name: "country", type: "text" },
    { name: "region", type: "text", values: ["North", "South", "East"] },
    { name: "credits", type: "integer" },
    { name: "wallet", type: "address", fromHolder: true },
  ],
});
const claims = { country: "RU", region: "East", credits: "120" };
await registry.issue([holder, other].map(({ card }) => ({ holder: card, claims })));
const ask = (where, more) => world.request(registry, { where, onWarning() {}, ...more });

describe("the values that conditions leave", () => {
  const last = 2n ** 63n - 1n;
  const decimal = { type: "decimal", scale: 2 };
  // Twelve neighbouring values in their order, and what keeps a claim among them.
  const DOMAINS = [
    [{ type: "integer" }, range(12).map((i) => String(i - 5)), "between"],
    [{ type: "integer" }, range(12).map((i) => String(last - 11n + BigInt(i))), ">="],
    [decimal, range(12).map((i) => fromNumber(decimal, BigInt(i + 95))), "between"],
    [{ type: "date" }, range(12).map((i) => daysToDate(i + 11_010)), "between"],
    [{ type: "date" }, range(12).map((i) => daysToDate(i - 719_162)), "<="],
    [{ type: "boolean" }, [false, true]],
    [{ type: "text", values: [..."abcde"] }, [..."abcde"]],
    [{ type: "text" }, [..."abcde"], "in"],
  ];
  const HOLDS = {
    "=": (x, [a]) => x === a,
    "!=": (x, [a]) => x !== a,
    "<": (x, [a]) => x < a,
    "<=": (x, [a]) => x <= a,
    ">": (x, [a]) => x > a,
    ">=": (x, [a]) => x >= a,
    between: (x, all) => Math.min(...all) <= x && x <= Math.max(...all),
    in: (x, all) => all.includes(x),
    "not in": (x, all) => !all.includes(x),
  };

  it.each(DOMAINS)("equal a count by brute force for %j", (type, domain, fence) => {
    const schema = zk.parseSchema({ name: "Test", claims: [{ name: "c", ...type }] });
    const places = range(domain.length);
    const drawn = fc.tuple(
      fc.constantFrom(...zk.operatorsFor(type.type)),
      fc.array(fc.constantFrom(...places), { minLength: 1, maxLength: 8 }),
    );
    const counts = new Set();
    const property = fc.property(fc.array(drawn, { minLength: 1, maxLength: 4 }), (given) => {
      const all = fence ? [...given, [fence, fence === "<=" ? places.toReversed() : places]] : given;
      const conditions = all.map(([op, at]) => {
        const operands = op.endsWith("in")
          ? { values: at.map((i) => domain[i]) }
          : { value: domain[at[0]], min: domain[Math.min(...at)], max: domain[Math.max(...at)] };
        return checkCondition(schema, { claim: "c", op, ...operands });
      });
      const left = places.filter((place) => all.every(([op, at]) => HOLDS[op](place, at))).length;
      counts.add(left);
      expect(countValuesLeft(schema.claims[0], conditions)).toBe(left);
    });
    fc.assert(property, { seed: 11, numRuns: 400 });
    expect([...counts]).toEqual(expect.arrayContaining([0, 1]));
  });

  it.each([
    [["credits >= 120", "credits <= 120"], { credits: "120" }, 1],
    [["credits > 118", "credits < 122", "credits not in 119,121"], { credits: "120" }, 1],
    [["credits in -1,120,999", "credits between 0 and 240"], { credits: "120" }, 1],
    [["country in RU,XX", "country != XX"], { country: "RU" }, 1],
    [["region not in North,South"], { region: "East" }, 1],
    [["credits between 119 and 121"], {}, 3],
    [["country != DE"], {}, Infinity],
  ])("are in the review of %j", async (where, disclosed, count) => {
    const [part] = (await zk.reviewRequest(connection, holder.identity, await ask(where))).parts;
    expect([part.valuesLeft.map((left) => left.count), part.matches[0].disclosed]).toEqual([[count], disclosed]);
  });
});

describe("zkcred prove", () => {
  const prove = async (request) =>
    (await zkcred(["prove", newFile(await request)], { rpcUrl, key: holder.key })).stderr;

  it("says what is known exactly, and marks a set that it cuts short", async () => {
    const said = await prove(
      ask(["credits >= 120", "credits <= 120", `country in RU,${range(99).map((i) => `C${i}`)}`]),
    );
    expect(said).toContain(`they know exactly: credits="120"`);
    expect(said).toMatch(/C18,… and 80 more\n[^]*leaves 100 values for country/);
    expect(said).not.toMatch(/can recognise/);
  });

  it("says that an address lets the verifier recognise its holder, revealed or not", async () => {
    const review = await zk.reviewRequest(connection, holder.identity, await ask([`wallet = ${holder.address}`]));
    expect(review.parts[0].matches[0].addresses).toEqual(["wallet"]);
    expect(await prove(ask([], { reveal: ["wallet"] }))).toMatch(
      /wallet="0x\w+"[^]*can recognise you again, by the address in wallet/,
    );
  });
});

describe("a presentation that nobody asked for", async () => {
  const unasked = async (where, person = holder) =>
    world.present(
      person,
      await zk.createUnaskedRequest(connection, {
        credentials: [{ registry: registry.address, where }],
        onWarning() {},
      }),
    );

  it("has no finding from spellings that its holder chose to rule out", async () => {
    const tricks = [
      { claim: "country", op: "!=", value: "RU\u200D" },
      { claim: "country", op: "not in", values: ["BY”, “RU"] },
    ];
    const shown = await unasked([...tricks, "region != North", "credits != 0"]);
    const [{ conditions, inconclusive }] = (await zk.verifyUnasked(connection, shown)).credentials;
    expect([conditions.map(zk.formatCondition), inconclusive]).toEqual([["region != North", "credits != 0"], tricks]);
    const { stdout } = await zkcred(["verify", newFile(shown)], { rpcUrl });
    expect(stdout).toMatch(/holds: credits != 0\n.*shows nothing of country/);
    expect(stdout).not.toContain("holds: country");

    const own = await zkcred(["verify", newFile(shown.request), newFile(shown)], { rpcUrl });
    expect(own.stdout).toContain(String.raw`holds: country != "RU\u200d"`);
    expect(own.stdout).toContain(String.raw`holds: country not in "BY\u201d, \u201cRU"`);
  });

  it("cannot rule out a value that a claim's list does not have", async () => {
    await expect(unasked([{ claim: "region", op: "!=", value: "East\u200D" }])).rejects.toThrow(
      /not among this claim's values/,
    );
  });

  it("locks nobody out of a store, by their nonce or by a copy of their answer", async () => {
    const store = zk.memoryStore();
    const request = await ask([], { scope: "vote" });
    const [own, intruding] = [await world.present(holder, request), await world.present(other, request)];
    const reasons = async (...shown) => {
      const all = [];
      for (const one of shown) all.push((await zk.verifyUnasked(connection, one, { store })).reason);
      return all;
    };
    expect(await reasons(intruding, own, own)).toEqual([null, null, "pseudonym-used"]);
    expect(await zk.verify(connection, request, own, { store })).toMatchObject({ valid: true });
  });

  it("is refused by a store that has accepted it as an answer", async () => {
    const [store, request] = [zk.memoryStore(), await ask([])];
    const shown = await world.present(holder, request);
    await zk.verify(connection, request, shown, { store });
    expect((await zk.verifyUnasked(connection, shown, { store })).reason).toBe("pseudonym-used");
  });
});

describe("zkcred request", () => {
  const request = (where, { flags = [] } = {}) =>
    zkcred(["request", registry.address, "--audience", "a", "--where", where, ...flags], { rpcUrl });

  it("keeps a holder from RU out, refuses leftovers, and warns of what may be one value", async () => {
    const { json } = await request("country not in (RU, BY)");
    await expect(world.present(holder, json)).rejects.toMatchObject({ code: "condition-unmet" });
    expect(await request("country != RU and credits >= 120")).toMatchObject({ code: 2, stdout: "" });
    expect(await request("country != New York")).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/^Warning: .*"New York"/),
    });
    expect(await request("country != New York", { flags: ["--strict"] })).toMatchObject({ code: 1, stdout: "" });
    expect((await request("credits > 0", { flags: ["--time-zone", "Nowhere"] })).stderr).toMatch(/not a time zone/);
  });
});
