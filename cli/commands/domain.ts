import type { Command } from "commander";
import { loadWallet } from "../account.ts";
import { checkDomains } from "../domains.ts";
import { readText } from "../files.ts";
import { printDocument, printNote, printResult } from "../output.ts";
import { duration, openConnection, openRegistry } from "../settings.ts";

interface DomainFlags {
  validFor?: number;
  addTo?: string;
  check?: boolean;
  registry?: string;
}

export function addDomainCommands(program: Command): void {
  program
    .command("domain")
    .description("print the DID configuration by which a domain names your account, or a registry, as its own")
    .argument("<domain>", "such as university.example")
    .option("--registry <address>", "link this registry, whoever its staff are later; it sends a transaction")
    .option("--valid-for <time>", "such as 90d (default: 365d)", duration)
    .option("--add-to <file>", "the configuration that the domain has now; its other accounts are kept")
    .option("--check", "instead, fetch the domain's configuration and check it")
    .action(domain);
}

async function domain(name: string, flags: DomainFlags, command: Command): Promise<void> {
  const { validFor, addTo, check } = flags;
  const connection = await openConnection(command);
  if (check) return printResult(command, await checkDomains(connection, [name]), () => []);
  const { createDidConfiguration } = await import("../../credentials-src/standards/index.ts");
  const earlier = addTo === undefined ? undefined : await readText(addTo);
  const registry = flags.registry === undefined ? undefined : await openRegistry(command, flags.registry);
  printDocument(await createDidConfiguration(connection, await loadWallet(), name, { validFor, earlier, registry }));
  printNote("Serve this at /.well-known/did-configuration.json of that domain, and try it with --check.");
}
