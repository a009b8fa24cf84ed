/**
 * Random edits, redemptions and killed runs, against a model that knows only who is who: it sends each link to the
 * person of its row, and answers each question truthfully. Keys mean nothing to it.
 */
import fc from "fast-check";
import { afterAll, expect, it } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { proposeSchema, readRoster } from "../../credentials-src/table/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { validOf } from "../support/club.ts";
import { csv } from "../support/lists.ts";
import { startProxy } from "../support/proxy.ts";
import { newcomer, worldAt } from "../support/world.ts";

const SEED = 20_270_101;
const STORIES = process.env.ZKCRED_SLOW_TESTS ? 8 : 2;
const VALID_FOR = 3600;
/** A few invitations, or one credential, to a transaction. */
const OPTIONS = { validFor: VALID_FOR, maxBytes: 700 };

/** An answer that the library does not retry. */
const DEAD = { error: { code: -32602, message: "The machine is off." } };

/** Given names and surnames both repeat, as in a club of families. */
const GIVEN = ["Ada", "Ben", "Cleo", "Dirk", "Enya"];
const SURNAMES = ["Sample", "Probe", "Muster", "Ejemplo", "Przykład", "Exemple", "Voorbeeld"];

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const issuer = await world.person("issuer");
const seen = { kills: 0, redemptions: 0, refusals: 0, same: 0, new: 0, drops: 0, plainRuns: 0 };

class Story {
  /** Everyone who was ever in the list, and those who are, in its order. */
  people = [];
  rows = [];
  /** Whose each name and date of birth ever was. */
  whose = new Map();
  /** Every link that was ever sent, and to whom. */
  letters = new Map();
  /** Since the last run that went through, there were only corrections, renewals, arrivals and departures. */
  isPlain = true;
  year = 2190;
  lastKey = 100;

  static async begin(isKeyClaim) {
    const story = new Story();
    for (let i = 0; i < 4; i++) story.join({});
    const { schema } = await proposeSchema(story.file());
    const claims = schema.claims
      .filter(({ name }) => isKeyClaim || name !== "Nr")
      .map((claim) => ({ ...claim, optional: true }));
    story.club = await world.registry(issuer, { name: "Club", claims });
    return story;
  }

  file(dropped) {
    const rows = this.rows.map((person) => {
      const { key, given, surname, born, level, card = "" } = person;
      this.whose.set(`${given} ${surname} ${born}`, person);
      return {
        Nr: key,
        Name: `${given} ${surname}`,
        Born: born,
        Level: level,
        Card: card,
        "Paid until": `${this.year}-12-31`,
      };
    });
    const titles = Object.keys(rows[0]).filter((title) => title !== dropped);
    return csv(...[titles, ...rows.map((row) => titles.map((title) => row[title]))].map(String));
  }

  read = async (dropped) => (await readRoster(this.club.schema, this.file(dropped), "Nr")).rows;
  ownerOf = ({ claims }) => this.whose.get(`${claims.Name} ${claims.Born}`);
  at = (pick) => this.rows[pick % this.rows.length];

  join({ key = ++this.lastKey }) {
    const n = this.people.length;
    const born = `${1950 + 3 * n}-${String(1 + (n % 12)).padStart(2, "0")}-${String(1 + (n % 14)).padStart(2, "0")}`;
    const person = { ...newcomer(), key, given: GIVEN[n % 5], surname: SURNAMES[n % 7], born, level: "Junior" };
    this.people.push(person);
    this.rows.push(person);
  }

  leave({ pick }) {
    if (this.rows.length > 2) this.rows.splice(pick % this.rows.length, 1);
  }

  /** Plain corrections. */
  promote = ({ pick, level }) => (this.at(pick).level = level);
  marry = ({ pick }) => (this.at(pick).surname = `Wed${"x".repeat(this.people.indexOf(this.at(pick)))}`);
  mendDate = ({ pick }) => (this.at(pick).born = `${this.at(pick).born.slice(0, 8)}28`);
  renew = () => this.year++;
  sort = () => this.rows.sort((a, b) => (a.surname < b.surname ? 1 : -1));

  async giveCard({ pick }) {
    const person = this.at(pick);
    person.card = await zk.createCard(zk.accountOf(person.identity), person.identity);
  }

  renumber() {
    this.sort();
    for (const [i, person] of this.rows.entries()) person.key = 101 + i;
    this.isPlain = false;
  }

  reuseKey({ pick }) {
    const [{ key }] = this.rows.splice(pick % this.rows.length, 1);
    this.join({ key });
    this.isPlain = false;
  }

  changeKey({ pick }) {
    this.at(pick).key = ++this.lastKey;
    this.isPlain = false;
  }

  async dropColumn({ title }) {
    await this.run({});
    const before = await world.rpc("eth_blockNumber");
    await expect(this.club.roster(await this.read(title), OPTIONS)).rejects.toMatchObject({ code: "erases-values" });
    expect(await world.rpc("eth_blockNumber")).toBe(before);
    seen.drops++;
  }

  expire = () => world.passTime(VALID_FOR + 1);

