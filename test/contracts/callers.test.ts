/** Who may call what: every function that changes state, by every kind of caller, directly and by signature. */
import { decodeFunctionData, encodeFunctionData, keccak256, numberToHex, zeroAddress } from "viem";
import { afterAll, describe, expect, test } from "vitest";
import { signCall } from "../../credentials-src/chain/signed-call.ts";
import { simulate, toTransaction } from "../../credentials-src/chain/transaction.ts";
import { deploy } from "../../credentials-src/deploy.ts";
import { factoryAbi, forwarderAbi, invitationsAbi, registryAbi } from "../../credentials-src/generated/abi.ts";
import { emailEnrollerCode } from "../../credentials-src/generated/email-bytecode.ts";
import { emailEnrollerAbi } from "../../credentials-src/generated/email-enroller.ts";
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { Snapshot } from "../../credentials-src/registry/snapshot.ts";
import { forwarderOf } from "../../credentials-src/registry/staff-call.ts";
import { startAnvil } from "../../scripts/anvil.ts";
import { CLUB, member, members } from "../support/club.ts";
import { recordStore } from "../support/record-store.ts";
import { newcomer, worldAt } from "../support/world.ts";
import { KEY } from "./support/bare-registry.ts";
import { contractAt, deployContract, expectRevert, sharedContracts, thenUndo } from "./support/contract.ts";

const anvil = await startAnvil();
const world = await worldAt(anvil.rpcUrl, anvil.close);
afterAll(world.close);

const NAMES = ["owner", "admin", "clerk", "removed", "heir", "stranger"];
const people = Object.fromEntries(await Promise.all(NAMES.map(async (name) => [name, await world.person(name)])));
const { owner, admin, clerk, removed, heir } = people;
const [payer, spare] = [await world.person("payer"), await world.person("spare")];
const [ADMINS, STAFF] = [NAMES.slice(0, 2), NAMES.slice(0, 3)];

// Its records are off the chain, so that there is something to erase.
const on = await world.connect({ recordStore: recordStore(world.connection) });
const club = await world.registry(owner, CLUB, { on, records: "host" });
for (const [one, role] of [
  [admin, "admin"],
  [clerk, "clerk"],
  [spare, "clerk"],
  [removed, "admin"],
])
  await club.addStaff(one, role);
await zk.removeStaff(club, owner.wallet, owner.identity, removed.address);
const { links } = await club.roster([member(9, { holder: heir.card }), ...members(1)]);
const redemption = await thenUndo(world, async () => {
  const { transaction } = await world.redeem(newcomer(), links[0].code, {
    on: await world.connect({ recordStore: on.recordStore }),
  });
  return decodeFunctionData({
    abi: invitationsAbi,
    data: (await world.rpc("eth_getTransactionByHash", transaction)).input,
  }).args;
});

const shared = sharedContracts(world);
const ALL = [...registryAbi, ...factoryAbi, ...invitationsAbi, ...emailEnrollerAbi].filter(
  ({ type }) => type === "error",
);
/** The creation code of a verifier that accepts everything: the proofs are not what is tested here. */
const LENIENT = "0x6760015f5260205ff35f5260086018f3";
const dkimKey = { selector: "mail", modulus: `0x${"ff".repeat(128)}` };
const terms = { registry: club.address, lifetimeDays: 1, oncePerAddress: false, keyHash: KEY, domain: "club.example" };
const email = await deployContract(world, { abi: emailEnrollerAbi, ...emailEnrollerCode }, terms, [dkimKey], LENIENT);
const CONTRACTS = {
  registry: [club.address, registryAbi],
  factory: [shared.factory, factoryAbi],
  invitations: [shared.invitations, invitationsAbi],
  email: [email.address, emailEnrollerAbi],
};
const [registry, factory] = [CONTRACTS.registry, CONTRACTS.factory].map((one) => contractAt(world, ...one));
await registry.send(owner, "setEnrollers", [shared.invitations, email.address]);
await registry.send(owner, "transferOwnership", heir.address, "0x");

