import { toFunctionSelector } from "viem";
import { afterAll, expect, it } from "vitest";
import { findCredentials, issue, openRegistry } from "../../credentials-src/index.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { creditsOf, range, studentRows } from "../support/claims.ts";
import { launchZkcred, newFile } from "../support/cli.ts";
import { startProxy } from "../support/proxy.ts";
import { worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const [issuer, holder] = [await world.person("issuer"), await world.person("zoe")];
const ROWS = 20;
const rows = studentRows(holder, ROWS);
const file = newFile(rows);

const is = (name) => (call) => call.method === name;
const readsRecords = (call) => call.params?.[0]?.data?.startsWith(toFunctionSelector("records(uint256,uint256)"));

// Each run is killed at the given call of its kind, either before the node gets it or before the reply arrives.
it.each([
  ["reading the registry", is("eth_call"), 2, "before"],
  ["estimating", is("eth_estimateGas"), 1, "after"],
  ["about to send the second batch", is("eth_sendRawTransaction"), 2, "before"],
  ["the node has the first batch", is("eth_sendRawTransaction"), 1, "after"],
  ["the batch is in the pool but in no block", is("eth_getTransactionReceipt"), 1, "pending"],
  ["reading the batches back", readsRecords, 1, "after"],
])("a run killed when %s is completed from another machine", async (_stage, matches, nth, moment) => {
  const registry = await world.registry(issuer);
  const args = ["issue", registry.address, file, "--max-gas", "1200000", "--json"];
  await world.rpc("evm_setAutomine", moment !== "pending");
  let seen = 0;
  const proxy = await startProxy(world.rpcUrl, async (call, forward) => {
    if (!matches(call) || ++seen < nth) return forward();
    if (moment !== "before") await forward();
    first.child.kill("SIGKILL");
    return "drop";
  });
  const first = launchZkcred(args, { key: issuer.key, rpcUrl: proxy.url });
  expect((await first.done).signal).toBe("SIGKILL");

  // The first run's batch gets into a block only after the second run has started to wait for it.
  let polls = 0;
  proxy.behave = async (call, forward) => {
    const reply = await forward();
    const isDue = is("eth_sendRawTransaction")(call) || (is("eth_getTransactionCount")(call) && ++polls === 4);
    if (moment === "pending" && isDue) await world.rpc("evm_mine");
    return reply;
  };
  const elsewhere = await openRegistry(await world.connect({ rpcUrl: proxy.url }), registry.address);
  await issue(elsewhere, issuer.wallet, issuer.identity, rows).finally(proxy.close);
  await world.rpc("evm_setAutomine", true);
  expect(creditsOf((await findCredentials(registry, holder.identity)).credentials)).toEqual(range(ROWS));
});
