import { Option, type Command } from "commander";
import { InputError } from "../../credentials-src/core/index.ts";
import type { StaffResult } from "../../credentials-src/index.ts";
import { loadAccount } from "../account.ts";
import { readText } from "../files.ts";
import { printResult } from "../output.ts";
import { library, openRegistry } from "../settings.ts";

const CARD_OR_ADDRESS = /zkcard\d\.|^\s*0x[0-9a-f]*\s*$/i;

export function addStaffCommands(program: Command): void {
  const staff = program.command("staff").description("list, add and remove those who run a registry");
  staff
    .command("list", { isDefault: true })
    .description("list the admins and clerks")
    .argument("<registry>")
    .action(list);

  staff
    .command("add")
    .description("add someone, or change their role; they can then read every record and use every open link")
    .argument("<registry>")
    .argument("<card>", "their card, a file that has it, or an address that has published one")
    .addOption(
      new Option("--role <role>", "a clerk issues, invites and revokes; an admin also manages staff and settings")
        .choices(["admin", "clerk"])
        .makeOptionMandatory(),
    )
    .action(add);

  staff
    .command("remove")
    .description("remove someone, or yourself; that starts a new key and ends every open link")
    .argument("<registry>")
    .argument("<address>")
    .action(remove);

  staff
    .command("new-key")
    .description("start a new key and end every open link, as after a leak")
    .argument("<registry>")
    .action(newKey);
}

async function list(address: string, _flags: object, command: Command): Promise<void> {
  const { staff } = await (await library()).readState(await openRegistry(command, address));
  const listed = staff.map(({ address, role, hasActed }) => ({ address, role, hasActed }));
  printResult(command, listed, () =>
    listed.map(({ address, role, hasActed }) => `${address}  ${role}${hasActed ? "" : "  (has not acted yet)"}`),
  );
}

async function add(
  address: string,
  given: string,
  { role }: { role: "admin" | "clerk" },
  command: Command,
): Promise<void> {
  const [{ wallet, identity }, { addStaff }] = await Promise.all([loadAccount(), library()]);
  const card = CARD_OR_ADDRESS.test(given) ? given : await readText(given);
  if (!CARD_OR_ADDRESS.test(card)) {
    throw new InputError("bad-card", `That file has no card. They can print theirs with "zkcred card".`);
  }
  const result = await addStaff(await openRegistry(command, address), wallet, identity, card, role);
  printResult(
    command,
    result,
    () =>
      `${result.transactions.length > 0 ? "They are now" : "They already are"} ${role === "admin" ? "an admin" : "a clerk"}.`,
  );
}

async function remove(address: string, account: string, _flags: object, command: Command): Promise<void> {
  const [{ wallet, identity }, { removeStaff }] = await Promise.all([loadAccount(), library()]);
  const registry = await openRegistry(command, address);
  const result = await removeStaff(registry, wallet, identity, account);
  printResult(command, result, () => [
    "Removed. They keep what they have read, and can read nothing new.",
    ...describeEnded(result),
    `Check that you know everyone who is left: zkcred staff ${registry.address}`,
  ]);
}

async function newKey(address: string, _flags: object, command: Command): Promise<void> {
  const [{ wallet, identity }, { startNewKey }] = await Promise.all([loadAccount(), library()]);
  const result = await startNewKey(await openRegistry(command, address), wallet, identity);
  printResult(command, result, () => [
    "The registry has a new key. If someone's wallet, passkey or backup has leaked, remove them: they have this key too.",
    ...describeEnded(result),
  ]);
}

function describeEnded({ endedLinks, droppedEnrollers }: StaffResult): string[] {
  return [
    ...(endedLinks.length > 0
      ? [`Links that have stopped working: ${endedLinks.length}. Run the roster again, and send the new ones.`]
      : []),
    ...droppedEnrollers.map((address) => `The unknown contract ${address} can no longer add entries.`),
  ];
}
