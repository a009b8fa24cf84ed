/**
 * Random changes of staff and schema, rosters, redemptions and revocations, against a model that has none of the
 * library's code. After each step everyone's view has to be the model's, under every root that there has been.
 */
import fc from "fast-check";
import { poseidon2 } from "poseidon-lite";
import { afterAll, expect, it } from "vitest";
import { registryAbi } from "../../credentials-src/generated/abi.ts";
import * as zk from "../../credentials-src/index.ts";
import { findProvable } from "../../credentials-src/registry/held.ts";
import { hashLeaf } from "../../credentials-src/registry/leaf.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { contractAt } from "../contracts/support/contract.ts";
import { range } from "../support/claims.ts";
import { runAs } from "../support/club.ts";
import { recordStore } from "../support/record-store.ts";
import { worldAt } from "../support/world.ts";

const SEED = 20_270_122;
const [STORIES, STEPS] = process.env.ZKCRED_SLOW_TESTS ? [6, 50] : [2, 30];

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close, {
  recordStore: recordStore(await zk.connect({ rpcUrl: anvil.rpcUrl })),
});
afterAll(world.close);
const accounts = await Promise.all(range(4).map((i) => world.person(`staff ${i}`)));
const holders = await Promise.all(range(4).map((i) => world.person(`holder ${i}`)));
const NAMES = ["Ada Sample", "Ben Probe", "Cleo Muster", "Dirk Ejemplo"];
const seen = { refusals: 0, newKeys: 0, additions: 0, redemptions: 0, replacements: 0, revocations: 0, pastProofs: 0 };

class Story {
  roles = new Map([[accounts[0], "admin"]]);
  added = [];
  levels = ["Junior"];
  /** What the list says of each person, what they hold, their open link, and whether they were revoked by hand. */
  people = holders.map((holder, i) => ({ holder, row: { name: NAMES[i], level: "Junior" }, hasCard: i === 0 }));
  /** Every root that a step has left, with who held what under it. */
  roots = [];
  /** When each revocation was, and whether it was a replacement. */
  revocations = [];

  static async begin(records) {
    const story = new Story();
    const claims = [
      { name: "name", type: "text" },
      { name: "level", type: "text", values: ["Junior"] },
    ];
    // Blocks of 8 entries, so that past trees have several.
    story.club = await world.registry(accounts[0], { name: "Club", claims }, { records, depth: 6 });
    story.devices = await Promise.all(
      accounts.map(async () => zk.openRegistry(await world.connect(), story.club.address)),
    );
    return story;
  }

  /** Tries something as one of the accounts, on their own device. It has to work just if the model says so. */
  async attempt(by, needed, action, refusal) {
    const [account, role] = [accounts[by], this.roles.get(accounts[by])];
    const code = !role ? "not-owner" : needed === "admin" && role !== "admin" ? "not-admin" : refusal;
    const doing = action(this.devices[by], account.wallet, account.identity);
    if (!code) return { result: await doing };
    await expect(doing).rejects.toMatchObject({ code });
    seen.refusals++;
  }

  /** Mostly one who may. */
  actor = (pick, needed) => {
    const fit = accounts.filter((one) => this.roles.get(one) === "admin" || this.roles.get(one) === needed);
    return pick < 4 ? pick : accounts.indexOf(fit[pick % fit.length]);
  };
  isLastAdmin = (account) =>
    this.roles.get(account) === "admin" && [...this.roles.values()].filter((role) => role === "admin").length === 1;
  full = (row) => ({ ...Object.fromEntries(this.added.map((name) => [name, null])), ...row });

  endLinks() {
    for (const person of this.people) delete person.link;
    seen.newKeys++;
  }

  async appoint({ by, whom, role }) {
    const account = accounts[whom];
    const refusal = role === "clerk" && this.isLastAdmin(account) && "last-admin";
    if (await this.attempt(this.actor(by), "admin", (...as) => zk.addStaff(...as, account.card, role), refusal))
      this.roles.set(account, role);
  }

