/** The keys and inputs that the benchmark runs on. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { CircuitInput } from "../../prover/index.ts";
import { sampleInput } from "../inputs.ts";

export const CIRCUITS = ["small", "large", "semaphore"] as const;
export type CircuitName = (typeof CIRCUITS)[number];

const ROOT = join(import.meta.dirname, "../..");
export const CACHE = join(ROOT, ".cache");
const SEMAPHORE_PACKAGE = "@zk-kit/semaphore-artifacts@4.13.0";
const SEMAPHORE_DEPTH = 20;

/** A circuit's files by name, with `count` inputs of each kind. */
export async function circuitFiles(name: CircuitName, count: number): Promise<[string, Uint8Array][]> {
  const input = async (credential: number, request: number): Promise<CircuitInput> =>
    name === "semaphore" ? semaphoreInput(credential, request) : sampleInput(name, { credential, request });
  const inputs = {
    credentials: await Promise.all(Array.from({ length: count }, (_, index) => input(1 + index, count + index))),
    requests: await Promise.all(Array.from({ length: count }, (_, index) => input(0, index))),
  };
  const [zkey, wasm, vkey] = name === "semaphore" ? semaphoreKeys() : stockKeys(name);
  return [
    [`${name}.zkey`, zkey],
    [`${name}.wasm`, wasm],
    [`${name}.vkey.json`, vkey],
    [
      `${name}.inputs.json`,
      Buffer.from(JSON.stringify(inputs, (_, value) => (typeof value === "bigint" ? `${value}` : value))),
    ],
  ];
}

function stockKeys(size: string): Uint8Array[] {
  const read = (suffix: string): Buffer => readFileSync(join(ROOT, "public/keys", `${size}.${suffix}`));
  return [gunzipSync(read("zkey.gz")), gunzipSync(read("wasm.gz")), read("vkey.json")];
}

/** The package is large, so it is fetched on first use and only three of its files are kept. */
function semaphoreKeys(): Uint8Array[] {
  const cwd = join(CACHE, "semaphore");
  const names = ["zkey", "wasm", "json"].map((suffix) => `semaphore-${SEMAPHORE_DEPTH}.${suffix}`);
  if (!names.every((name) => existsSync(join(cwd, name)))) {
    console.error(`Fetching ${SEMAPHORE_PACKAGE} (about 110 MB)`);
    mkdirSync(cwd, { recursive: true });
    const archive = execFileSync("npm", ["pack", "--loglevel=error", SEMAPHORE_PACKAGE], {
      cwd,
      encoding: "utf8",
    }).trim();
    execFileSync("tar", ["xzf", archive, "--strip-components=1", ...names.map((name) => `package/${name}`)], { cwd });
    rmSync(join(cwd, archive));
  }
  return names.map((name) => readFileSync(join(cwd, name)));
}

function semaphoreInput(member: number, request: number): CircuitInput {
  const seeded = (label: string): bigint =>
    BigInt(`0x${createHash("sha256").update(label).digest("hex").slice(0, 62)}`);
  return {
    secret: seeded(`secret ${member}`),
    merkleProofLength: BigInt(SEMAPHORE_DEPTH),
    merkleProofIndex: BigInt.asUintN(SEMAPHORE_DEPTH, seeded(`index ${member}`)),
    merkleProofSiblings: Array.from({ length: SEMAPHORE_DEPTH }, (_, level) => seeded(`sibling ${member} ${level}`)),
    message: seeded(`message ${request}`),
    scope: seeded(`scope ${request}`),
  };
}
