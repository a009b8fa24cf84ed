import { Argument, type Command } from "commander";
import { jsonText, visible } from "../../credentials-src/core/index.ts";
import type { ProfileChanges } from "../../credentials-src/index.ts";
import { CLAIM_TYPES, type ClaimType } from "../../credentials-src/schema/index.ts";
import { loadWallet } from "../account.ts";
import { readBytes } from "../files.ts";
import { printResult } from "../output.ts";
import { assignments, collect, library, openRegistry, wholeNumber } from "../settings.ts";

interface ProfileFlags {
  title?: string;
  label?: [string, string][];
  colour?: string;
  timeZone?: string;
  logo?: string;
}

/** Far above a logo's limit, so that a photo gets the message about logos. */
const MAX_PICTURE_BYTES = 2 ** 25;

export function addSettingsCommands(program: Command): void {
  program
    .command("add-claim")
    .description("add an optional claim to a registry's schema, for good; nobody needs a new credential")
    .argument("<registry>")
    .argument("<name>")
    .addArgument(new Argument("<type>").choices(CLAIM_TYPES))
    .option("--scale <digits>", "for a decimal, its digits after the point", wholeNumber)
    .option("--value <text>", "for a text, one of the only values that it can have; repeat it for more", collect)
    .action(addClaim);

  program
    .command("add-value")
    .description("add to the values that a claim lists, for good")
    .argument("<registry>")
    .argument("<name>")
    .argument("<value...>")
    .action(addValues);

  program
    .command("profile")
    .description("show how a registry presents itself, or change that; empty text removes a setting")
    .argument("<registry>")
    .option("--title <text>", "what to call the registry")
    .option("--label <claim=text>", "what to call a claim; repeat it for more", assignments(`"born=Date of birth"`))
    .option("--colour <colour>", `such as "#1a5fb4"`)
    .option("--time-zone <zone>", "where the last day of a credential ends, such as Europe/Berlin")
    .option("--logo <file>", "a PNG, JPEG or WebP picture of at most 24,000 bytes")
    .action(profile);
}

async function addClaim(
  address: string,
  name: string,
  type: ClaimType,
  { scale, value }: { scale?: number; value?: string[] },
  command: Command,
): Promise<void> {
  const [wallet, zk] = await Promise.all([loadWallet(), library()]);
  const transaction = await zk.addClaim(await openRegistry(command, address), wallet, {
    name,
    type,
    scale,
    values: value,
  });
  printResult(
    command,
    { transaction },
    () => `Added ${visible(name)}. Earlier credentials lack it until they are corrected.`,
  );
}

async function addValues(
  address: string,
  name: string,
  values: string[],
  _flags: object,
  command: Command,
): Promise<void> {
  const [wallet, zk] = await Promise.all([loadWallet(), library()]);
  const transaction = await zk.addValues(await openRegistry(command, address), wallet, name, values);
  printResult(command, { transaction }, () => `Added to ${visible(name)}: ${values.map(jsonText).join(", ")}.`);
}

async function profile(address: string, flags: ProfileFlags, command: Command): Promise<void> {
  const { label = [], logo, ...texts } = flags;
  const orNone = (entries: [string, string][]): Record<string, string | null> =>
    Object.fromEntries(entries.map(([name, text]) => [name, text.trim() || null]));
  const changes: ProfileChanges = { ...orNone(Object.entries(texts)), labels: orNone(label) };
  if (logo !== undefined) changes.logo = logo === "" ? null : await readBytes(logo, MAX_PICTURE_BYTES);
  const [zk, registry] = [await library(), await openRegistry(command, address)];
  const isChanged = Object.keys(flags).length > 0;
  const { transactions } = isChanged
    ? await zk.editProfile(registry, await loadWallet(), changes)
    : { transactions: [] };

  const { labels = {}, ...settings } = registry.profile;
  const picture = await zk.readLogo(registry);
  printResult(command, { ...registry.profile, logo: picture, transactions }, () => [
    ...Object.entries(settings).map(([name, text]) => `${name}: ${jsonText(text)}`),
    ...Object.entries(labels).map(([name, text]) => `label of ${visible(name)}: ${jsonText(text)}`),
    `logo: ${picture?.slice(5, picture.indexOf(";")) ?? "none"}`,
  ]);
}
