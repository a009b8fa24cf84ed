import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import type { LocalAccount } from "viem";
import { LOCAL_RPC_URL } from "../credentials-src/chain/index.ts";
import { InputError, quote } from "../credentials-src/core/index.ts";
import type { Bundle, Connection, ConnectOptions, Registry } from "../credentials-src/index.ts";
import { packagePath } from "../credentials-src/package-path.ts";
import { readText } from "./files.ts";
import { printNote } from "./output.ts";

const ENVIRONMENT = `
Environment:
  ZKCRED_RPC_URL            the node (default: ${LOCAL_RPC_URL})
  ZKCRED_PRIVATE_KEY        the account's key, or:
  ZKCRED_KEYSTORE           an encrypted keystore file, with ZKCRED_KEYSTORE_PASSWORD or a prompt
  ZKCRED_PAYER_KEY          the key of another account, which sends and pays for a registry's staff, and for redeeming
  ZKCRED_PASSPHRASE         the identity's optional passphrase
  ZKCRED_BACKUP             a backup to unlock from, with ZKCRED_BACKUP_PASSPHRASE or a prompt; a passkey's also signs
  ZKCRED_DEPLOYMENT         like --deployment; several are separated as in PATH
  ZKCRED_BUNDLE             like --bundle; several are separated as in PATH
  ZKCRED_EMAIL_KEYS         the folder with the keys for enrolling by e-mail
  ZKCRED_CACHE              the folder for what was read from the chain

Exit codes: 0 done or accepted, 1 rejected or cannot be satisfied, 2 bad input, 3 chain trouble.`;

const SECONDS = { s: 1, m: 60, h: 3600, d: 86_400 };

/** Loaded when a command runs, so that help and usage errors are quick. */
export const library = (): Promise<typeof import("../credentials-src/index.ts")> =>
  import("../credentials-src/index.ts");

export function addSettings(program: Command): void {
  program
    .option("--deployment <file>", "the record of a deployment; repeat it for older ones", collect)
    .option("--bundle <folder>", `a bundle of keys, or "development"; repeat it for older ones`, collect)
    .addHelpText("after", ENVIRONMENT);
}

export const ALLOW_DEVELOPMENT_KEYS = [
  "--allow-development-keys",
  "accept development keys off a local chain",
] as const;

export function emailKeysOption(): Option {
  return new Option("--email-keys <folder>", "the keys for enrolling by e-mail").env("ZKCRED_EMAIL_KEYS");
}

export function recordsOption(fallback: string): Option {
  const help = `where the encrypted records are kept, for good; only a host can erase them (default: ${fallback})`;
  return new Option("--records <place>", help).choices(["chain", "host"]);
}

export async function loadEmailKeys({ emailKeys }: { emailKeys?: string }): Promise<Bundle> {
  if (emailKeys) return (await import("../credentials-src/node/index.ts")).bundleFromFolder(emailKeys);
  const remedy = "Give their folder in ZKCRED_EMAIL_KEYS. `zkcred email keys FOLDER` makes some for development.";
  throw new InputError("no-proving-keys", `This needs the keys for enrolling by e-mail. ${remedy}`);
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

export function wholeNumbers(text: string, earlier: number[] = []): number[] {
  return [...earlier, wholeNumber(text)];
}

/** Gathers options of the form NAME=VALUE. */
export function assignments(example: string): (text: string, earlier?: [string, string][]) => [string, string][] {
  return (text, earlier = []) => {
    const match = /^([^=]+)=(.*)$/s.exec(text);
    if (!match) throw new InvalidArgumentError(`${quote(text)} is not like ${example}.`);
    return [...earlier, [match[1].trim(), match[2]]];
  };
}

export function duration(text: string): number {
  const match = /^(\d{1,9})([smhd]?)$/.exec(text);
  if (!match) throw new InvalidArgumentError("It must be like 90s, 15m, 12h or 7d.");
  return Number(match[1]) * SECONDS[(match[2] || "s") as keyof typeof SECONDS];
}

/** An amount of the chain's currency, in wei. */
export function amount(text: string): bigint {
  const match = /^(\d{1,12})(?:\.(\d{1,18}))?$/.exec(text);
  if (!match) throw new InvalidArgumentError("It must be an amount of the chain's currency, such as 0.0005.");
  return BigInt(match[1] + (match[2] ?? "").padEnd(18, "0"));
}

export function rpcUrl(): string {
  return process.env.ZKCRED_RPC_URL?.trim() || LOCAL_RPC_URL;
}

export function bundleFolders(command: Command): string[] {
  const folders = listOf(command, "bundle", process.env.ZKCRED_BUNDLE);
  return (folders.length > 0 ? folders : ["development"]).map((folder) =>
    folder === "development" ? packagePath("public", "keys") : folder,
  );
}

export async function loadBundles(command: Command): Promise<Bundle[]> {
  const { bundleFromFolder } = await import("../credentials-src/node/index.ts");
  return Promise.all(bundleFolders(command).map(bundleFromFolder));
}

export function loadDeployments(command: Command): Promise<string[]> {
  return Promise.all(listOf(command, "deployment", process.env.ZKCRED_DEPLOYMENT).map(readText));
}

export async function openConnection(command: Command, overrides: ConnectOptions = {}): Promise<Connection> {
  const [{ connect }, { fileCache }] = await Promise.all([library(), import("../credentials-src/node/index.ts")]);
  const { ZKCRED_CACHE, XDG_CACHE_HOME, ZKCRED_EMAIL_KEYS, ZKCRED_PAYER_KEY } = process.env;
  const { emailKeys = ZKCRED_EMAIL_KEYS } = command.opts<{ emailKeys?: string }>();
  return connect({
    rpcUrl: rpcUrl(),
    deployments: overrides.deployments ?? (await loadDeployments(command)),
    bundles: await loadBundles(command),
    // Most commands have no use for them, and those that have say what is wrong with the folder.
    emailKeys: emailKeys
      ? await loadEmailKeys({ emailKeys }).then(
          (keys) => [keys],
          () => [],
        )
      : [],
    payer: ZKCRED_PAYER_KEY ? await toAccount(ZKCRED_PAYER_KEY, "ZKCRED_PAYER_KEY") : undefined,
    cache: fileCache(ZKCRED_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "zkcred")),
    ...overrides,
  });
}

export async function openRegistry(command: Command, address: string): Promise<Registry> {
  const { parseAddress } = await import("../credentials-src/schema/index.ts");
  const registry = parseAddress(address, "registry");
  const opened = await (await library()).openRegistry(await openConnection(command), registry);
  await noteSuccessor(opened);
  return opened;
}

export async function noteSuccessor(registry: Registry): Promise<void> {
  const successor = await (await library()).findSuccessor(registry);
  if (!successor) return;
  printNote(
    `Warning: Registry ${registry.address} has moved to ${successor}, and does not learn of what is revoked there.`,
  );
}

/** @param variable Where the key is from. */
export async function toAccount(key: string, variable: string): Promise<LocalAccount> {
  const { privateKeyToAccount } = await import("viem/accounts");
  try {
    return privateKeyToAccount(`0x${key.trim().replace(/^0x/, "")}`);
  } catch {
    throw new InputError("bad-key", `${variable} is not a private key: 0x and 64 hexadecimal digits.`);
  }
}

function listOf(command: Command, option: "bundle" | "deployment", variable = ""): string[] {
  return (
    command.optsWithGlobals<Record<string, string[] | undefined>>()[option] ?? variable.split(delimiter).filter(Boolean)
  );
}
