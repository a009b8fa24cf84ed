/** Whichever call fails, and however, the outcome is that of a run in which none does. */
import { afterAll, describe, expect, it } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { range } from "../support/claims.ts";
import { CLUB, invitingClub, member } from "../support/club.ts";
import { FAULTS } from "../support/faults.ts";
import { startProxy } from "../support/proxy.ts";
import { newcomer, worldAt } from "../support/world.ts";

/** Each makes its own starting point, whose last step is in the newest block, and returns a run and what to expect. */
const OPERATIONS = {
  async create({ world, issuer }) {
    const before = (await zk.listRegistries(world.connection)).length;
    await world.registry(issuer, CLUB);
    const run = async (on) => {
      const { schema } = await zk.createRegistry(on, issuer.wallet, issuer.identity, CLUB);
      return [schema.name, (await zk.listRegistries(world.connection)).length - before];
    };
    return [run, ["Club", 2]];
  },

  async issue({ world, issuer, rows }) {
    const club = await world.registry(issuer, CLUB);
    const run = async (on) => {
      const { issued, transactions } = await zk.issue(
        await zk.openRegistry(on, club.address),
        issuer.wallet,
        issuer.identity,
        rows,
      );
      return [issued, transactions.length, (await zk.readState(club)).size];
    };
    return [run, [2, 1, 2]];
  },

  async revoke({ world, issuer, rows }) {
    const club = await world.registry(issuer, CLUB);
    await club.issue(rows);
    const run = async (on) => {
      const { revoked, transactions } = await zk.revoke(await zk.openRegistry(on, club.address), issuer.wallet, [1]);
      return [revoked, transactions.length, (await zk.readState(club)).revoked];
    };
    return [run, [[1], 1, 1]];
  },

  async redeem({ world, issuer }) {
    const club = await invitingClub(world, issuer, 1);
    const run = async (on) => {
      const { index, transaction } = await world.redeem(newcomer(), club.links[0], { on });
      return [index, transaction?.length, (await zk.readState(club)).size];
    };
    return [run, [0, 66, 1]];
  },

  async prove(given) {
    const { world, holder } = given;
    const { request } = await presented(given);
    const run = async (on) =>
      (await zk.verify(world.connection, request, await world.present(holder, request, { on }))).revealed;
    return [run, { level: "Junior" }];
  },

  async verify(given) {
    const { request, presentation } = await presented(given);
    const run = (on) => zk.verify(on, request, presentation, { store: zk.memoryStore() });
    return [async (on) => (await run(on)).revealed, { level: "Junior" }];
  },
};

/** Reading changes nothing, so one starting point serves every run. */
function presented(given) {
  const { world, issuer, holder, rows } = given;
  return (given.presented ??= world.registry(issuer, CLUB).then(async (club) => {
    await club.issue(rows);
    const request = await world.request(club, { reveal: ["level"] });
    return { request, presentation: await world.present(holder, request) };
  }));
}

describe.concurrent.each(Object.keys(OPERATIONS))("%s", async (name) => {
  const anvil = await startAnvil();
  const world = await worldAt(anvil.rpcUrl, anvil.close);
  const proxy = await startProxy(world.rpcUrl);
  afterAll(() => (proxy.close(), world.close()));
  const [issuer, holder] = [await world.person("issuer"), await world.person("zoe")];
  const given = {
    world,
    issuer,
    holder,
    rows: range(2).map((i) => ({ holder: holder.card, claims: member(i).claims })),
  };

  /** Runs the operation on a new device, failing the calls that `faultOf` picks. It returns how many were made. */
  async function runWith(faultOf, label) {
    const [run, expected] = await OPERATIONS[name](given);
    let count = 0;
    proxy.behave = (call, forward) => (faultOf(count++, call) ?? forward)(call, forward, world.rpcUrl);
    const outcome = await world
      .connect({ rpcUrl: proxy.url })
      .then(run)
      .catch((error) => error);
    expect(outcome, label).toEqual(expected);
    return count;
  }

  it.sequential("has the same outcome when every other call fails, in one way after another", async () => {
    const ways = Object.values(FAULTS);
    expect(
      await runWith((position) => (position % 2 ? undefined : ways[(position / 2) % ways.length])),
    ).toBeGreaterThan(12);
  });

  for (const [way, fault] of process.env.ZKCRED_SLOW_TESTS ? Object.entries(FAULTS) : []) {
    it.sequential(`has the same outcome when each call in turn meets ${way}`, async () => {
      const calls = await runWith(() => undefined);
      for (const failing of range(calls)) {
        await runWith((position) => (position === failing ? fault : undefined), `call ${failing} of ${calls}`);
      }
    });
  }
});
