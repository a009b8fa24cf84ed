/** A holder's device, as a process of its own: from unlocking to being ready to prove a request. */
import { privateKeyToAccount } from "viem/accounts";
import type { Hex } from "viem";
import { connect, reviewRequest, unlock } from "../credentials-src/index.ts";
import { fileCache } from "../credentials-src/node/file-cache.ts";

export interface DeviceReport {
  seconds: number;
  calls: number;
  bytes: number;
}

const [rpcUrl, cacheFolder, request] = process.argv.slice(2);
const traffic = { calls: 0, bytes: 0 };
const plainFetch = globalThis.fetch;
globalThis.fetch = async (...args) => {
  const response = await plainFetch(...args);
  const body = await response.arrayBuffer();
  traffic.calls++;
  traffic.bytes += body.byteLength;
  return new Response(body, response);
};

const start = performance.now();
const identity = await unlock(privateKeyToAccount(process.env.ZKCRED_PRIVATE_KEY as Hex));
const { obstacle } = await reviewRequest(await connect({ rpcUrl, cache: fileCache(cacheFolder) }), identity, request);
if (obstacle) throw obstacle;
console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000, ...traffic } satisfies DeviceReport));
