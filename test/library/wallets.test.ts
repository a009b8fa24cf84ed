/** What became of a transaction is read from the chain, whatever the wallet says. */
import { readFileSync } from "node:fs";
import {
  createWalletClient,
  custom,
  encodeFunctionData,
  getAddress,
  http,
  keccak256,
  numberToHex,
  parseEther,
  parseGwei,
} from "viem";
import { afterAll, afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { send } from "../../credentials-src/chain/transaction.ts";
import * as zk from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { sleep } from "../../credentials-src/core/pause.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { compileSolidity } from "../../toolchain/solc.ts";
import { studentRows } from "../support/claims.ts";
import { CLUB, members } from "../support/club.ts";
import { startProxy } from "../support/proxy.ts";
import { studentSchema, worldAt } from "../support/world.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);
const { connection, rpc } = world;
const [user, bundler, holder] = [
  await world.person("issuer"),
  await world.person("bundler"),
  await world.person("zoe"),
];
const rows = studentRows(holder, 2);

const source = readFileSync(packagePath("test/contracts/harness/SmartAccounts.sol"), "utf8");
const { SmartAccount, EntryPoint } = compileSolidity({ "SmartAccounts.sol": source }, { settings: "verifiers" });
async function deploy({ bytecode }) {
  const address = getAddress((await send(connection, bundler.wallet, { data: bytecode })).contractAddress);
  await rpc("anvil_setBalance", address, numberToHex(parseEther("100")));
  return address;
}
const entryPoint = await deploy(EntryPoint);

const sendAs = ({ wallet }, transaction) =>
  createWalletClient({ account: wallet, transport: http(world.rpcUrl) }).sendTransaction({
    ...transaction,
    chain: null,
  });

/** An owner whose wallet does with each transaction what `onSend` does. */
function owning(address, onSend, identity = zk.randomIdentity(address)) {
  const prompts = [];
  async function request({ method, params }) {
    if (method === "eth_chainId") return "0x7a69";
    const { to, data, gas, value = 0 } = params[0];
    return onSend({ to, data, gas: BigInt(gas), value: BigInt(value) }, prompts.push(data));
  }
  return { wallet: createWalletClient({ account: address, transport: custom({ request }) }), identity, prompts };
}

/** Lets time-outs come without the wait: from now on, the clock runs so many times as fast. */
function hurry(factor) {
  const [now, start] = [Date.now.bind(Date), Date.now()];
  vi.spyOn(Date, "now").mockImplementation(() => start + factor * (now() - start));
}

const stopMining = () => rpc("evm_setAutomine", false);
afterEach(() => (vi.restoreAllMocks(), rpc("evm_setAutomine", true)));

/** Each runs a call with so much gas for it, and returns what the wallet answers. */
const SMART_ACCOUNTS = {
  async "ERC-4337, giving the bundle's hash"(account, call, callGas) {
    const operation = (sender) => {
      const callData = encodeFunctionData({
        abi: SmartAccount.abi,
        functionName: "execute",
        args: [call.to, call.value, call.data],
      });
      return { sender, callData, callGas: sender === account ? callGas : 2_000_000n };
    };
    // Another account's operation comes first, with the very same call.
    const data = encodeFunctionData({
      abi: EntryPoint.abi,
      functionName: "handleOps",
      args: [[neighbour, account].map(operation)],
    });
    return sendAs(bundler, { to: entryPoint, data, gas: 12_000_000n });
  },
  async "ERC-4337, giving the operation's hash"(...given) {
    return keccak256(await SMART_ACCOUNTS["ERC-4337, giving the bundle's hash"](...given));
  },
  async "a Safe"(account, call, callGas) {
    const args = [call.to, call.value, call.data, callGas];
    const data = encodeFunctionData({ abi: SmartAccount.abi, functionName: "execTransaction", args });
    // The last owner signs a little later.
    void sleep(200).then(() => sendAs(bundler, { to: account, data, gas: 12_000_000n }));
    return keccak256(data);
  },
};
const neighbour = await deploy(SmartAccount);

describe.each(Object.entries(SMART_ACCOUNTS))("%s", async (_name, run) => {
  const account = await deploy(SmartAccount);
  let callGas = 6_000_000n;
  const owner = owning(account, (call) => run(account, call, callGas));

  it("creates, issues, corrects, revokes, invites and hands over", async () => {
    const registry = await world.registry(owner);
    expect((await zk.readState(registry)).owner).toBe(account);
    const { issued, transactions } = await registry.issue(rows);
    expect([issued, (await rpc("eth_getTransactionReceipt", transactions[0])).status]).toEqual([2, "0x1"]);
    expect(await registry.reissue(0, { claims: { credits: "9" } })).toMatchObject({ index: 2 });
    expect(await registry.revoke(1)).toMatchObject({ revoked: [1] });
    await zk.transferRegistry(registry, owner.wallet, owner.identity, user.address);
    expect(await zk.readState(registry)).toMatchObject({ size: 3, revoked: 2, pendingOwner: user.address });

    const club = await world.registry(owner, CLUB);
    expect(await club.roster(members(2))).toMatchObject({ invited: 2 });
    const toppedUp = await zk.topUpInvitations(club, owner.wallet, owner.identity, [0], { funding: parseEther("1") });
    const withdrawn = await zk.withdrawInvitations(club, owner.wallet, owner.identity, [1]);
    expect([toppedUp.numbers, withdrawn.numbers]).toEqual([[0], [1]]);
  });

  it("is told that a call failed inside a transaction that succeeded", async () => {
    const registry = await world.registry(owner);
    await registry.issue(rows);
    callGas = 30_000n;
    const failed = { code: "transaction-failed" };
    await expect(registry.reissue(0, { claims: { credits: "9" } })).rejects.toMatchObject(failed);
    await expect(registry.revoke(0)).rejects.toMatchObject(failed);
    await expect(zk.transferRegistry(registry, owner.wallet, owner.identity, user.address)).rejects.toMatchObject(
      failed,
    );
    await expect(world.registry(owner)).rejects.toMatchObject(failed);
    expect(await zk.readState(registry)).toMatchObject({ size: 2, revoked: 0, pendingOwner: null });
  });
});

it("a Safe that waits for other owners is said to, after a minute", async () => {
  const owner = owning(await deploy(SmartAccount), ({ data }) => keccak256(data));
  const onSent = () => hurry(50);
  const error = await world.registry(owner, studentSchema, { onSent }).catch((thrown) => thrown);
  expect(error).toMatchObject({
    code: "transaction-queued",
    message: expect.stringContaining(keccak256(owner.prompts[0])),
  });
});

describe.each([
  ["after the node showed it", 400],
  ["before the node showed it", 0],
])("a wallet's user who steps in %s", (_when, delay) => {
  /** The wallet answers with the first hash, and a block has only what took its place. */
  const replacing = (replacementOf) =>
    owning(
      user.address,
      async (call) => {
        await stopMining();
        const nonce = Number(await rpc("eth_getTransactionCount", user.address, "latest"));
        const fees = (gwei) => ({ nonce, maxFeePerGas: parseGwei(gwei), maxPriorityFeePerGas: parseGwei(gwei) });
        const hash = await sendAs(user, { ...call, ...fees("5") });
        const replace = () => sendAs(user, { ...replacementOf(call), ...fees("9") }).then(() => rpc("evm_mine"));
        if (delay === 0) await replace();
        else void sleep(delay).then(replace);
        return hash;
      },
      user.identity,
    );

  it("and speeds it up gets the registry and the count, with the hash that is on chain", async () => {
    const registry = await world.registry(replacing((call) => call));
    const { issued, transactions } = await registry.issue(rows);
    expect([issued, transactions.length, (await zk.readState(registry)).size]).toEqual([2, 1, 2]);
    expect(await rpc("eth_getTransactionByHash", transactions[0])).toMatchObject({
      maxFeePerGas: numberToHex(parseGwei("9")),
    });
  });

  it("and cancels it is told so, and is not asked again", async () => {
    const registry = await world.registry(user);
    const { wallet, prompts } = replacing(() => ({ to: user.address, gas: 21_000n }));
    await expect(zk.issue(registry, wallet, user.identity, rows)).rejects.toMatchObject({
      code: "transaction-cancelled",
    });
    expect([prompts.length, (await zk.readState(registry)).size]).toEqual([1, 0]);
  });
});

it("a wait for a wallet that never answers can be cancelled", async () => {
  const cancel = new AbortController();
  const owner = owning(user.address, () => new Promise(() => cancel.abort()), user.identity);
  await expect(world.registry(owner, studentSchema, { signal: cancel.signal })).rejects.toMatchObject({
    name: "AbortError",
  });
});

describe("a local key", () => {
  /** Mines blocks whose base fee is a hundred times the last, until the work is done. */
  async function whileDear(work) {
    const fee = numberToHex(100n * BigInt(await rpc("eth_gasPrice")));
    onTestFinished(() =>
      rpc("anvil_setNextBlockBaseFeePerGas", numberToHex(parseGwei("1"))).then(() => rpc("evm_mine")),
    );
    const mine = () =>
      rpc("anvil_setNextBlockBaseFeePerGas", fee)
        .then(() => rpc("evm_mine"))
        .then(() => rpc("anvil_setNextBlockBaseFeePerGas", fee));
    await mine();
    const timer = setInterval(mine, 200);
    return work().finally(() => clearInterval(timer));
  }

  it("raises its fees when the chain's price passes them", async () => {
    await stopMining();
    const hashes = [];
    let creating;
    await new Promise(
      (resolve) => (creating = world.registry(user, studentSchema, { onSent: (hash) => resolve(hashes.push(hash)) })),
    );
    const registry = await whileDear(() => creating);
    expect([hashes.length, (await zk.readState(registry)).owner]).toEqual([2, user.address]);
  });

  it("takes the place of what a killed run left stuck, and issues each row once", async () => {
    const registry = await world.registry(user);
    await stopMining();
    const killed = new AbortController();
    const onProgress = ({ transaction }) => transaction && killed.abort();
    await expect(registry.issue(rows, { signal: killed.signal, onProgress })).rejects.toMatchObject({
      name: "AbortError",
    });
    const elsewhere = await zk.openRegistry(await world.connect(), registry.address);
    hurry(10);
    const { issued } = await whileDear(() => zk.issue(elsewhere, user.wallet, user.identity, rows));
    expect([issued, (await zk.readState(registry)).size]).toEqual([2, 2]);
  });

  it("outlasts a node that fails while it waits, and gives the hash if the node stays down", async () => {
    let failures = 0;
    const proxy = await startProxy(world.rpcUrl, ({ method }, forward) =>
      method === "eth_getTransactionReceipt" && failures-- > 0 ? { status: 403 } : forward(),
    );
    onTestFinished(proxy.close);
    const on = await world.connect({ rpcUrl: proxy.url });
    failures = 3;
    await world.registry(user, studentSchema, { on });

    failures = Infinity;
    let hash;
    const onSent = (sent) => ((hash = sent), hurry(50));
    const error = await world.registry(user, studentSchema, { on, onSent }).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "transaction-pending", message: expect.stringContaining(hash) });
  });
});
