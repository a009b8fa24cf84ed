import { createServer } from "node:http";
import { gunzipSync } from "node:zlib";
import { afterAll, expect, it } from "vitest";
import { bundleFromUrl, createProvers, memoryCache } from "../../credentials-src/index.ts";
import { readBundleFile } from "../../credentials-src/keys/bundle.ts";
import { developmentBundle } from "../../credentials-src/node/index.ts";
import { listen } from "../../toolchain/port.ts";

const { manifest, read } = developmentBundle();
const [small] = manifest.circuits;
const file = small.files.witnessProgram;
const stored = await read(file, {});
const plain = gunzipSync(stored);

const replies = {
  good: stored,
  unzipped: plain,
  damaged: Buffer.from(stored).fill(1, 5000, 5010),
  short: stored.subarray(0, 5000),
  page: "<!doctype html>",
};
let downloads = 0;
const server = createServer((request, response) => {
  const reply = replies[request.url.split("/")[1]];
  downloads++;
  response.writeHead(reply ? 200 : 404).end(reply);
});
const url = await listen(server, 0, "");
afterAll(() => server.close().closeAllConnections());
const served = (name) => bundleFromUrl(manifest, `${url}/${name}/`);

it("downloads a key once, with progress, and mends a damaged cache", async () => {
  const cache = memoryCache();
  const progress = [];
  const fetchFile = () => readBundleFile(served("good"), file, { cache, onProgress: (step) => progress.push(step) });
  const before = downloads;
  expect(plain.equals(await fetchFile())).toBe(true);
  expect(progress.at(-1)).toEqual({ step: "download", done: file.storedSize, total: file.storedSize });
  await fetchFile();
  expect(downloads - before).toBe(1);

  (await cache.get(`keys/${file.sha256}`))[100] ^= 1;
  expect(plain.equals(await fetchFile())).toBe(true);
  await fetchFile();
  expect(downloads - before).toBe(2);
});

it("takes a file that the host has already unzipped", async () => {
  expect(plain.equals(await readBundleFile(served("unzipped"), file))).toBe(true);
});

it.each([
  ["damaged", "damaged-keys"],
  ["short", "damaged-keys"],
  ["page", "damaged-keys"],
  ["missing", "download-failed"],
])("refuses a %s download", async (name, code) => {
  await expect(readBundleFile(served(name), file)).rejects.toMatchObject({ code });
});

it("starts one prover per circuit, and starts again after a cancelled start", async () => {
  const events = [];
  const provers = createProvers({
    start: async () => (events.push("start"), { close: async () => events.push("close") }),
  });
  const cancelled = provers.get(developmentBundle(), small, { signal: AbortSignal.abort() });
  const waiting = [1, 2].map(() => provers.get(developmentBundle(), small));
  await expect(cancelled).rejects.toMatchObject({ name: "AbortError" });
  expect(await waiting[0]).toBe(await waiting[1]);
  await provers.close();
  expect(events).toEqual(["start", "close"]);
});
