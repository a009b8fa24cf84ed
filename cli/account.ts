import { createInterface } from "node:readline/promises";
import { Writable } from "node:stream";
import type { Hex, LocalAccount } from "viem";
import { InputError } from "../credentials-src/core/index.ts";
import type { Identity } from "../credentials-src/index.ts";
import { readText } from "./files.ts";
import { library, toAccount } from "./settings.ts";

export function hasWallet(): boolean {
  return Boolean(process.env.ZKCRED_PRIVATE_KEY || process.env.ZKCRED_KEYSTORE);
}

/**
 * The signing account: the one given, or else that of a passkey's backup. Keys never come from arguments, which other
 * users and the shell's history can see.
 */
export async function loadWallet(): Promise<LocalAccount> {
  const { ZKCRED_PRIVATE_KEY: given, ZKCRED_KEYSTORE: keystore } = process.env;
  if (given && keystore) throw new InputError("bad-key", "Set ZKCRED_PRIVATE_KEY or ZKCRED_KEYSTORE, not both.");
  const key = keystore ? await openKeystore(keystore) : given?.trim();
  const ofBackup = !key && process.env.ZKCRED_BACKUP ? (await library()).accountOf(await loadIdentity()) : undefined;
  if (ofBackup) return ofBackup;
  if (!key) throw new InputError("no-key", "This needs an account. Set ZKCRED_PRIVATE_KEY or ZKCRED_KEYSTORE.");
  return toAccount(key, "ZKCRED_PRIVATE_KEY");
}

/** Opening a backup takes a second and may prompt, so it happens once. */
let restored: Promise<Identity> | undefined;

/** The holder's or issuer's identity. One from a backup needs no wallet. */
export async function loadIdentity(wallet?: LocalAccount): Promise<Identity> {
  const { restoreBackup, unlock } = await library();
  const { ZKCRED_BACKUP: backup, ZKCRED_PASSPHRASE: passphrase } = process.env;
  if (backup)
    return (restored ??= readText(backup).then(async (text) => restoreBackup(text, await backupPassphrase())));
  return unlock(wallet ?? (await loadWallet()), { passphrase, knownStable: true });
}

export async function loadAccount(): Promise<{ wallet: LocalAccount; identity: Identity }> {
  const wallet = await loadWallet();
  return { wallet, identity: await loadIdentity(wallet) };
}

export function backupPassphrase(): Promise<string> {
  return readSecret("ZKCRED_BACKUP_PASSPHRASE", "The backup's passphrase");
}

async function openKeystore(path: string): Promise<Hex> {
  const { decryptKeystoreJson, isKeystoreJson } = await import("ethers/wallet");
  const json = await readText(path);
  if (!isKeystoreJson(json)) throw new InputError("bad-keystore", `${path} is not a version 3 keystore.`);
  const password = await readSecret("ZKCRED_KEYSTORE_PASSWORD", "The keystore's password");
  const account = await decryptKeystoreJson(json, password).catch(() => {
    throw new InputError("bad-keystore", `The password does not open ${path}, or the file is damaged.`);
  });
  return account.privateKey as Hex;
}

/** A secret from the environment, or typed without echo. */
async function readSecret(variable: string, prompt: string): Promise<string> {
  const given = process.env[variable];
  if (given !== undefined) return given;
  if (!process.stdin.isTTY) throw new InputError("no-password", `${prompt} is needed. Set ${variable}.`);
  const output = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output, terminal: true });
  terminal.on("SIGINT", () => process.kill(process.pid, "SIGINT"));
  process.stderr.write(`${prompt}: `);
  try {
    return await terminal.question("");
  } finally {
    terminal.close();
    process.stderr.write("\n");
  }
}
