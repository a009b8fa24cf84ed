/** What the admins of a registry that enrols by e-mail do. */
import { encodeDeployData, getAddress, type Hex } from "viem";
import { currentDeployment, type Connection } from "../chain/connection.ts";
import { requireTrustedKeys } from "../chain/deployment.ts";
import { requireFunds, usageOfCode } from "../chain/funds.ts";
import { send, type ContractCall } from "../chain/transaction.ts";
import { addressOf, type TransactionOptions, type Wallet } from "../chain/wallet.ts";
import { InputError, quote, UnsatisfiedError, ZkcredError } from "../core/errors.ts";
import { emailEnrollerAbi } from "../generated/email-enroller.ts";
import type { Identity } from "../identity/identity.ts";
import { readVerifier, type Bundle } from "../keys/bundle.ts";
import { hashVerificationKey } from "../keys/manifest.ts";
import { abilitiesOf, type Abilities } from "../registry/abilities.ts";
import { emailSchema, hasEmailSchema } from "../registry/email-schema.ts";
import { readEnrollers } from "../registry/enrollers.ts";
import { createRegistry, REGISTRY_GAS } from "../registry/factory.ts";
import { readState, type Registry } from "../registry/registry.ts";
import { requireRole, sendStaffCall } from "../registry/staff-call.ts";
import { parseDkimRecord, parseDomain, parseSelector, type DkimKey, type DkimRecord } from "./dkim-key.ts";
import { emailKeysOf, readEmailSettings } from "./enroller.ts";
import { readSignedMail, type PinnedKey } from "./signed-mail.ts";

export const DEFAULT_LIFETIME_DAYS = 180;
const MAX_LIFETIME_DAYS = 3650;

export interface EmailOptions extends TransactionOptions {
  domain: string;
  /** The keys to pin. With none, nobody can enrol until `changeDkimKeys` has added one. */
  dkim: readonly DkimRecord[];
  /**
   * Any saved mail from the domain, as it arrived elsewhere. If holders could not enrol with one like it, nothing is
   * sent. Give one: about a third of domains cannot be used.
   */
  sample?: Uint8Array | string;
  /** The bundle with the keys for e-mail. Holders need the same. */
  keys: Bundle;
  /** How long a credential lasts: 1 to 3,650 days, and by default 180. */
  lifetimeDays?: number;
  /** Gives an address one credential at a time, and lets anyone who guesses an address tell whether it has one. */
  oncePerAddress?: boolean;
  /** Off a local chain, development keys are refused unless this is set. */
  allowDevelopmentKeys?: boolean;
}

export interface DkimChanges {
  pin?: readonly DkimRecord[];
  /** Keys by selector or by number. A key is retired under every selector that it has, unless it is among those to pin. */
  retire?: readonly (string | number)[];
}

/**
 * Creates a registry in which anyone with a mailbox at a domain can enrol. It takes three transactions.
 *
 * @example
 * const dkim = [{ selector: "mail", record: "v=DKIM1; k=rsa; p=MIIB…" }];
 * const registry = await createEmailRegistry(connection, wallet, identity, { domain: "example.edu", dkim, keys });
 */
export async function createEmailRegistry(
  connection: Connection,
  wallet: Wallet,
  identity: Identity,
  options: EmailOptions,
): Promise<Registry> {
  const plan = await planEnroller(connection, options);
  requireEnrollers(abilitiesOf((await currentDeployment(connection)).version));
  await requireFundsFor(connection, wallet, plan, REGISTRY_GAS);
  const registry = await createRegistry(connection, wallet, identity, emailSchema(plan.terms.domain), options);
  await deployEnroller(registry, wallet, plan, options).catch((error: unknown) => {
    if (error instanceof ZkcredError) {
      error.message += ` The registry was created, at ${registry.address}, and e-mail can be set up for it there.`;
    }
    throw error;
  });
  return registry;
}

/** Sets up enrolment in a registry that `createEmailRegistry` left unfinished, or that was handed over or upgraded since. */
export async function setUpEmail(registry: Registry, wallet: Wallet, options: EmailOptions): Promise<void> {
  const plan = await planEnroller(registry.connection, options);
  await requireFundsFor(registry.connection, wallet, plan, 0n);
  await deployEnroller(registry, wallet, plan, options);
}

/** Pins keys and retires others, in one transaction. It sends none, and returns null, if nothing would change. */
export async function changeDkimKeys(
  registry: Registry,
  wallet: Wallet,
  { pin = [], retire = [] }: DkimChanges,
  options?: TransactionOptions,
): Promise<Hex | null> {
  const wanted = parseKeys(pin);
  const { address, keys } = await readEmailSettings(registry);
  const named = retire.flatMap((name) => findKeys(keys, name)).filter(({ retired }) => !retired);
  const active = keys.filter(({ retired }) => !retired);
  const pinned = wanted.filter((key) => !includesKey(active, key));
  const retired = active.filter(
    (key) => named.some(({ modulus }) => modulus === key.modulus) && !includesKey(wanted, key),
  );
  if (pinned.length + retired.length === 0) return null;
  return change(
    registry,
    wallet,
    { address, functionName: "changeKeys", args: [pinned, retired.map(({ number }) => number)] },
    options,
  );
}

