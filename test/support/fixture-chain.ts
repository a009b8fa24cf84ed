import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { numberToHex, pad } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { startAnvil } from "../../scripts/anvil.ts";

/** A node with the chain that a released format recorded, and the fixture's files. */
export async function startFixtureChain(folder) {
  const bytes = (name) => readFileSync(packagePath("test", "fixtures", folder, name));
  const text = (name) => bytes(name).toString();
  const json = (name) => JSON.parse(text(name));
  const { rpcUrl, close } = await startAnvil({ bare: true });
  const settings = {
    rpcUrl,
    deployments: [text("deployment.json")],
    bundles: [developmentBundle(), { manifest: zk.parseManifest(text("manifest.json")) }],
  };
  const connection = await zk.connect(settings);
  const rpc = (method, ...params) => connection.client.request({ method, params });
  for (const [address, { code, nonce, storage }] of Object.entries(JSON.parse(gunzipSync(bytes("chain.json.gz"))))) {
    await rpc("anvil_setCode", address, code);
    await rpc("anvil_setNonce", address, numberToHex(nonce));
    for (const [slot, value] of Object.entries(storage)) await rpc("anvil_setStorageAt", address, slot, pad(value));
  }
  const [holder, issuer] = ["holder", "issuer"].map((name) => privateKeyToAccount(json("keys.json")[name]));
  await rpc("anvil_setBalance", issuer.address, numberToHex(10n ** 20n));
  // Past the nonces with which it made contracts when the chain was recorded.
  await rpc("anvil_setNonce", issuer.address, "0x100");
  return { text, json, settings, connection, rpc, holder, issuer, close };
}
