import type { Command } from "commander";
import { hasErrorCode, InputError, jsonText, visible } from "../../credentials-src/core/index.ts";
import type { CreateOptions } from "../../credentials-src/index.ts";
import { loadAccount } from "../account.ts";
import { readText } from "../files.ts";
import { printNote, printResult } from "../output.ts";
import { library, openConnection, openRegistry, recordsOption, wholeNumber } from "../settings.ts";
import { warnBeforeSending } from "../warnings.ts";

const SHARING =
  "With the new owner's card, given or published, the offer passes on the records. Even if you withdraw it, its recipient keeps every record and can use every link, " +
  "also those that you make later. --no-share-records declines.";

export function addRegistryCommands(program: Command): void {
  program
    .command("create")
    .description("create a registry")
    .argument("<schema>", "a schema's JSON file")
    .option(
      "--depth <number>",
      "make room for 2^depth credentials (default: the most that the keys allow)",
      wholeNumber,
    )
    .addOption(recordsOption("chain"))
    .option("--time-zone <zone>", "where the last day of its credentials ends, such as Europe/Berlin")
    .action(create);

  program.command("registries").description("list every registry, with its owner").action(list);
  program
    .command("show")
    .description("show a registry's schema, profile, owner, enrollers and size")
    .argument("<registry>")
    .action(show);

  program
    .command("transfer")
    .description("offer a whole registry to another account, in place of all its staff")
    .argument("<registry>")
    .argument("[owner]", "the new owner's address or card")
    .option("--share-records", "stop unless the new owner can be given the records, which takes their card")
    .option("--no-share-records", "keep from the new owner what was issued so far")
    .option("--cancel", "withdraw the offer")
    .action(transfer);

  program
    .command("accept")
    .description("take a registry that was offered to you")
    .argument("<registry>")
    .action(accept);
}

async function create(
  path: string,
  { timeZone, ...flags }: CreateOptions & { timeZone?: string },
  command: Command,
): Promise<void> {
  const { createRegistry, parseSchema } = await library();
  const schema = parseSchema(await readText(path));
  const { wallet, identity } = await loadAccount();
  const options = { ...flags, profile: { timeZone } };
  const { address } = await createRegistry(await openConnection(command), wallet, identity, schema, options);
  printResult(command, { registry: address }, () => address);
}

async function list(_flags: object, command: Command): Promise<void> {
  const listings = await (await library()).listRegistries(await openConnection(command));
  printResult(command, listings, () => listings.map(({ registry, owner }) => `${registry}  owner ${owner}`));
}

async function show(address: string, _flags: object, command: Command): Promise<void> {
  const registry = await openRegistry(command, address);
  const { findSuccessor, readEnrollers, readState } = await library();
  const [{ owner, pendingOwner, size, revoked, staff, ...state }, enrollers, successor] = await Promise.all([
    readState(registry),
    readEnrollers(registry),
    findSuccessor(registry),
  ]);
  const { version, schema, profile, records, depth } = registry;
  const [root, who] = [`0x${state.root.toString(16).padStart(64, "0")}`, staff.length > 1 ? "its staff" : "its owner"];
  const { describeEmailTerms } = await import("../../credentials-src/registry/index.ts");
  const ways = enrollers.map(
    ({ address, kind }) =>
      ({ unknown: `the unknown contract ${address}`, invitations: "invitations", email: "e-mail" })[kind],
  );
  const facts = { registry: registry.address, version, owner, pendingOwner, enrollers, size, revoked, depth, schema };
  printResult(command, { ...facts, root, records, profile, successor }, () => [
    `Named ${jsonText(schema.name)} by its owner, ${owner}`,
    `${size} issued, ${revoked} revoked, room for ${2 ** depth}`,
    `Version ${version}. Entries come from ${[who, ...ways].join(", and from ")}.`,
    `Its records are ${records === "host" ? "at a host" : "on the chain"}. Its root is ${root}.`,
    ...enrollers.flatMap((enroller) => (enroller.kind === "email" ? describeEmailTerms(enroller, owner) : [])),
    ...schema.claims.map(({ name, type, optional, values }) => {
      const listed = values ? `, one of ${values.map(jsonText).join(", ")}` : "";
      return `  ${visible(name)}: ${type}${optional ? ", optional" : ""}${listed}`;
    }),
  ]);
}

async function transfer(
  address: string,
  owner: string | undefined,
  { shareRecords, cancel = false }: { shareRecords?: boolean; cancel?: boolean },
  command: Command,
): Promise<void> {
  if (cancel === (owner !== undefined)) throw new InputError("bad-arguments", "Give either a new owner or --cancel.");
  const [{ wallet, identity }, { transferRegistry }] = await Promise.all([loadAccount(), library()]);
  const registry = await openRegistry(command, address);
  const offer = (share: boolean): Promise<string> =>
    transferRegistry(registry, wallet, identity, owner ?? null, { shareRecords: share });
  let isShared = !cancel && shareRecords !== false;
  if (isShared) await warnBeforeSending([SHARING], true);
  const transaction = await offer(isShared).catch((error: unknown) => {
    if (shareRecords || !hasErrorCode(error, "no-card", "wrong-identity")) throw error;
    printNote(`Warning: The records are not passed on. ${error.message}`);
    return offer((isShared = false));
  });
  printResult(command, { transaction, sharesRecords: isShared }, () =>
    cancel
      ? "The offer is withdrawn. Records that it passed on stay readable."
      : [
          `Offered. Open invitations end once the new owner runs: zkcred accept ${registry.address}`,
          `You can then take back their gas: zkcred invitations reclaim ${registry.address}`,
        ],
  );
}

async function accept(address: string, _flags: object, command: Command): Promise<void> {
  const [{ wallet, identity }, { acceptRegistry }] = await Promise.all([loadAccount(), library()]);
  const transaction = await acceptRegistry(await openRegistry(command, address), wallet, identity);
  printResult(command, { transaction }, () => "The registry is yours.");
}
