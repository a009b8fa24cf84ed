/** `zk-credentials-db-verifier`, installed from its tarball into an empty folder outside the checkout. */
import { lstatSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { publint } from "publint";
import ts from "typescript";
import { privateKeyToAccount } from "viem/accounts";
import { afterAll, beforeAll, expect, it } from "vitest";
import { LOCAL_KEYS } from "../../credentials-src/chain/local-accounts.ts";
import * as zk from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { toVerifiablePresentation } from "../../credentials-src/standards/index.ts";
import { VERIFIER_ENTRIES } from "../../scripts/verifier/entries.ts";
import { buildBundle } from "../../toolchain/keys/build-bundle.ts";
import { parseConfig } from "../../toolchain/keys/config.ts";
import { compileStandIn, issueProveVerify, TINY } from "../keys/support.ts";
import { launchZkcred, newFolder } from "../support/cli.ts";
import { newVisitor } from "../support/visitor.ts";
import { worldAt, zoe } from "../support/world.ts";
import { startNginx } from "./nginx.ts";
import { blockAfter, install, runSite, settingsOf, succeed } from "./support.ts";

const NAME = "zk-credentials-db-verifier";
const cwd = newFolder();
const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
let tarball, started, site, world;

/** An entry point of the installed package, as a program in that folder gets it. */
function load(entry) {
  const path = join(cwd, `load-${entry.replace(/\W/g, "")}.mjs`);
  writeFileSync(path, `export * from "${NAME}${entry.slice(1)}";`);
  return import(pathToFileURL(path).href);
}

beforeAll(async () => {
  const printed = await succeed("npm", ["run", "pack:verifier", "--", "--out", newFolder()], { cwd: packagePath() });
  tarball = printed.trim().split("\n").at(-1);
  await install(cwd, tarball);
  started = launchZkcred(["start", "--port", "0", "--chain-port", "0", "--json"]);
  site = JSON.parse((await started.printed(/^\{[^]*\n\}/))[0]);
  world = await worldAt(site.rpcUrl);
});

afterAll(async () => {
  started?.child.kill();
  await world?.close();
});

it("installs at most 30 packages and 100 MB, with no install script and no native code", async () => {
  const packages = Object.entries(readJson(cwd, "package-lock.json").packages).filter(([path]) => path !== "");
  expect(packages.length).toBeLessThanOrEqual(30);
  expect(packages.filter(([, { hasInstallScript, os, cpu }]) => hasInstallScript || os || cpu)).toEqual([]);
  const files = readdirSync(join(cwd, "node_modules"), { recursive: true });
  expect(files.filter((path) => /\.(node|so|dylib|dll|exe)$|binding\.gyp$/.test(path))).toEqual([]);
  // As on a disk with blocks of 4 KiB.
  const blocks = files.reduce(
    (sum, path) => sum + Math.ceil(lstatSync(join(cwd, "node_modules", path)).size / 4096),
    0,
  );
  expect(4096 * blocks).toBeLessThanOrEqual(100e6);

  const own = files.filter((path) => path.startsWith(NAME) && /\.[jt]s$/.test(path));
  const imported = own.flatMap(
    (path) => ts.preProcessFile(readFileSync(join(cwd, "node_modules", path), "utf8")).importedFiles,
  );
  const needed = imported.flatMap(({ fileName }) => /^(?!\.|node:)(@[^/]+\/)?[^/]+/.exec(fileName)?.[0] ?? []);
  const { dependencies } = readJson(cwd, "node_modules", NAME, "package.json");
  expect(new Set(needed)).toEqual(new Set(Object.keys(dependencies)));

  const { buffer, byteOffset, length } = readFileSync(tarball);
  const pack = { tarball: buffer.slice(byteOffset, byteOffset + length) };
  expect((await publint({ pack, strict: true })).messages).toEqual([]);
});

it.each(Object.entries(VERIFIER_ENTRIES))("exports under %s what %s does", async (entry, source) => {
  expect(Object.keys(await load(entry)).sort()).toEqual(Object.keys(await import(packagePath(source))).sort());
});

it("runs its README's example, and exits by itself", async () => {
  const prelude = `import { execFileSync } from "node:child_process";
    const askHolder = async (request) =>
      execFileSync("node", ["${packagePath("dist/cli/main.js")}", "prove", "-"], { input: JSON.stringify(request), encoding: "utf8" });\n`;
  const code = blockAfter("# zk-credentials-db-verifier", "scripts/verifier/README.md");
  writeFileSync(join(cwd, "verify.mjs"), settingsOf(site) + prelude + code);
  expect(await succeed("node", ["verify.mjs"], { cwd, rpcUrl: site.rpcUrl, key: LOCAL_KEYS[1] })).toMatch(
    /country: 'DE'/,
  );
});

it("gives the main package's verdicts on each form of an answer, on a forgery, a replay and a revocation", async () => {
  const [verifier, { verifyAny }, { fileStore }] = await Promise.all([".", "./standards", "./node"].map(load));
  const [issuer, holder] = [await world.person("issuer"), await world.person("zoe")];
  const registry = await world.registry(issuer);
  await registry.issue([{ holder: holder.card, claims: zoe }]);
  const connection = await verifier.connect({ rpcUrl: site.rpcUrl });
  const credentials = [{ registry: registry.address, reveal: ["country"], where: ["credits in 120,180"] }];
  const request = await verifier.createRequest(connection, { audience: "bar.example", credentials });
  const presentation = await world.present(holder, request);
  const verdict = await zk.verify(world.connection, request, presentation);
  expect(verdict).toMatchObject({ valid: true, revealed: { country: "DE" } });

  const w3c = await toVerifiablePresentation(world.connection, presentation);
  for (const answer of [presentation, zk.packDocument(presentation), zk.packShortAnswer(presentation), w3c]) {
    for (const onchain of [false, true])
      expect(await verifyAny(connection, answer, { request, onchain })).toEqual(verdict);
  }
  const reasonOf = async (answer, options) => (await verifier.verify(connection, request, answer, options)).reason;
  const forged = { ...presentation, answers: [{ ...presentation.answers[0], revealed: { country: "FR" } }] };
  expect(await reasonOf(forged)).toBe("invalid-proof");
  const store = fileStore(join(newFolder(), "store.jsonl"));
  expect([await reasonOf(presentation, { store }), await reasonOf(presentation, { store })]).toEqual([
    null,
    "nonce-used",
  ]);
  await registry.revoke(0);
  expect([await reasonOf(presentation), await verifier.isCurrent(connection, presentation)]).toEqual(["stale", false]);
  // One class of error, whichever entry point throws it.
  await expect(verifyAny(connection, "nonsense")).rejects.toBeInstanceOf(verifier.InputError);
});

it.each(["plonk", "fflonk"])("verifies %s", async (system) => {
  const folder = join(newFolder(), "bundle");
  const config = parseConfig({ type: "zkcred/config", version: 1, system, circuits: [TINY] });
  const { manifest } = await buildBundle({ config, folder, cacheFolder: newFolder(), compile: compileStandIn });
  const { connection: own, request, presentation } = await issueProveVerify(world, folder);
  const { connect, verify } = await load(".");
  const connection = await connect({ rpcUrl: site.rpcUrl, deployments: own.deployments, bundles: [{ manifest }] });
  expect((await verify(connection, request, presentation)).valid).toBe(true);
  const forged = { ...presentation, pseudonym: `0x${"1".padStart(64, "0")}` };
  expect((await verify(connection, request, forged)).reason).toBe("invalid-proof");
});

it("bundles for a page with no configuration", () => {
  const contents = `import "${NAME}/button"; export { connect, createPageVerifier } from "${NAME}";`;
  const options = { stdin: { contents, resolveDir: cwd }, bundle: true, format: "esm", write: false };
  expect(buildSync(options).outputFiles[0].text).toContain("customElements.define");
});

it("has types in which `valid` narrows a verdict, and a code is one of the library's", async () => {
  writeFileSync(
    join(cwd, "program.ts"),
    `import { InputError, verify, ZkcredError, type Connection, type ErrorCode, type Rejection } from "${NAME}";
    import type { Handler } from "${NAME}/website";
    export async function check(connection: Connection, handler: Handler): Promise<string | undefined> {
      const verdict = await verify(connection, "", "");
      // @ts-expect-error A rejected verdict has none.
      verdict.pseudonym satisfies string;
      if (verdict.valid) return verdict.pseudonym satisfies string;
      verdict.reason satisfies Rejection;
      return (await handler.verdictOf(new Request("")))?.pseudonym;
    }
    export const codeOf = (error: unknown): ErrorCode | false => error instanceof ZkcredError && error.code;
    // @ts-expect-error It is misspelt.
    export const isOffline = (error: ZkcredError): boolean => error.code === "ofline";
    export const own = new InputError("a-code-of-the-program", "");`,
  );
  const flags = ["--strict", "--noEmit", "--skipLibCheck", "--module", "nodenext", "--target", "es2022", "program.ts"];
  expect(await succeed(packagePath("node_modules/.bin/tsc"), flags, { cwd })).toBe("");
});

it("has the handler, which serves the button and takes an answer once", async () => {
  const [{ connect }, { createHandler }] = await Promise.all([".", "./website"].map(load));
  const url = "https://shop.example/adult";
  const credentials = [{ registry: site.registry, where: ["born at least 18 years old"] }];
  const handler = createHandler({
    connection: await connect({ rpcUrl: site.rpcUrl }),
    app: site.url,
    url,
    credentials,
  });
  expect(await (await handler(new Request(url))).text()).toBe(readFileSync(packagePath("dist/button.js"), "utf8"));

  const visitor = newVisitor(handler, url);
  expect((await visitor.ask("qr")).qr.size).toBeGreaterThan(20);
  const asked = await visitor.ask("popup");
  const holder = { identity: await zk.unlock(privateKeyToAccount(LOCAL_KEYS[1])) };
  const answer = zk.packShortAnswer(await world.present(holder, asked.link, { allowOrigin: true }));
  expect(await handler.verdictOf(visitor)).toBeUndefined();
  expect(await visitor.answer(asked, answer)).toMatchObject({ status: "verified" });
  expect(await handler.verdictOf(visitor)).toMatchObject({ valid: true });
  expect(await visitor.answer(asked, answer)).toMatchObject({ status: "failed" });
});

it("runs the website of the main README, with no other package", async () => {
  await runSite(blockAfter("## Ask from your website").replaceAll('"zk-credentials-db', `"${NAME}`), cwd, site);
});

it("runs the Express app of the websites' guide behind nginx", async () => {
  const folder = newFolder();
  await install(folder, tarball, "express");
  await runSite(blockAfter("### Express", "docs/websites.md"), folder, site, startNginx);
});
