import type { Command } from "commander";
import { jsonText } from "../../credentials-src/core/index.ts";
import { loadIdentity } from "../account.ts";
import { progressPrinter } from "../describe.ts";
import { readBytes } from "../files.ts";
import { printNote, printResult } from "../output.ts";
import { emailKeysOption, loadEmailKeys, openRegistry } from "../settings.ts";

interface EnrolFlags {
  relay?: string;
  check?: boolean;
  emailKeys?: string;
}

/** More than mail servers pass on. */
export const MAX_MAIL_BYTES = 2 ** 28;

/** The holder's share of `zkcred email`. */
export function addEnrolCommands(email: Command): void {
  email.command("code").description("print the subject of the mail to send").argument("<registry>").action(code);
  email
    .command("enrol")
    .description("turn the mail that arrived into a credential; the mail stays on this machine")
    .argument("<registry>")
    .argument("<file>", "the saved mail, or its headers alone")
    .option("--relay <url>", "let this relay send the transaction and pay for it")
    .option("--check", "only say whether the mail would do; it needs no keys")
    .addOption(emailKeysOption())
    .action(enrol);
}

async function code(address: string, _flags: object, command: Command): Promise<void> {
  const { emailCode, readEmailSettings } = await import("../../credentials-src/email/index.ts");
  const [identity, registry] = [await loadIdentity(), await openRegistry(command, address)];
  const [{ domain, oncePerAddress }, found] = await Promise.all([
    readEmailSettings(registry),
    emailCode(registry, identity),
  ]);
  printNote(
    `Send a mail with this subject from your address at ${jsonText(domain)} to one of yours elsewhere.`,
    `Save the copy that arrives, and give it to \`zkcred email enrol\` before ${found.validUntil}.`,
    oncePerAddress
      ? "In this registry, anyone who guesses your address can tell that it has enrolled, and so can the node and a relay. You can renew only after expiry."
      : "The enrolment does not show your address.",
  );
  printResult(command, { ...found, domain, oncePerAddress }, () => found.subject);
}

async function enrol(address: string, path: string, flags: EnrolFlags, command: Command): Promise<void> {
  const { checkMail, proveEnrolment, sendEnrolment } = await import("../../credentials-src/email/index.ts");
  const mail = await readBytes(path, MAX_MAIL_BYTES);
  const [identity, registry] = [await loadIdentity(), await openRegistry(command, address)];
  const { expires } = await checkMail(registry, identity, mail);
  if (flags.check) return printResult(command, { valid: true, expires }, () => "This mail will do.");

  const { chooseSender } = await import("../sender.ts");
  const [keys, sender] = [await loadEmailKeys(flags), await chooseSender(registry.connection, flags.relay)];
  const enrolment = await proveEnrolment(registry, identity, mail, { keys, onProgress: progressPrinter() });
  const result = await sendEnrolment(registry, sender, enrolment);
  printResult(command, { ...result, expires }, () => `Credential #${result.index} is yours, until ${expires}.`);
}
