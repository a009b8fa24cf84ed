import { writeFile } from "node:fs/promises";
import type { Command } from "commander";
import { InputError, jsonText } from "../../credentials-src/core/index.ts";
import type { Credential } from "../../credentials-src/index.ts";
import { backupPassphrase, loadAccount, loadIdentity, loadWallet } from "../account.ts";
import { describeClaims, describeCredential, printProblems, progressPrinter } from "../describe.ts";
import { readArgument, readText } from "../files.ts";
import { fileError } from "../../toolchain/files.ts";
import { printDocument, printNote, printResult } from "../output.ts";
import { collect, library, openConnection, openRegistry, wholeNumber } from "../settings.ts";

interface ProveFlags {
  index?: number[];
  allowEarlier?: boolean;
  allowContract?: boolean;
  allowOrigin?: boolean;
  registry?: string[];
  packed?: boolean;
  short?: boolean;
}

export function addHolderCommands(program: Command): void {
  program
    .command("redeem")
    .description("turn an invitation's link into your credential; the link pays for the transaction")
    .argument("<link>", "the link, or a file that has it, or - for standard input")
    .option("--dry-run", "show who offers what, and change nothing")
    .option("--pay", "send it from your own account, which the chain then shows beside the entry")
    .action(redeem);

  program
    .command("card")
    .description("print your card, which an issuer needs to issue to you")
    .option("--publish", "also put it in the public directory, so that your address is enough")
    .option("--withdraw", "take your card out of the directory")
    .action(card);

  program
    .command("credentials")
    .description("list your credentials")
    .argument("[registry]", "by default, every registry is searched")
    .action(credentials);

  program
    .command("prove")
    .description("answer a request with a presentation")
    .argument("<request>", "a file, a link, or - for standard input")
    .option("--index <list>", "the credential to use for each part of the request", (text) =>
      text.split(",").map(wholeNumber),
    )
    .option("--allow-earlier", "answer with an earlier time if a credential expires before the deadline")
    .option("--allow-contract", "answer a request for a contract, which you made yourself with `gate-request`")
    .option("--allow-origin", "answer a request from a website, to which you will give the answer yourself")
    .option("--registry <address>", "the registry to use where the request offers a choice", collect)
    .option("--packed", "print one compact line, as in links")
    .option("--short", "print a line for a small QR code, which names its request and does not repeat it")
    .action(prove);

  program
    .command("export-credential")
    .description("print a credential, with all its claims, as a W3C Verifiable Credential")
    .argument("<registry>")
    .argument("<index>", "as `credentials` lists it", wholeNumber)
    .action(exportCredential);

  program.command("backup").description("save your identity under a passphrase").argument("<file>").action(backup);
}

async function redeem(source: string, flags: { dryRun?: boolean; pay?: boolean }, command: Command): Promise<void> {
  const zk = await library();
  const link = /zkinvite|:\/\//.test(source) ? source : await readText(source);
  const connection = await openConnection(command);
  const { registry, obstacle, ...offer } = await zk.readInvitation(connection, link);
  const { name } = registry.schema;
  const from = `Registry ${registry.address}, named ${jsonText(name)} by its owner ${offer.issuer}`;
  const described =
    offer.status === "open"
      ? [`${from}, offers:`, `  ${describeClaims(offer.claims)}  expires ${offer.expires ?? "never"}`]
      : [`${from}.`];
  if (flags.dryRun) {
    const result = { registry: registry.address, name, ...offer, obstacle: obstacle?.code ?? null };
    return printResult(command, result, () => [...described, obstacle?.message ?? `Open until ${offer.deadline}.`]);
  }
  printNote(...described);
  const payer = flags.pay ? await loadWallet() : undefined;
  const result = await zk.redeem(connection, await loadIdentity(payer), link, { payer, onProgress: progressPrinter() });
  const verb = result.transaction ? "It is yours" : "It was yours already";
  printResult(command, result, () => `${verb}: credential ${result.index} in ${result.registry}.`);
}

