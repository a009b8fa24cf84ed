#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { packagePath } from "../credentials-src/package-path.ts";
import { addCeremonyCommands } from "./commands/ceremony.ts";
import { addDeployCommands } from "./commands/deploy.ts";
import { addDomainCommands } from "./commands/domain.ts";
import { addEmailCommands } from "./commands/email.ts";
import { addFundsCommand } from "./commands/funds.ts";
import { addGroth16Commands } from "./commands/groth16.ts";
import { addHolderCommands } from "./commands/holder.ts";
import { addInvitationCommands } from "./commands/invitations.ts";
import { addIssuingCommands } from "./commands/issuing.ts";
import { addKeysCommands } from "./commands/keys.ts";
import { addLocalCommands } from "./commands/local.ts";
import { addRegistryCommands } from "./commands/registry.ts";
import { addRelayCommand } from "./commands/relay.ts";
import { addRosterCommand } from "./commands/roster.ts";
import { addSchemaCommand } from "./commands/schema.ts";
import { addSettingsCommands } from "./commands/settings.ts";
import { addStaffCommands } from "./commands/staff.ts";
import { addUpgradeCommand } from "./commands/upgrade.ts";
import { addVerifierCommands } from "./commands/verifier.ts";
import { EXIT, hideLinks, reportFailure } from "./failure.ts";
import { addSettings } from "./settings.ts";

const { version } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string };

const program = new Command("zkcred")
  .description("Verifiable credentials with no server.")
  .version(version)
  .option("--json", "print the result as one JSON value")
  .configureHelp({ showGlobalOptions: true })
  // The parser quotes what it does not understand, which may be a key that was passed by mistake.
  .configureOutput({ outputError: (text, write) => write(hideLinks(text).replace(/(0x)?[0-9a-f]{64}/gi, "[hidden]")) })
  .exitOverride();

addSettings(program);
addLocalCommands(program);
addRegistryCommands(program);
addStaffCommands(program);
addSettingsCommands(program);
addUpgradeCommand(program);
addSchemaCommand(program);
addRosterCommand(program);
addInvitationCommands(program);
addIssuingCommands(program);
addDomainCommands(program);
addEmailCommands(program);
addHolderCommands(program);
addFundsCommand(program);
addVerifierCommands(program);
addDeployCommands(program);
addRelayCommand(program);
addCeremonyCommands(program);
addKeysCommands(program);
addGroth16Commands(program);

// A reader such as `head` may stop listening.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

await program.parseAsync().catch(async (error: unknown) => {
  process.exitCode = await reportFailure(error);
  // A call to a node that says nothing would keep the process for two more minutes.
  if (process.exitCode === EXIT.chainTrouble) setTimeout(() => process.exit(), 500).unref();
});
