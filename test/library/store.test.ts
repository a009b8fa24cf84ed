import { execFile } from "node:child_process";
import { appendFileSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import fc from "fast-check";
import { expect, it, onTestFinished, vi } from "vitest";
import { memoryStore } from "../../credentials-src/index.ts";
import { fileStore } from "../../credentials-src/node/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { formatAttempt } from "../../credentials-src/presentation/spend-log.ts";
import { range } from "../support/claims.ts";
import { newFile, newFolder } from "../support/cli.ts";

const newPath = () => join(newFolder(), "used");
const lines = (count, prefix = "key") =>
  range(count)
    .map((i) => formatAttempt({ id: `${prefix}${i}`, keys: [`${prefix} é ${i}`] }))
    .join("");

it("agrees with a store in memory while others append, crash in mid-line and fail their own attempts", async () => {
  const step = fc.tuple(
    fc.constantFrom("own", "other", "crash"),
    fc.uniqueArray(fc.constantFrom(..."abcdefghijkl"), { minLength: 1, maxLength: 2 }),
  );
  const property = fc.asyncProperty(fc.array(step, { maxLength: 12 }), async (steps) => {
    const [path, model] = [newPath(), memoryStore()];
    for (const [who, keys] of steps) {
      const line = formatAttempt({ id: crypto.randomUUID(), keys });
      if (who === "own") expect(await fileStore(path).spend(keys)).toBe(await model.spend(keys));
      else appendFileSync(path, who === "crash" ? line.slice(0, -5) : line);
      if (who === "other") await model.spend(keys);
    }
  });
  await fc.assert(property, { seed: 11, numRuns: 60 });
});

it("reads a long file once, and after that only what is added", async () => {
  const path = newFile(lines(20_000).replaceAll("\n", "\r\n"));
  const handle = await open(path);
  const read = vi.spyOn(Object.getPrototypeOf(handle), "read");
  onTestFinished(() => (read.mockRestore(), handle.close()));
  const outcomes = await Promise.all(
    range(20).map((i) => fileStore(path).spend([`new ${i}`, `key é ${i % 2 ? i * 1000 : -i - 1}`])),
  );
  expect(outcomes).toEqual(range(20).map((i) => (i % 2 ? `key é ${i * 1000}` : undefined)));
  const bytes = read.mock.settledResults.reduce((sum, { value }) => sum + value.bytesRead, 0);
  expect(bytes / statSync(path).size).toBeCloseTo(1, 1);
});

it("follows a file that is deleted, or replaced by a longer one", async () => {
  const path = newFile(lines(3));
  const store = fileStore(path);
  expect(await store.spend(["key é 1"])).toBe("key é 1");
  writeFileSync(path, lines(9, "new"));
  expect([await store.spend(["key é 1"]), await store.spend(["new é 0"])]).toEqual([undefined, "new é 0"]);
  rmSync(path);
  expect(await store.spend(["new é 0"])).toBeUndefined();
});

it("counts a last line that lost its line break, and leaves a damaged file as it is", async () => {
  expect(await fileStore(newFile(lines(2).trimEnd())).spend(["key é 1"])).toBe("key é 1");
  const damaged = lines(2).replace('"keys"', "keys");
  const path = newFile(damaged);
  await expect(fileStore(path).spend(["a"])).rejects.toMatchObject({ code: "bad-store" });
  expect(readFileSync(path, "utf8")).toBe(damaged);
});

it("gives each key to one of several processes", async () => {
  const path = newPath();
  const script = `import { fileStore } from ${JSON.stringify(packagePath("credentials-src/node/file-store.ts"))};
    await new Promise((resolve) => setTimeout(resolve, ${Date.now() + 1500} - Date.now()));
    for (let i = 0; i < 100; i++) if ((await fileStore(${JSON.stringify(path)}).spend([String(i)])) === undefined) console.log(i);`;
  const run = () => promisify(execFile)(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script]);
  const won = (await Promise.all([run(), run(), run()])).flatMap(({ stdout }) =>
    stdout.split("\n").filter(Boolean).map(Number),
  );
  expect(won.sort((a, b) => a - b)).toEqual(range(100));
});