  async remove({ by, whom }) {
    const staff = [...this.roles.keys()];
    const [actor, account] = [this.actor(by), by % 8 === 7 ? accounts[whom] : staff[whom % staff.length]];
    const refusal = !this.roles.has(account) ? "no-such-staff" : this.isLastAdmin(account) && "last-admin";
    if (
      !(await this.attempt(
        actor,
        accounts[actor] === account ? "clerk" : "admin",
        (...as) => zk.removeStaff(...as, account.address),
        refusal,
      ))
    )
      return;
    this.roles.delete(account);
    this.endLinks();
  }

  async newKey({ by }) {
    if (await this.attempt(this.actor(by), "admin", zk.startNewKey)) this.endLinks();
  }

  async grow({ by, isClaim }) {
    const name = `n${this.added.length + this.levels.length}`;
    const adding = (club, wallet) =>
      isClaim ? zk.addClaim(club, wallet, { name, type: "integer" }) : zk.addValues(club, wallet, "level", [name]);
    if (!(await this.attempt(this.actor(by), "admin", adding))) return;
    (isClaim ? this.added : this.levels).push(name);
    seen.additions++;
  }

  /** Edits one row with the newest claim and value, and runs the list. */
  async run({ by, whom, includeRevoked }) {
    const { row } = this.people[whom];
    if (this.added.length > 0) row[this.added.at(-1)] = `${this.roots.length}`;
    row.level = row.level === "Junior" ? this.levels.at(-1) : "Junior";
    const rows = this.people.map(({ row, holder, hasCard }, i) => ({
      key: `${i}`,
      claims: row,
      ...(hasCard && { holder: holder.card }),
    }));
    const running = (club, wallet, identity) =>
      runAs({ wallet, identity }, club, rows, { includeRevoked, funding: 0n });
    const done = await this.attempt(this.actor(by, "clerk"), "clerk", running);
    if (!done) return;
    const differs = (claims, person) =>
      JSON.stringify(Object.entries(this.full(claims)).sort()) !==
      JSON.stringify(Object.entries(this.full(person.row)).sort());
    for (const [i, person] of this.people.entries()) {
      if (person.isBarred && !includeRevoked) continue;
      person.isBarred = false;
      if (person.held && differs(person.held, person)) {
        this.revocations.push({ isReplacement: true });
        seen.replacements++;
      }
      if (person.held || person.hasCard) person.held = { ...person.row };
      else {
        const { code } = done.result.links.find(({ key }) => key === `${i}`);
        expect(code === person.link?.code).toBe(person.link !== undefined && !differs(person.link.claims, person));
        person.link = { code, claims: { ...person.row } };
      }
    }
  }

  async redeem({ whom }) {
    const person = this.people.filter(({ link }) => link).at(whom % 2 ? -1 : 0);
    if (!person) return;
    await world.redeem(person.holder, person.link.code, { payer: accounts[0].wallet });
    person.held = person.link.claims;
    delete person.link;
    seen.redemptions++;
  }

  async revoke({ by, whom }) {
    const person = this.people[whom];
    if (!person.held) return;
    const { index } = (await zk.findCredentials(this.club, person.holder.identity)).credentials.at(-1);
    if (!(await this.attempt(this.actor(by, "clerk"), "clerk", (club, wallet) => zk.revoke(club, wallet, [index]))))
      return;
    Object.assign(person, { held: undefined, isBarred: true });
    this.revocations.push({ isReplacement: false });
    seen.revocations++;
  }