async function card(flags: { publish?: boolean; withdraw?: boolean }, command: Command): Promise<void> {
  if (flags.publish && flags.withdraw) throw new InputError("bad-arguments", "Give --publish or --withdraw, not both.");
  const [{ wallet, identity }, { createCard, publishCard }] = await Promise.all([loadAccount(), library()]);
  const text = await createCard(wallet, identity);
  const changesDirectory = flags.publish || flags.withdraw;
  const transaction =
    changesDirectory && (await publishCard(await openConnection(command), wallet, flags.publish ? text : null));
  printResult(command, { card: text, address: identity.address, transaction }, () => text);
}

async function credentials(address: string | undefined, _flags: object, command: Command): Promise<void> {
  if (address === undefined) return search(command);
  const [identity, { findCredentials }] = await Promise.all([loadIdentity(), library()]);
  const found = await findCredentials(await openRegistry(command, address), identity, {
    onProgress: progressPrinter(),
  });
  printProblems(found.problems);
  if (found.credentials.length === 0) printNote(`${identity.address} has no credentials in this registry.`);
  printResult(command, found.credentials, () => found.credentials.map(describeCredential));
}

async function search(command: Command): Promise<void> {
  const [identity, { searchCredentials }, connection] = await Promise.all([
    loadIdentity(),
    library(),
    openConnection(command),
  ]);
  const listed: (Credential & { registry: string })[] = [];
  for await (const found of searchCredentials(connection, identity, { onProgress: progressPrinter() })) {
    if ("error" in found) {
      printNote(`Registry ${found.address} was not searched. ${found.error.message}`);
      continue;
    }
    for (const { index, message } of found.problems) printNote(`Registry ${found.address}, entry ${index}: ${message}`);
    listed.push(...found.credentials.map((credential) => ({ registry: found.address, ...credential })));
  }
  if (listed.length === 0) printNote(`No credentials of ${identity.address} were found.`);
  printResult(command, listed, () => listed.map((one) => `${one.registry}  ${describeCredential(one)}`));
}

async function prove(source: string, flags: ProveFlags, command: Command): Promise<void> {
  if (flags.packed && flags.short) throw new InputError("bad-arguments", "Give --packed or --short, not both.");
  const zk = await library();
  const request = zk.parseRequest(await readArgument(source));
  if (zk.audienceContract(request) && !flags.allowContract) {
    throw new InputError(
      "contract-request",
      "This request is for a contract, and whoever wrote it chose the account that can use your answer. " +
        "If you made it yourself, pass --allow-contract.",
    );
  }
  const [identity, connection] = [await loadIdentity(), await openConnection(command)];
  const options = {
    indices: flags.index,
    registries: flags.registry,
    allowEarlier: flags.allowEarlier,
    allowOrigin: flags.allowOrigin,
    onProgress: progressPrinter(),
  };
  const review = await zk.reviewRequest(connection, identity, request, options);
  const presentation = await review.present(options);
  printNote(...(await import("../disclosure.ts")).describeDisclosure(review, presentation, flags.index));
  const short = flags.short && zk.packShortAnswer(presentation);
  if (short) printResult(command, { short }, () => short);
  else if (flags.packed) printResult(command, zk.packDocument(presentation), () => zk.packDocument(presentation));
  else printDocument(presentation);
}

async function exportCredential(address: string, index: number, _flags: object, command: Command): Promise<void> {
  const { toVerifiableCredential } = await import("../../credentials-src/standards/index.ts");
  const identity = await loadIdentity();
  printDocument(await toVerifiableCredential(await openRegistry(command, address), identity, index));
  printNote("This document shows every claim, and links to any other credential that you export.");
}

async function backup(path: string, _flags: object, command: Command): Promise<void> {
  const identity = await loadIdentity();
  const content = await (await library()).createBackup(identity, await backupPassphrase());
  // An earlier backup may be the only copy of another identity.
  await writeFile(path, `${JSON.stringify(content, undefined, 2)}\n`, { flag: "wx", mode: 0o600 }).catch((cause) => {
    throw fileError("write", path, cause);
  });
  printResult(command, { file: path, address: identity.address }, () => `Saved ${identity.address} to ${path}.`);
}