const { staffRevision: revision, block } = await zk.readState(club);
const siblings = await Snapshot.read(club, {}, (snapshot) => snapshot.path(0));
const [SALT, NOTHING] = [numberToHex(1, { size: 16 }), keccak256("0x")];
const entry = { leaf: 1n, tag: numberToHex(1, { size: 8 }), record: `0x03${"00".repeat(31)}` };
const batch = { firstIndex: 1, keyIndex: 1, entries: [entry] };
const newKey = (seats) => ({ revision, publicKey: KEY, handover: "0x", wrappedKeys: Array(seats).fill("0x") });
const invited = {
  firstNumber: 1,
  keyIndex: 1,
  deadline: 0,
  maxRecord: 0,
  heads: `0x${"11".repeat(52)}`,
  contents: "0x",
};
const setup = { recordsOffChain: false, handover: "0x", staff: [], profile: "0x", predecessor: zeroAddress };
const grounds = { period: Math.floor(block.timestamp / 86_400), key: 0, nullifier: 1, addressTag: 0 };

/** Contract, function, arguments, who may, and the error for others if it is not that of their role. */
const TABLE = [
  ["registry", "issue", [batch], STAFF],
  ["registry", "revoke", [[0], siblings], STAFF],
  ["registry", "revokeAsOf", [1, [0], siblings, true], STAFF],
  ["registry", "reissue", [[0], siblings, batch], STAFF],
  ["registry", "replace", [[0], siblings, batch], STAFF],
  ["registry", "resign", [], STAFF],
  [
    "registry",
    "setStaff",
    [revision, [{ account: payer.address, role: 2, encryptionKey: KEY, wrappedKeys: "0x" }]],
    ADMINS,
  ],
  ["registry", "removeStaff", [spare.address, newKey(3), []], ADMINS],
  ["registry", "startKey", [newKey(4)], ADMINS],
  ["registry", "setEnrollers", [[]], ADMINS],
  ["registry", "endorse", [KEY], ADMINS],
  ["registry", "transferOwnership", [payer.address, "0x"], ADMINS],
  ["registry", "acceptOwnership", [KEY, SALT], ["heir"], "NotPendingOwner"],
  ["registry", "enrol", [1, [entry]], [], "NotEnroller"],
  ["registry", "initialize", [payer.address, "{}", 3, KEY, SALT], [], "NotFactory"],
  ["registry", "configure", [false, "0x", []], [], "NotFactory"],
  ["factory", "create", ["{}", 3, KEY, SALT], NAMES],
  ["factory", "createWith", ["{}", 3, KEY, SALT, setup], NAMES],
  ["factory", "createWith", ["{}", 3, KEY, SALT, { ...setup, predecessor: club.address }], ADMINS],
  ["factory", "nameSuccessor", [club.address, zeroAddress], ADMINS],
  ["factory", "extendSchema", [club.address, NOTHING, "0x00"], ADMINS],
  ["factory", "setProfile", [club.address, NOTHING, "0x00"], ADMINS],
  ["factory", "setLogo", [club.address, "0x00"], ADMINS],
  ["factory", "erase", [club.address, [KEY]], STAFF],
  ["invitations", "invite", [club.address, invited, []], STAFF],
  ["invitations", "withdraw", [club.address, [0], false], STAFF],
  ["invitations", "fund", [[], []], NAMES],
  ["invitations", "redeem", redemption, NAMES],
  ["email", "changeKeys", [[dkimKey], []], ADMINS],
  ["email", "setLifetime", [2], ADMINS],
  ["email", "enrol", [grounds, entry, Array(8).fill(0)], NAMES],
];

const forwarder = contractAt(world, forwarderOf(shared.factory), forwarderAbi);

async function sign({ wallet }, [to, abi], functionName, args, at = world.connection) {
  const data = encodeFunctionData({ abi, functionName, args });
  return (await signCall(at, wallet, forwarder.address, { to, data, gas: 3_000_000n })).args[0];
}

test("the table has every function that changes state", () => {
  const changing = Object.entries(CONTRACTS).flatMap(([name, [, abi]]) =>
    abi.flatMap((item) =>
      item.type === "function" && !/view|pure/.test(item.stateMutability) ? `${name}.${item.name}` : [],
    ),
  );
  expect(new Set(TABLE.map(([contract, name]) => `${contract}.${name}`))).toEqual(new Set(changing));
});