/** Sets how long the credentials last that are made from now on. */
export async function setEmailLifetime(
  registry: Registry,
  wallet: Wallet,
  days: number,
  options?: TransactionOptions,
): Promise<Hex> {
  const args = [parseLifetime(days)];
  const { address } = await readEmailSettings(registry);
  return change(registry, wallet, { address, functionName: "setLifetime", args }, options);
}

interface Plan {
  terms: { domain: string; lifetimeDays: number; oncePerAddress: boolean; keyHash: Hex };
  dkimKeys: DkimKey[];
  enrollerCode: Hex;
  verifierCode: Hex;
}

/** Checks all that was given, before any transaction. */
async function planEnroller({ chainId }: Connection, options: EmailOptions): Promise<Plan> {
  const { keys: bundle, lifetimeDays = DEFAULT_LIFETIME_DAYS, oncePerAddress = false } = options;
  const terms = { domain: parseDomain(options.domain), lifetimeDays: parseLifetime(lifetimeDays), oncePerAddress };
  const [dkimKeys, keys] = [parseKeys(options.dkim), emailKeysOf(bundle)];
  if (options.sample !== undefined) {
    const pinned = dkimKeys.map((key, number) => ({ ...key, number, retired: false }));
    await readSignedMail(options.sample, terms.domain, pinned, true);
  }
  requireTrustedKeys(chainId, bundle.manifest.development, options.allowDevelopmentKeys);
  const { bytecode: verifierCode } = await readVerifier(bundle, keys);
  const { bytecode: enrollerCode } = (await import("../generated/email-bytecode.ts")).emailEnrollerCode;
  const keyHash = hashVerificationKey(keys.verificationKey);
  return { terms: { ...terms, keyHash }, dkimKeys, enrollerCode, verifierCode };
}

function requireFundsFor(connection: Connection, wallet: Wallet, plan: Plan, moreGas: bigint): Promise<void> {
  const stored = [plan.enrollerCode, plan.verifierCode, ...plan.dkimKeys.map(({ modulus }) => modulus)];
  const { gas, bytes } = usageOfCode(stored);
  return requireFunds(connection, addressOf(wallet), { gas: gas + moreGas, bytes });
}

async function deployEnroller(
  registry: Registry,
  wallet: Wallet,
  { terms, dkimKeys, enrollerCode: bytecode, verifierCode }: Plan,
  options: TransactionOptions,
): Promise<void> {
  const { connection, address } = registry;
  requireEnrollers(registry.can);
  if (registry.records === "host") {
    throw new UnsatisfiedError(
      "no-email-enrolment",
      "A registry that enrols by e-mail keeps its records on the chain.",
    );
  }
  if (!hasEmailSchema(registry)) {
    throw new InputError(
      "bad-schema",
      `A registry that enrols by e-mail has the text "domain" as its first claim, and needs no other.`,
    );
  }
  const state = await readState(registry);
  requireRole(state, addressOf(wallet), "admin");
  const enrollers = await readEnrollers(registry, state.block);
  if (enrollers.some(({ kind }) => kind === "email")) {
    throw new UnsatisfiedError("already-set-up", "This registry already enrols by e-mail.");
  }

  const [abi, args] = [emailEnrollerAbi, [{ ...terms, registry: address }, dkimKeys, verifierCode]] as const;
  const { contractAddress } = await send(
    connection,
    wallet,
    { data: encodeDeployData({ abi, bytecode, args }), abi },
    options,
  );
  const list = [...enrollers.map((enroller) => enroller.address), getAddress(contractAddress ?? "")];
  const event = { eventName: "EnrollersChanged" };
  await sendStaffCall(registry, wallet, { functionName: "setEnrollers", args: [list], event }, options);
}

async function change(
  registry: Registry,
  wallet: Wallet,
  call: Pick<ContractCall, "address" | "functionName" | "args">,
  options?: TransactionOptions,
): Promise<Hex> {
  requireRole(await readState(registry), addressOf(wallet), "admin");
  const request = { ...call, abi: emailEnrollerAbi, event: { eventName: "Changed" } };
  return sendStaffCall(registry, wallet, request, options);
}

function parseKeys(records: readonly DkimRecord[]): DkimKey[] {
  return records.map(parseDkimRecord).filter((key, i, all) => !includesKey(all.slice(0, i), key));
}

function findKeys(keys: PinnedKey[], name: string | number): PinnedKey[] {
  const found = keys.filter((key) =>
    typeof name === "number" ? key.number === name : key.selector === parseSelector(name),
  );
  if (found.length > 0) return found;
  throw new InputError("bad-dkim-key", `No key was ever pinned as ${quote(name)}.`);
}

function includesKey(keys: readonly DkimKey[], { selector, modulus }: DkimKey): boolean {
  return keys.some((key) => key.selector === selector && key.modulus === modulus);
}

function parseLifetime(days: number): number {
  if (Number.isInteger(days) && days >= 1 && days <= MAX_LIFETIME_DAYS) return days;
  throw new InputError("bad-lifetime", `A credential can last 1 to ${MAX_LIFETIME_DAYS} whole days.`);
}

function requireEnrollers({ enrollers }: Abilities): void {
  if (enrollers) return;
  const remedy = `Create one after "zkcred deploy" has been run with this release.`;
  throw new UnsatisfiedError("no-email-enrolment", `Registries of version 1 cannot enrol by e-mail. ${remedy}`);
}
