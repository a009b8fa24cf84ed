import { readFileSync } from "node:fs";
import { keccak256, numberToHex, parseEther, stringToBytes } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { deploy } from "../../credentials-src/deploy.ts";
import * as zk from "../../credentials-src/index.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { startDevnet } from "../../toolchain/devnet/devnet.ts";

export const examplePath = (name) => new URL(`../../credentials-src/examples/${name}`, import.meta.url).pathname;
export const studentSchema = JSON.parse(readFileSync(examplePath("student.schema.json"), "utf8"));
/** Someone with neither a wallet nor funds, as a passkey makes them. */
export const newcomer = () => ({ identity: zk.randomIdentity() });
export const zoe = { studentId: "000417", fullName: "Zoë Example", born: "2003-04-25", credits: "180", country: "DE" };

/** A Hardhat node in this process, with the development keys deployed. Start one per test file. */
export async function startWorld() {
  const devnet = await startDevnet(developmentBundle(), 0);
  return worldAt(devnet.rpcUrl, devnet.close);
}

/** The same helpers over a node that already has the shared contracts. */
export async function worldAt(rpcUrl, stop = async () => {}, settings = {}) {
  const connect = (options = {}) => zk.connect({ rpcUrl, bundles: [developmentBundle()], ...settings, ...options });
  const connection = await connect();
  const provers = zk.createProvers();
  const rpc = (method, ...params) => connection.client.request({ method, params });

  /** A funded account with its identity and card. The same name gives the same account. */
  async function person(name) {
    const key = keccak256(stringToBytes(`test account ${name}`));
    const wallet = privateKeyToAccount(key);
    await rpc("hardhat_setBalance", wallet.address, numberToHex(parseEther("1000")));
    const identity = await zk.unlock(wallet);
    return { key, wallet, address: wallet.address, identity, card: await zk.createCard(wallet, identity) };
  }

  return {
    rpcUrl,
    connection,
    provers,
    rpc,
    person,
    /** Another device: a new connection with an empty cache. */
    connect,

    /** A new registry, and its owner's actions on it. */
    async registry(issuer, schema = studentSchema, { on = connection, ...options } = {}) {
      const registry = await zk.createRegistry(on, issuer.wallet, issuer.identity, schema, options);
      return Object.assign(registry, {
        issue: (rows, more) => zk.issue(registry, issuer.wallet, issuer.identity, rows, more),
        roster: (rows, more) => zk.applyRoster(registry, issuer.wallet, issuer.identity, rows, more),
        revoke: (...indices) => zk.revoke(registry, issuer.wallet, indices),
        addStaff: ({ card }, role) => zk.addStaff(registry, issuer.wallet, issuer.identity, card, role),
        reissue: (index, changes) => zk.reissue(registry, issuer.wallet, issuer.identity, index, changes),
      });
    },

    request: (registry, { reveal, where, ...options } = {}) =>
      zk.createRequest(registry.connection, {
        audience: "verifier.example",
        credentials: [{ registry: registry.address, reveal, where }],
        ...options,
      }),

    present: (holder, request, { on = connection, ...options } = {}) =>
      zk.present(on, holder.identity, request, { provers, ...options }),

    redeem: (holder, link, { on = connection, ...options } = {}) =>
      zk.redeem(on, holder.identity, link, { provers, ...options }),

    /** Deploys another bundle beside the development keys, and returns a connection that prefers it. */
    async deployBundle(bundle) {
      const deployment = await deploy(connection, (await person("deployer")).wallet, bundle);
      return connect({ deployments: [deployment, ...connection.deployments], bundles: [bundle, developmentBundle()] });
    },

    async passTime(seconds) {
      await rpc("evm_increaseTime", seconds);
      await rpc("evm_mine");
    },

    async close() {
      await provers.close();
      await stop();
    },
  };
}
