import { afterAll, expect, it } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { range } from "../support/claims.ts";
import { invitingClub, member, members, pseudonymOf, validOf } from "../support/club.ts";
import { startProxy } from "../support/proxy.ts";
import { newcomer, worldAt } from "../support/world.ts";

const CROWD = 50;

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);

/** A function whose calls all return once the whole crowd has made one. */
function meeting() {
  let [arrived, release] = [0];
  const complete = new Promise((resolve) => (release = resolve));
  return () => (++arrived === CROWD && release(), complete);
}

it("50 members redeem at once on timed blocks, while the issuer issues, corrects and revokes", async () => {
  const [issuer, guest] = [await world.person("issuer"), await world.person("guest")];
  const club = await invitingClub(world, issuer, CROWD);
  const guestRows = (round) => [0, 1, 2].map((i) => ({ holder: guest.card, claims: member(`${round}.${i}`).claims }));
  await club.issue(guestRows(0));
  await world.rpc("evm_setIntervalMining", 1);

  // One machine proves for all of them in turn. They then reach the node together, each with its gas worked out on a
  // tree that the others change.
  const [allProved, allSending] = [meeting(), meeting()];
  const provers = {
    async get(...keys) {
      const prover = await world.provers.get(...keys);
      return { prove: (...input) => prover.prove(...input).finally(allProved) };
    },
  };
  const proxy = await startProxy(world.rpcUrl, async ({ method }, forward) => {
    if (method === "eth_sendRawTransaction") await allSending();
    return forward();
  });
  const holders = range(CROWD).map(newcomer);
  const redeeming = Promise.all(
    holders.map(async (holder, i) => {
      return world.redeem(holder, club.links[i], { provers, on: await world.connect({ rpcUrl: proxy.url }) });
    }),
  );
  let isOver = false;
  const ended = redeeming.finally(() => (isOver = true));

  let rounds = 0;
  while (!isOver || rounds < 2) {
    const [first, second] = await validOf(club, guest);
    await club.issue(guestRows(++rounds));
    await club.revoke(first.index);
    await club.reissue(second.index, { claims: { level: "Gold" } });
  }
  const redemptions = await ended.finally(proxy.close);

  const receipts = await Promise.all(redemptions.map((one) => world.rpc("eth_getTransactionReceipt", one.transaction)));
  expect(new Set(receipts.map(({ blockNumber }) => blockNumber)).size).toBeLessThan(CROWD / 4);
  for (const [i, holder] of holders.entries()) {
    expect(await validOf(club, holder)).toMatchObject([{ index: redemptions[i].index, claims: member(i).claims }]);
  }
  expect(await validOf(club, guest)).toHaveLength(3 + 2 * rounds);
  expect(await zk.planRoster(club, issuer.identity, members(CROWD))).toMatchObject({ unchanged: CROWD, links: [] });
  expect(await pseudonymOf(world, club, holders[CROWD - 1])).toMatch(/^0x/);
});
