import { encodeDeployData, getAddress, parseEventLogs } from "viem";
import { readContract } from "viem/actions";
import { expect } from "vitest";
import { callNode } from "../../../credentials-src/chain/failure.ts";
import { MAX_TRANSACTION_GAS, send, toTransaction } from "../../../credentials-src/chain/transaction.ts";

/** With the gas given nothing is estimated, so a transaction that fails does so in a block. */
const gas = BigInt(MAX_TRANSACTION_GAS);

/** Calls a contract with none of the library's checks in the way. */
export function contractAt({ connection }, address, abi) {
  return {
    address,
    read: (functionName, ...args) =>
      callNode(readContract(connection.client, { address, abi, functionName, args }), abi),
    async send({ wallet }, functionName, ...args) {
      const receipt = await send(connection, wallet, { ...toTransaction({ address, abi, functionName, args }), gas });
      const events = parseEventLogs({ abi, logs: receipt.logs }).map(({ eventName, args }) => [eventName, args]);
      return { ...receipt, events };
    },
  };
}

export async function deployContract(world, { abi, bytecode }, ...args) {
  const { wallet } = await world.person("deployer");
  const data = encodeDeployData({ abi, bytecode, args });
  const { contractAddress } = await send(world.connection, wallet, { data, abi, gas });
  return contractAt(world, getAddress(contractAddress), abi);
}

/** Expects a custom error with exactly these arguments. */
export function expectRevert(call, reason, ...args) {
  return expect(call).rejects.toMatchObject({ name: "RevertError", reason, args });
}

/** Runs `work`, and then puts the chain and its clock back. */
export async function thenUndo(world, work) {
  const snapshot = await world.rpc("evm_snapshot");
  try {
    return await work();
  } finally {
    await world.rpc("evm_revert", snapshot);
  }
}

export const sharedContracts = (world) => world.connection.deployments[0].contracts;