  /** Links are mostly opened soon, and now and then long after. */
  async redeem({ pick }) {
    const [code, person] = [...this.letters].at(-1 - (pick % this.letters.size)) ?? [];
    if (!code) return;
    try {
      if ((await world.redeem(person, code)).transaction) seen.redemptions++;
    } catch (error) {
      expect(error.code).toMatch(/^invitation-(expired|superseded)$/);
      seen.refusals++;
    }
  }

  async answer(rows, revokeMissing) {
    const { questions, obstacle } = await zk.planRoster(this.club, issuer.identity, rows, { revokeMissing });
    if (this.isPlain) expect([questions, obstacle?.code ?? "revokes-most"]).toEqual([[], "revokes-most"]);
    const answers = { samePerson: [], newPerson: [] };
    for (const { key, before, after } of questions) {
      const word = this.ownerOf(before) === this.ownerOf(after) ? "same" : "new";
      answers[`${word}Person`].push(key);
      seen[word]++;
    }
    return { ...OPTIONS, ...answers, revokeMissing, force: true };
  }

  /** From a new machine, which dies at its nth transaction: before the node has it, or before it hears back. */
  async kill({ nth, arrives }) {
    const rows = await this.read();
    const options = await this.answer(rows, true);
    const death = new AbortController();
    let sends = 0;
    const proxy = await startProxy(world.rpcUrl, async ({ method }, forward) => {
      if (death.signal.aborted) return DEAD;
      if (method !== "eth_sendRawTransaction" || ++sends < nth) return forward();
      if (arrives) await forward();
      death.abort();
      return DEAD;
    });
    const club = await zk.openRegistry(await world.connect({ rpcUrl: proxy.url }), this.club.address);
    const running = zk.applyRoster(club, issuer.wallet, issuer.identity, rows, { ...options, signal: death.signal });
    await running.finally(proxy.close).catch((error) => {
      if (!death.signal.aborted) throw error;
      seen.kills++;
    });
  }

  async run({ revokeMissing = false }) {
    const [rows, before] = [await this.read(), await this.holdings()];
    const { links, replaced } = await this.club.roster(rows, await this.answer(rows, revokeMissing));
    for (const { row, code } of links) this.letters.set(code, this.rows[row - 2]);
    if (this.isPlain && replaced > 0) seen.plainRuns++;
    this.isPlain = true;

    // Whoever is in the list has their row, as a credential or as a link, and nobody there has lost a credential.
    const after = await this.holdings();
    for (const [i, person] of this.rows.entries()) {
      const hasLink = links.some(({ row }) => row === i + 2);
      if (before.get(person).length > 0) expect(hasLink).toBe(false);
      expect(after.get(person)).toMatchObject(hasLink ? [] : [{ claims: rows[i].claims, expires: rows[i].expires }]);
    }
    for (const person of revokeMissing ? this.people : [])
      if (!this.rows.includes(person)) expect(after.get(person)).toEqual([]);
    const again = await zk.planRoster(this.club, issuer.identity, rows, { ...OPTIONS, revokeMissing });
    expect(again).toMatchObject({ transactions: 0, questions: [] });
  }

  async holdings() {
    return new Map(await Promise.all(this.people.map(async (person) => [person, await validOf(this.club, person)])));
  }

  /** It holds after every step, a killed run included. */
  async expectEachTheirOwn() {
    const open = (await zk.listInvitations(this.club, issuer.identity)).filter(({ code }) => code);
    for (const one of open) if (this.letters.has(one.code)) expect(this.ownerOf(one)).toBe(this.letters.get(one.code));
    for (const [person, held] of await this.holdings()) {
      for (const credential of held) expect(this.ownerOf(credential)).toBe(person);
      expect(held.length + open.filter((one) => this.ownerOf(one) === person).length).toBeLessThan(2);
    }
  }
}

const pick = fc.nat(6);
const step = (action, weight, fields = {}) => ({
  weight,
  arbitrary: fc.record({ action: fc.constant(action), ...fields }),
});
const anyStep = fc.oneof(
  step("promote", 2, { pick, level: fc.constantFrom("Silver", "Gold") }),
  ...["marry", "mendDate", "leave", "reuseKey", "changeKey"].map((action) => step(action, 2, { pick })),
  ...["join", "renew", "sort", "expire"].map((action) => step(action, 1)),
  step("renumber", 2),
  step("giveCard", 2, { pick }),
  step("dropColumn", 2, { title: fc.constantFrom("Level", "Born", "Paid until") }),
  step("redeem", 7, { pick }),
  step("kill", 4, { nth: fc.integer({ min: 1, max: 3 }), arrives: fc.boolean() }),
  step("run", 5, { revokeMissing: fc.boolean() }),
);

it("nobody ever holds another's claims or two credentials, and plain corrections are never stopped", async () => {
  let stories = 0;
  const tell = async (steps) => {
    const story = await Story.begin(stories++ % 2 === 0);
    for (const { action, ...details } of [{ action: "run" }, ...steps, { action: "run", revokeMissing: true }]) {
      await story[action](details);
      await story.expectEachTheirOwn();
    }
  };
  const steps = fc.noBias(fc.array(anyStep, { minLength: 30, maxLength: 30 }));
  await fc.assert(fc.asyncProperty(steps, tell), { seed: SEED, numRuns: STORIES, endOnFailure: true });
  for (const [what, count] of Object.entries(seen)) expect(count, what).toBeGreaterThanOrEqual(STORIES / 2);
});