  async check(stepStart) {
    const state = await zk.readState(this.club);
    for (const revocation of this.revocations) revocation.between ??= [stepStart, state.block.timestamp];
    expect(new Map(state.staff.map(({ address, role }) => [address, role]))).toEqual(
      new Map([...this.roles].map(([{ address }, role]) => [address, role])),
    );
    expect(this.club.schema.claims.map(({ name, values }) => values ?? name)).toEqual([
      "name",
      this.levels,
      ...this.added,
    ]);
    expect(state.revoked).toBe(this.revocations.length);

    const byName = (list) => list.toSorted((a, b) => a.name.localeCompare(b.name));
    for (const account of this.roles.keys()) {
      const device = this.devices[accounts.indexOf(account)];
      const valid = (await zk.listIssued(device, account.identity)).credentials.filter(
        ({ status }) => status === "valid",
      );
      expect(byName(valid.map(({ claims }) => claims))).toEqual(
        this.people.flatMap(({ held }) => (held ? this.full(held) : [])),
      );
      const codes = (await zk.listInvitations(device, account.identity)).flatMap(({ code }) => code ?? []);
      expect(codes.sort()).toEqual(this.people.flatMap(({ link }) => link?.code ?? []).sort());
    }

    if (state.size === 0 || state.root === this.roots.at(-1)?.root) return;
    // Revoking the last entry can bring an earlier root back.
    this.roots = this.roots.filter(({ root }) => root !== state.root);
    this.roots.push({
      root: state.root,
      held: this.people.map(({ held }) => held),
      revocations: this.revocations.length,
    });
    for (const past of this.roots) await this.checkRoot(past);
  }

  async checkRoot({ root, held, revocations }) {
    const since = this.revocations.slice(revocations);
    const history = await contractAt(world, this.club.address, registryAbi).read("rootHistory", root);
    expect(history).toMatchObject({
      status: since.length > 0 ? 1 : 2,
      revokedSince: since.filter(({ isReplacement }) => !isReplacement).length,
    });
    const [from, to] = since[0]?.between ?? [0, 0];
    expect(history.endedAt >= from && history.endedAt <= to).toBe(true);

    for (const [i, { identity }] of holders.entries()) {
      const valid = (await findProvable(this.club, identity, {}, root)).provables.filter(
        ({ credential }) => credential.status === "valid",
      );
      expect(valid.map(({ claims }) => claims)).toEqual(held[i] ? [this.full(held[i])] : []);
      for (const provable of valid) {
        const climb = (node, sibling, level) =>
          poseidon2((provable.credential.index >> level) & 1 ? [sibling, node] : [node, sibling]);
        expect(provable.siblings.reduce(climb, hashLeaf(this.club.schema, identity.commitment, provable))).toBe(root);
      }
    }
  }

  async provePast({ by, whom }) {
    const past = this.roots.filter(({ held, revocations }) => held[whom] && revocations < this.revocations.length);
    if (past.length === 0) return;
    const { root, held } = past[by % past.length];
    const credentials = [
      { registry: this.club.address, reveal: ["level"], root: `0x${root.toString(16).padStart(64, "0")}` },
    ];
    const request = await world.request(this.club, { credentials });
    const verdict = await zk.verify(world.connection, request, await world.present(holders[whom], request));
    expect(verdict).toMatchObject({ valid: true, revealed: { level: held[whom].level } });
    seen.pastProofs++;
  }
}

const step = (action, weight, fields) => ({
  weight,
  arbitrary: fc.record({ action: fc.constant(action), by: fc.nat(19), whom: fc.nat(3), ...fields }),
});
const anyStep = fc.oneof(
  step("appoint", 4, { role: fc.constantFrom("admin", "clerk") }),
  step("remove", 4),
  step("newKey", 1),
  step("grow", 3, { isClaim: fc.boolean() }),
  step("run", 7, { includeRevoked: fc.boolean() }),
  step("redeem", 4),
  step("revoke", 3),
  step("provePast", 3),
);

it("every view agrees with the model after each step, with records on the chain and off it", async () => {
  let stories = 0;
  const tell = async (steps) => {
    const story = await Story.begin(stories++ % 2 ? "host" : "chain");
    const colleagues = [1, 2].map((whom) => ({ action: "appoint", by: 0, whom, role: whom === 1 ? "admin" : "clerk" }));
    for (const { action, ...details } of [...colleagues, ...steps]) {
      await world.passTime(10);
      const { timestamp } = await world.rpc("eth_getBlockByNumber", "latest", false);
      await story[action](details);
      await story.check(Number(timestamp));
    }
  };
  const steps = fc.noBias(fc.array(anyStep, { minLength: STEPS, maxLength: STEPS }));
  await fc.assert(fc.asyncProperty(steps, tell), { seed: SEED, numRuns: STORIES, endOnFailure: true });
  for (const [what, count] of Object.entries(seen)) expect(count, what).toBeGreaterThanOrEqual(STORIES);
});
