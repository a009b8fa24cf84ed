import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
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

it("gives each key to one of several processes that write it at once", async () => {
  const path = newPath();
  const script = `import { fileStore } from ${JSON.stringify(packagePath("credentials-src/node/file-store.ts"))};
    import { open } from "node:fs/promises";
    // Each waits between its reading and its writing, until the test has seen all of them there.
    const handle = await open(process.execPath), prototype = Object.getPrototypeOf(handle), { appendFile } = prototype;
    const told = () => new Promise((resolve) => process.once("message", resolve));
    prototype.appendFile = async function (...args) {
      process.send("about to write");
      await told();
      return appendFile.apply(this, args);
    };
    for (process.send("ready"); ; ) process.send((await fileStore(${JSON.stringify(path)}).spend([await told()])) ? "lost" : "won");`;
  const options = { stdio: ["ignore", "inherit", "inherit", "ipc"] };
  const children = range(3).map(() =>
    spawn(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script], options),
  );
  onTestFinished(() => children.forEach((child) => child.kill()));
  async function tellAll(message) {
    const replies = children.map((child) => once(child, "message"));
    if (message) for (const child of children) child.send(message);
    return (await Promise.all(replies)).map(([reply]) => reply).sort();
  }
  await tellAll();
  for (const i of range(30)) {
    expect(await tellAll(`key ${i}`)).toEqual(Array(3).fill("about to write"));
    expect(await tellAll("go")).toEqual(["lost", "lost", "won"]);
  }
});
