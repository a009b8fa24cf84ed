import { recoverAddress, size, type Address, type Client, type Hex } from "viem";
import { verifyHash } from "viem/actions";
import type { Connection } from "../chain/connection.ts";
import { callNode, isRevert, NodeError } from "../chain/failure.ts";
import { causesOf } from "../chain/causes.ts";

/** Whether an account signed a hash. The chain is asked only if its own key did not, as for a smart account. */
export async function isHashSignedBy(
  connection: Connection,
  address: Address,
  hash: Hex,
  signature: Hex,
): Promise<boolean> {
  if (size(signature) === 65 && (await recoverAddress({ hash, signature }).catch(() => undefined)) === address)
    return true;
  // viem takes any failed call for a bad signature, so the node's own failures are noted on their way to it.
  let outage: unknown;
  const request = (call: never): Promise<unknown> =>
    connection.client.request(call).catch((error: unknown) => {
      if (causesOf(error).some((cause) => cause instanceof NodeError && !isRevert(cause) && cause.code !== "too-large"))
        outage = error;
      throw error;
    });
  const client = { ...connection.client, request } as Client;
  if (await callNode(verifyHash(client, { address, signature, hash }))) return true;
  if (outage) await callNode(Promise.reject(outage));
  return false;
}
