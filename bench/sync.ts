import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { IncrementalMerkleTree } from "@zk-kit/incremental-merkle-tree";
import { poseidon2 } from "poseidon-lite/poseidon2";
import { decryptionKey } from "../credentials-src/identity/identity.ts";
import * as zk from "../credentials-src/index.ts";
import { packagePath } from "../credentials-src/package-path.ts";
import { decryptRecord, sealRecord } from "../credentials-src/registry/record.ts";
import { HOLDER_KEY, studentClaims, studentRows, withChain } from "./chain.ts";
import { measureProcess } from "./measured-process.ts";
import type { Figure } from "./report.ts";
import type { DeviceReport } from "./sync-device.ts";

const ENTRIES = 100_000;
const BASELINE_ENTRIES = 1000;

export function measureSync(): Promise<Figure[]> {
  return withChain(async (bench) => {
    const { connection, holder, rpcUrl } = bench;
    const registry = await bench.newRegistry();
    await bench.fill(registry, 1500);
    await bench.issue(registry, [{ holder: holder.card, claims: studentClaims(0) }]);
    await bench.fill(registry, ENTRIES - 1501);

    const credentials = [{ registry: registry.address, where: ["born <= 2008-12-20"] }];
    const request = await zk.createRequest(connection, { audience: "bench", credentials });
    const cacheFolder = mkdtempSync(join(tmpdir(), "zkcred-bench-"));
    const device = async (): Promise<DeviceReport & { peakMegabytes: number }> => {
      const args = [
        ...process.execArgv,
        packagePath("bench/sync-device.ts"),
        rpcUrl,
        cacheFolder,
        JSON.stringify(request),
      ];
      const { stdout, peakMegabytes } = await measureProcess(args, { ZKCRED_PRIVATE_KEY: HOLDER_KEY });
      return { ...(JSON.parse(stdout) as DeviceReport), peakMegabytes };
    };
    const empty = await device();
    await bench.fill(registry, 100);
    const later = await device();
    rmSync(cacheFolder, { recursive: true });

    const { valid } = await zk.verify(connection, request, await zk.present(connection, holder.identity, request));
    if (!valid) throw new Error("The holder was not ready to prove after all.");
    const baseline = (await baselineSeconds(registry.schema, holder.identity)) * (ENTRIES / BASELINE_ENTRIES);
    return [
      {
        name: "baseline: decrypt each record and rebuild the tree, extrapolated from 1,000",
        value: baseline,
        unit: "s",
      },
      { name: "empty device, 100,000 entries: unlock to ready to prove", value: empty.seconds, unit: "s" },
      { name: "… against the baseline", value: baseline / empty.seconds, unit: "×", atLeast: 100 },
      { name: "… read from the node", value: empty.bytes / 1e6, unit: "MB", atMost: 10 },
      { name: "… calls", value: empty.calls, unit: "calls" },
      { name: "… peak memory of the process", value: empty.peakMegabytes, unit: "MB", atMost: 300 },
      { name: "the same device after 100 more, in a new process", value: later.calls, unit: "calls", atMost: 10 },
      { name: "… time", value: later.seconds, unit: "s" },
    ];
  });
}

/** What a holder does without tags and upper nodes. It leaves out the download, which would only add to it. */
async function baselineSeconds(schema: zk.Schema, identity: zk.Identity): Promise<number> {
  const key = decryptionKey(identity);
  const sealed = [];
  for (const { holder, claims } of await studentRows(BASELINE_ENTRIES)) {
    sealed.push(await sealRecord(schema, key, { holder: zk.parseCard(holder), claims, expiry: 1 }));
  }
  const start = performance.now();
  for (const { record } of sealed) decryptRecord(key, record);
  const leaves = sealed.map(({ leaf }) => leaf);
  new IncrementalMerkleTree(poseidon2, 10, 0n, 2, leaves);
  return (performance.now() - start) / 1000;
}
