import type { Command } from "commander";
import type { UpgradeOptions, UpgradeResult } from "../../credentials-src/index.ts";
import { loadAccount } from "../account.ts";
import { describeClaims, progressPrinter } from "../describe.ts";
import { addInviteOptions, linkMaker, SITE_OPTION } from "../inviting.ts";
import { printResult } from "../output.ts";
import { library, openRegistry, recordsOption } from "../settings.ts";
import { addBatchOptions } from "../table.ts";

const REASONS: Record<UpgradeResult["unmoved"][number]["reason"], string> = {
  unreadable: "You cannot read it: it is damaged, or an earlier owner's. Issue to its holder again, or invite them.",
  enrolled: "Its holder enrolled by e-mail or through another contract, and has to enrol again.",
  "no-keys": "Whoever redeemed its link left no usable keys. The next run of the roster invites them again.",
  expired: "The credential that it offers has expired. Run the roster with a new date.",
};

export function addUpgradeCommand(program: Command): void {
  const command = program
    .command("upgrade")
    .description("move a registry to the newest deployment; holders do nothing, and it is safe to repeat")
    .argument("<registry>")
    .addOption(recordsOption("as they are"))
    .option(...SITE_OPTION);
  addBatchOptions(addInviteOptions(command)).action(upgrade);
}

async function upgrade(address: string, flags: UpgradeOptions & { site?: string }, command: Command): Promise<void> {
  const [{ wallet, identity }, zk] = await Promise.all([loadAccount(), library()]);
  const old = await openRegistry(command, address);
  const toLink = await linkMaker(old, flags.site);
  const hasSite = flags.site !== undefined || old.connection.chainId === zk.LOCAL_CHAIN_ID;
  const { registry, ...result } = await zk.upgradeRegistry(old, wallet, identity, {
    ...flags,
    onProgress: progressPrinter(),
  });
  const links = result.links.map(({ number, claims, deadline, code = "" }) => {
    return { number, claims, deadline, ...(hasSite && { link: toLink(code) }) };
  });
  // A link is a secret, so text has none.
  printResult(command, { registry: registry.address, ...result, links }, () => [
    ...(registry === old ? [] : [`It has moved to ${registry.address}. Credentials there: ${result.moved}.`]),
    ...result.unmoved.map(({ index, invitation, claims = {}, reason }) => {
      const subject = index === undefined ? `invitation ${invitation}` : `#${index}`;
      return `Not moved: ${[subject, describeClaims(claims), REASONS[reason]].filter(Boolean).join("  ")}`;
    }),
    ...links.map(({ claims }) => `Needs a new link: ${describeClaims(claims)}`),
    ...(links.length > 0
      ? [
          "Their old links have stopped working. Run the roster on the new registry with --links FILE to get the new ones.",
        ]
      : []),
    ...result.notes,
  ]);
}
