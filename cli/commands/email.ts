import type { Command } from "commander";
import { jsonText } from "../../credentials-src/core/index.ts";
import type * as Email from "../../credentials-src/email/index.ts";
import type { Registry } from "../../credentials-src/index.ts";
import { loadAccount, loadWallet } from "../account.ts";
import { readBytes } from "../files.ts";
import { printNote, printResult } from "../output.ts";
import { ALLOW_DEVELOPMENT_KEYS, collect, emailKeysOption, library, loadEmailKeys } from "../settings.ts";
import { openConnection, openRegistry, wholeNumber } from "../settings.ts";
import { addEnrolCommands, MAX_MAIL_BYTES } from "./enrol.ts";

interface CreateFlags {
  dkim?: string[];
  sample?: string;
  days?: number;
  oncePerAddress?: boolean;
  registry?: string;
  emailKeys?: string;
  allowDevelopmentKeys?: boolean;
}

const loadEmail = (): Promise<typeof Email> => import("../../credentials-src/email/index.ts");

export function addEmailCommands(program: Command): void {
  const email = program.command("email").description("credentials from DKIM-signed mail, with no issuer at the domain");
  const withRegistry = (name: string, description: string): Command =>
    email.command(name).description(description).argument("<registry>");

  email
    .command("keys")
    .description("make development keys for enrolling by e-mail; it takes some minutes")
    .argument("<folder>", "where they go")
    .option("--force", "replace keys that are already in the folder")
    .action(keys);

  email
    .command("create")
    .description("create a registry in which anyone with a mailbox at a domain can enrol")
    .argument("<domain>", "what follows the @")
    .option(
      "--dkim <selector[=txt]>",
      "a key to pin, which is looked up if it has no record; repeat it for more",
      collect,
    )
    .option("--sample <file>", "a saved mail from the domain; nothing is sent unless one like it could enrol")
    .option("--days <number>", "how long a credential lasts (default: 180)", wholeNumber)
    .option("--once-per-address", "one credential at a time for an address; anyone can then test who has enrolled")
    .option("--registry <address>", "use this registry, after an interrupted run or a change of owner")
    .addOption(emailKeysOption())
    .option(...ALLOW_DEVELOPMENT_KEYS)
    .action(create);

  withRegistry("show", "show a registry's domain, terms and DKIM keys").action(show);
  withRegistry("pin", "pin more of the domain's DKIM keys")
    .argument("<selector[=txt]...>", "a key, which is looked up if it has no record")
    .option("--replace", "retire the keys that these selectors had before")
    .action(pin);
  withRegistry("retire", "stop taking mail that these keys signed").argument("<selector...>").action(retire);
  withRegistry("lifetime", "set how long new credentials last")
    .argument("<days>", "1 to 3650", wholeNumber)
    .action(lifetime);
  addEnrolCommands(email);
}

async function keys(folder: string, { force }: { force?: boolean }, command: Command): Promise<void> {
  const { makeEmailKeys } = await import("../../toolchain/keys/email-keys.ts");
  const { describeBundle, summarizeBundle } = await import("../../toolchain/keys/describe.ts");
  const summary = summarizeBundle(folder, await makeEmailKeys(folder, { force, progress: printNote }));
  printResult(command, summary, () => [
    ...describeBundle(summary),
    "Give other commands the folder in ZKCRED_EMAIL_KEYS.",
  ]);
}

async function create(given: string, flags: CreateFlags, command: Command): Promise<void> {
  const [email, { readDkimArguments }] = await Promise.all([loadEmail(), import("../dkim.ts")]);
  const domain = email.parseDomain(given);
  const [keys, { wallet, identity }] = [await loadEmailKeys(flags), await loadAccount()];
  const sample = flags.sample === undefined ? undefined : await readBytes(flags.sample, MAX_MAIL_BYTES);
  if (!sample) printNote("Warning: About a third of domains cannot be used. --sample FILE checks that before you pay.");
  const selectors = flags.dkim ?? (sample ? [email.readSample(sample).selector] : []);
  const dkim = await readDkimArguments(domain, selectors);
  const options = { ...flags, domain, keys, lifetimeDays: flags.days, dkim, sample };
  let registry: Registry;
  if (flags.registry === undefined) {
    registry = await email.createEmailRegistry(await openConnection(command), wallet, identity, options);
  } else {
    await email.setUpEmail((registry = await openRegistry(command, flags.registry)), wallet, options);
  }
  if (options.dkim.length === 0) printNote("Nobody can enrol until you have pinned a key, with `zkcred email pin`.");
  printResult(command, { registry: registry.address }, () => registry.address);
}

async function show(address: string, _flags: object, command: Command): Promise<void> {
  const [email, { readState }] = await Promise.all([loadEmail(), library()]);
  const { describeEmailTerms } = await import("../../credentials-src/registry/index.ts");
  const registry = await openRegistry(command, address);
  const { block, address: enroller, ...settings } = await email.readEmailSettings(registry);
  const { owner } = await readState(registry, block);
  printResult(command, { registry: registry.address, owner, enroller, ...settings }, () => [
    describeEmailTerms(settings, owner),
    `A credential lasts ${settings.lifetimeDays} days. The enroller is ${enroller}.`,
    ...settings.keys.map(
      (key) => `  ${jsonText(key.selector)}  ${key.retired ? "retired" : "pinned"}  ${email.describeKey(key)}`,
    ),
  ]);
}

async function pin(address: string, given: string[], flags: { replace?: boolean }, command: Command): Promise<void> {
  const [email, { readDkimArguments }, wallet] = await Promise.all([loadEmail(), import("../dkim.ts"), loadWallet()]);
  const registry = await openRegistry(command, address);
  const { domain, keys } = await email.readEmailSettings(registry);
  const records = await readDkimArguments(domain, given);
  const known = records
    .map(({ selector }) => selector)
    .filter((selector) => keys.some((key) => key.selector === selector));
  const transaction = await email.changeDkimKeys(registry, wallet, {
    pin: records,
    retire: flags.replace ? known : [],
  });
  printResult(command, { transaction }, () => (transaction ? "Pinned." : "Already pinned."));
}

async function retire(address: string, selectors: string[], _flags: object, command: Command): Promise<void> {
  const [{ changeDkimKeys }, wallet] = await Promise.all([loadEmail(), loadWallet()]);
  const transaction = await changeDkimKeys(await openRegistry(command, address), wallet, { retire: selectors });
  printResult(command, { transaction }, () =>
    transaction ? "Retired. Credentials that were made before stay valid until they expire." : "Already retired.",
  );
}

async function lifetime(address: string, days: number, _flags: object, command: Command): Promise<void> {
  const [{ setEmailLifetime }, wallet] = await Promise.all([loadEmail(), loadWallet()]);
  const transaction = await setEmailLifetime(await openRegistry(command, address), wallet, days);
  printResult(command, { transaction }, () => `New credentials last ${days} days. Earlier ones keep their expiry.`);
}