test.each(TABLE.map((row) => [row[0], row[1], row]))("%s.%s", async (contract, name, [, , args, allowed, refusal]) => {
  const [address, abi] = CONTRACTS[contract];
  const outcomes = {};
  const expected = {};
  for (const [who, caller] of Object.entries(people)) {
    const run = (from, call) =>
      simulate(world.connection, from.address, toTransaction(call)).then(
        () => "success",
        (error) => error.reason ?? error.message,
      );
    const request = await sign(caller, CONTRACTS[contract], name, args);
    outcomes[who] = [
      await run(caller, { address, abi: [...abi, ...ALL], functionName: name, args }),
      await run(payer, { address: forwarder.address, abi: forwarderAbi, functionName: "execute", args: [request] }),
    ];
    const error = refusal ?? (who === "clerk" ? "NotAdmin" : "NotOwner");
    expected[who] = allowed.includes(who) ? ["success", "success"] : [error, "FailedCall"];
  }
  expect(outcomes).toEqual(expected);
});

describe("a signed call", () => {
  const endorsing = () => sign(admin, CONTRACTS.registry, "endorse", [KEY]);
  const expectRefused = (request, through = forwarder) =>
    expect(through.send(payer, "execute", request)).rejects.toMatchObject({ reason: "ERC2771ForwarderInvalidSigner" });
  const undone = (name, work) => test(name, () => thenUndo(world, work));

  undone("counts as its signer's, and only once", async () => {
    const request = await sign(clerk, CONTRACTS.factory, "create", ["{}", 3, KEY, SALT]);
    await forwarder.send(payer, "execute", request);
    expect((await factory.read("list", 0, 99)).at(-1).owner).toBe(clerk.address);
    const repeatable = await endorsing();
    await forwarder.send(payer, "execute", repeatable);
    await expectRefused(repeatable);
  });

  undone("cannot be turned to another registry, or into another call", async () => {
    const [other, request] = [await world.registry(admin, CLUB), await endorsing()];
    await expectRefused({ ...request, to: other.address });
    await expectRefused({ ...request, data: encodeFunctionData({ abi: registryAbi, functionName: "resign" }) });
    await expectRefused({ ...request, from: owner.address });
    await expectRefused({ ...request, gas: 1n });
  });

  undone("does not hold on another chain with the same addresses, or in another deployment", async () => {
    await expectRefused(await sign(admin, CONTRACTS.registry, "endorse", [KEY], { ...world.connection, chainId: 1 }));
    const { contracts } = await deploy(world.connection, payer.wallet, developmentBundle());
    const foreign = contractAt(world, forwarderOf(contracts.factory), forwarderAbi);
    await expectRefused(await endorsing(), foreign);
    // Nor does a registry take that forwarder's word, for a call that was signed for it.
    const data = encodeFunctionData({ abi: registryAbi, functionName: "endorse", args: [KEY] });
    const { args } = await signCall(world.connection, admin.wallet, foreign.address, {
      to: club.address,
      data,
      gas: 500_000n,
    });
    await expectRevert(foreign.send(payer, "execute", args[0]), "FailedCall");
  });

  undone("ends after a quarter of an hour, and with its signer's removal", async () => {
    const request = await endorsing();
    await thenUndo(world, async () => {
      expect(request.deadline).toBeLessThan(Date.now() / 1000 + 960);
      await world.rpc("evm_mine", request.deadline + 1);
      await expectRevert(forwarder.send(payer, "execute", request), "ERC2771ForwarderExpiredRequest", request.deadline);
    });
    await registry.send(owner, "removeStaff", admin.address, newKey(3), []);
    await expectRevert(forwarder.send(payer, "execute", request), "FailedCall");
  });

  test.each([
    ["registry", "endorse", [KEY]],
    ["factory", "setLogo", [club.address, "0x00"]],
    ["invitations", "withdraw", [club.address, [0], false]],
    ["email", "setLifetime", [2]],
  ])("cannot be faked at the %s by putting an admin's address after the call", async (contract, functionName, args) => {
    const [to, abi] = CONTRACTS[contract];
    const data = encodeFunctionData({ abi, functionName, args }) + owner.address.slice(2);
    await expect(world.rpc("eth_call", { from: payer.address, to, data }, "latest")).rejects.toThrow(/revert/);
    expect(await world.rpc("eth_call", { from: forwarder.address, to, data }, "latest")).toBe("0x");
  });
});
