/** A chain with a registry of the example schema, which the benchmarks of the registry share. */
import { readFileSync } from "node:fs";
import { randomBytes } from "@noble/hashes/utils.js";
import { bytesToBigInt, bytesToHex, type Hex, type LocalAccount } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { getTransactionReceipt } from "viem/actions";
import { LOCAL_KEYS } from "../credentials-src/chain/local-accounts.ts";
import type { RecordStore } from "../credentials-src/chain/record-store.ts";
import { MAX_TRANSACTION_GAS, send, toTransaction } from "../credentials-src/chain/transaction.ts";
import { registryAbi } from "../credentials-src/generated/abi.ts";
import * as zk from "../credentials-src/index.ts";
import { developmentBundle } from "../credentials-src/node/index.ts";
import { packagePath } from "../credentials-src/package-path.ts";
import { NAME_BYTES, nameOf } from "../credentials-src/registry/off-chain.ts";
import { recordLength } from "../credentials-src/registry/record.ts";
import { startAnvil } from "../scripts/anvil.ts";

export const SCHEMA_PATH = packagePath("credentials-src/examples/student.schema.json");
export const [ISSUER_KEY, HOLDER_KEY] = LOCAL_KEYS;
const PAYER_KEY = LOCAL_KEYS[2];

export interface Account {
  wallet: LocalAccount;
  identity: zk.Identity;
}

export interface Bench {
  rpcUrl: string;
  connection: zk.Connection;
  issuer: Account;
  holder: Account & { card: string };
  newRegistry(schema?: unknown): Promise<zk.Registry>;
  /** One whose records are off the chain. Another account sends the issuer's signed calls, as a host would. */
  newHostedRegistry(): Promise<zk.Registry>;
  /** Issues real credentials, and returns the gas that it took. */
  issue(registry: zk.Registry, rows: zk.Row[]): Promise<number>;
  /** Appends random leaves, tags and records of the real length, through the contract's own `issue`. */
  fill(registry: zk.Registry, count: number): Promise<void>;
  gasOf(transactions: Hex[]): Promise<number>;
}

export function studentClaims(number: number): zk.Claims {
  const studentId = String(number).padStart(6, "0");
  return { studentId, fullName: `Sample Student ${number}`, born: "2003-04-25", credits: "180", country: "DE" };
}

/** Rows for as many different holders. */
export async function studentRows(count: number): Promise<zk.Row[]> {
  const rows: zk.Row[] = [];
  while (rows.length < count) {
    const wallet = privateKeyToAccount(generatePrivateKey());
    const holder = await zk.createCard(wallet, zk.randomIdentity(wallet.address));
    rows.push({ holder, claims: studentClaims(rows.length), expires: "2099-09-30" });
  }
  return rows;
}

export async function withChain<T>(run: (bench: Bench) => Promise<T>): Promise<T> {
  const { rpcUrl, close } = await startAnvil();
  const connection = await zk.connect({ rpcUrl, bundles: [developmentBundle()] });
  const [issuer, holder] = await Promise.all(
    [ISSUER_KEY, HOLDER_KEY].map(async (key) => {
      const wallet = privateKeyToAccount(key);
      return { wallet, identity: await zk.unlock(wallet) };
    }),
  );
  const gasOf = async (transactions: Hex[]): Promise<number> => {
    const receipts = await Promise.all(transactions.map((hash) => getTransactionReceipt(connection.client, { hash })));
    return receipts.reduce((sum, { gasUsed }) => sum + Number(gasUsed), 0);
  };
  return run({
    rpcUrl,
    connection,
    issuer,
    holder: { ...holder, card: await zk.createCard(holder.wallet, holder.identity) },
    newRegistry: (schema = readFileSync(SCHEMA_PATH, "utf8")) =>
      zk.createRegistry(connection, issuer.wallet, issuer.identity, schema),
    async newHostedRegistry() {
      const payer = privateKeyToAccount(PAYER_KEY);
      const hosted = await zk.connect({ rpcUrl, bundles: [developmentBundle()], payer, recordStore: memoryRecords() });
      const schema = readFileSync(SCHEMA_PATH, "utf8");
      return zk.createRegistry(hosted, issuer.wallet, issuer.identity, schema, { records: "host" });
    },
    issue: async (registry, rows) =>
      gasOf((await zk.issue(registry, issuer.wallet, issuer.identity, rows)).transactions),
    fill: (registry, count) => fill(registry, issuer, count),
    gasOf,
  }).finally(close);
}

function memoryRecords(): RecordStore {
  const kept = new Map<Hex, Uint8Array>();
  return {
    get: async (_registry, names) => names.map((name) => kept.get(name)),
    put: async (_registry, records) => records.forEach((record) => kept.set(nameOf(record), record)),
  };
}

async function fill(registry: zk.Registry, { wallet }: Account, count: number): Promise<void> {
  const length =
    registry.records === "host" ? NAME_BYTES : recordLength(registry.schema, { claims: studentClaims(0), expiry: 1 });
  const { size } = await zk.readState(registry);
  const batchSize = 160;
  for (let done = 0; done < count; done += batchSize) {
    const entries = Array.from({ length: Math.min(batchSize, count - done) }, () => ({
      leaf: bytesToBigInt(randomBytes(31)) + 1n,
      tag: bytesToHex(randomBytes(8)),
      record: bytesToHex(randomBytes(length)),
    }));
    const args = [{ firstIndex: size + done, keyIndex: 0, entries }];
    const transaction = toTransaction({ address: registry.address, abi: registryAbi, functionName: "issue", args });
    await send(registry.connection, wallet, { ...transaction, gas: BigInt(MAX_TRANSACTION_GAS) });
  }
}
