/**
 * Compiling the contracts and the circuits takes minutes, so tests use what was generated from them. Each generator
 * notes here the hash of every file that it read and wrote, and `npm test` fails once one of those has changed.
 */
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { packagePath } from "../credentials-src/package-path.ts";
import lock from "../package-lock.json" with { type: "json" };

const STAMPS_FILE = "scripts/stamps.generated.json";

/** By the npm script that generates: the paths that it reads or writes, and the packages that shape its output. */
const GENERATORS = {
  "build:contracts": {
    paths: /^contracts\/(?!generated\/\w+Verifier)|^credentials-src\/generated\/(?!development-manifest)/,
    packages: ["solc", "solady", "@openzeppelin/contracts", "@noble/curves"],
  },
  "build:keys": {
    paths:
      /^circuits\/|^contracts\/generated\/\w+Verifier|development-manifest|^public\/keys\/manifest|^zkcred\.config/,
    packages: ["circom2", "circomlib", "snarkjs", "solc"],
  },
};

type Generator = keyof typeof GENERATORS;
type Stamps = Record<string, string>;

export const GENERATOR_NAMES = Object.keys(GENERATORS) as Generator[];

const readText = (path: string): string => readFileSync(packagePath(path), "utf8");

function stampsOf(generator: Generator, read: typeof readText): Stamps {
  const { paths, packages } = GENERATORS[generator];
  const files = ["circuits", "contracts", "credentials-src/generated", "public/keys"].flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: "utf8" }).map((path) => `${folder}/${path}`),
  );
  const hashes = [...files, "zkcred.config.json"]
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => paths.test(path) && /\.(circom|json|sol|ts)$/.test(path))
    .sort()
    .map((path) => [path, createHash("sha256").update(read(path).replaceAll("\r\n", "\n")).digest("hex").slice(0, 16)]);
  const installed: Record<string, { version?: string }> = lock.packages;
  return Object.fromEntries([...packages.map((name) => [name, installed[`node_modules/${name}`].version]), ...hashes]);
}

function readStamps(): Partial<Record<Generator, Stamps>> {
  return existsSync(packagePath(STAMPS_FILE)) ? (JSON.parse(readText(STAMPS_FILE)) as Record<Generator, Stamps>) : {};
}

export function writeStamps(generator: Generator): void {
  const stamps = { ...readStamps(), [generator]: stampsOf(generator, readText) };
  writeFileSync(packagePath(STAMPS_FILE), `${JSON.stringify(stamps, undefined, 2)}\n`);
}

/** The files and packages that were added, changed or removed since a generator last ran. */
export function changedSince(generator: Generator, read = readText): string[] {
  const [before, now] = [readStamps()[generator] ?? {}, stampsOf(generator, read)];
  return Object.keys({ ...before, ...now }).filter((name) => before[name] !== now[name]);
}
