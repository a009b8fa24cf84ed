import type { Connection } from "../credentials-src/index.ts";
import type { DomainLink } from "../credentials-src/standards/index.ts";
import { printNote } from "./output.ts";

/** The accounts of each domain. It says on stderr what it found. */
export async function checkDomains(connection: Connection, domains: string[]): Promise<DomainLink[]> {
  const { checkDomain } = await import("../toolchain/site/domains.ts");
  const all: DomainLink[] = [];
  for (const domain of new Set(domains)) {
    const { links, problems } = await checkDomain(connection, domain);
    printNote(
      ...links.map(({ origin, account, expires }) => `${origin} has the account ${account}, until ${expires}.`),
      ...problems.map((problem) => `Left out of ${links[0].origin}: ${problem}`),
    );
    all.push(...links);
  }
  return all;
}
