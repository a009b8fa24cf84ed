/** What a spend costs in a small file store and in a large one. */
import { randomBytes, randomUUID } from "node:crypto";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { ReplayStore } from "../credentials-src/index.ts";
import { fileStore } from "../credentials-src/node/index.ts";
import { formatAttempt } from "../credentials-src/presentation/spend-log.ts";
import type { Figure } from "./report.ts";

const ROUNDS = 500;

const word = (): string => `0x${randomBytes(32).toString("hex")}`;
const newKeys = (): string[] => [`nonce:${word()}:${word()}`, `pseudonym:${word()}`];

export async function measureStore(): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), "zkcred-bench-"));
  const [small, large] = [1000, 1_000_000].map((entries) => {
    const path = join(folder, String(entries));
    for (let done = 0; done < entries; done += 1000) {
      appendFileSync(
        path,
        Array.from({ length: 1000 }, () => formatAttempt({ id: randomUUID(), keys: newKeys() })).join(""),
      );
    }
    return fileStore(path);
  });
  await timeSpend(small);
  const opening = await timeSpend(large);
  const rounds: number[][] = [];
  while (rounds.length < ROUNDS) rounds.push([await timeSpend(small), await timeSpend(large)]);
  const [few, many] = [0, 1].map((i) => rounds.map((round) => round[i]).sort((a, b) => a - b)[ROUNDS / 2]);
  const megabytes = process.memoryUsage().rss / 1e6;
  rmSync(folder, { recursive: true });
  return [
    { name: "a spend at 1,000 entries", value: few, unit: "ms" },
    { name: "a spend at 1,000,000 entries", value: many, unit: "ms" },
    { name: "… against 1,000", value: many / few, unit: "×", atMost: 2 },
    { name: "opening 1,000,000 entries", value: opening / 1000, unit: "s" },
    { name: "… memory of the process", value: megabytes, unit: "MB" },
  ];
}

async function timeSpend(store: ReplayStore): Promise<number> {
  const [keys, start] = [newKeys(), performance.now()];
  if ((await store.spend(keys)) !== undefined) throw new Error("A new key was taken for a used one.");
  return performance.now() - start;
}
