/** Random edits, redemptions and killed runs, against a model that knows only the file and who took which link. */
import fc from "fast-check";
import { afterAll, expect, it } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { CLUB, liveIn, member, validOf } from "../support/club.ts";
import { startProxy } from "../support/proxy.ts";
import { newcomer, worldAt } from "../support/world.ts";

const SEED = 20_270_101;
const VALID_FOR = 3600;
/** Two invitations, or one credential, to a transaction. */
const OPTIONS = { revokeMissing: true, force: true, validFor: VALID_FOR, maxBytes: 600 };

/** An answer that the library does not retry. */
const DEAD = { error: { code: -32602, message: "The machine is off." } };

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const issuer = await world.person("issuer");
const cardHolders = await Promise.all(["ada", "bob", "cy"].map(world.person));
const seen = { kills: 0, redemptions: 0, refusals: 0 };

class Story {
  rows = new Map([0, 1, 2, 3].map((number) => [number, {}]));
  /** Every link that was ever open, whether or not it still is. */
  links = new Map();
  holders = [...cardHolders];

  constructor(club) {
    this.club = club;
  }

  get file() {
    return [...this.rows].map(([number, { level, card }]) => member(number, { level, holder: card?.card }));
  }

  edit({ number, ...changes }) {
    this.rows.set(number, { ...this.rows.get(number), ...changes });
  }

  remove({ number }) {
    if (this.rows.size > 1) this.rows.delete(number);
  }

  expire() {
    return world.passTime(VALID_FOR + 1);
  }

  /** Links are mostly opened soon, and now and then long after. */
  async redeem({ pick }) {
    const code = [...this.links.keys()].at(-1 - (pick % this.links.size));
    if (!code) return;
    const holder = newcomer();
    try {
      await world.redeem(holder, code);
      this.holders.push(holder);
      seen.redemptions++;
    } catch (error) {
      expect(error.code).toMatch(/^invitation-(redeemed|expired|superseded)$/);
      seen.refusals++;
    }
  }

  /** From a new machine, which dies at its nth transaction: before the node has it, or before it hears back. */
  async kill({ nth, arrives }) {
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
    const running = zk.applyRoster(club, issuer.wallet, issuer.identity, this.file, {
      ...OPTIONS,
      signal: death.signal,
    });
    await running.finally(proxy.close).catch((error) => {
      if (!death.signal.aborted) throw error;
      seen.kills++;
    });
  }

  async run() {
    const before = await this.heldBy();
    await this.club.roster(this.file, OPTIONS);
    const { held, open } = await liveIn(this.club, issuer);
    expect([...held, ...open].sort()).toEqual(this.file.map(({ claims }) => `${claims.name} ${claims.level}`).sort());

    // The holders find just what the issuer sees, and a credential changes hands only for a card.
    const after = await this.heldBy();
    expect(after.size).toBe(held.length);
    for (const [number, { card }] of this.rows) {
      expect(after.get(`Member ${number}`)).toBe(card ?? before.get(`Member ${number}`));
    }
    expect(await zk.planRoster(this.club, issuer.identity, this.file, OPTIONS)).toMatchObject({ transactions: 0 });
  }

  async heldBy() {
    const found = await Promise.all(this.holders.map((holder) => validOf(this.club, holder)));
    return new Map(found.flatMap((own, i) => own.map(({ claims }) => [claims.name, this.holders[i]])));
  }

  /** It holds after every step, a killed run included. */
  async expectNobodyTwice() {
    const names = Object.values(await liveIn(this.club, issuer)).flatMap((all) =>
      all.map((text) => text.split(" ")[1]),
    );
    expect(names).toEqual([...new Set(names)]);
    for (const { code } of await zk.listInvitations(this.club, issuer.identity)) if (code) this.links.set(code);
  }
}

const number = fc.nat(6);
const step = (action, weight, fields = {}) => ({
  weight,
  arbitrary: fc.record({ action: fc.constant(action), ...fields }),
});
const anyStep = fc.oneof(
  step("edit", 6, { number, level: fc.constantFrom("Junior", "Silver", "Gold") }),
  step("edit", 4, { number, card: fc.constantFrom(...cardHolders, undefined) }),
  step("remove", 2, { number }),
  step("expire", 1),
  step("redeem", 5, { pick: fc.nat(4) }),
  step("kill", 5, { nth: fc.integer({ min: 1, max: 3 }), arrives: fc.boolean() }),
  step("run", 2),
);

it("every row ends with one live credential or one open invitation, and never has two", async () => {
  const tell = async (steps) => {
    const story = new Story(await world.registry(issuer, CLUB));
    for (const { action, ...details } of [...steps, { action: "run" }]) {
      await story[action](details);
      await story.expectNobodyTwice();
    }
  };
  const steps = fc.array(anyStep, { minLength: 30, maxLength: 30 });
  await fc.assert(fc.asyncProperty(steps, tell), {
    seed: SEED,
    numRuns: 8,
    endOnFailure: true,
  });
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(5);
});
