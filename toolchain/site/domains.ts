/** Asks domains for their accounts. A holder's page never does: that would tell an issuer when a credential is used. */
import { InputError, readBody, UnsatisfiedError, ZkcredError } from "../../credentials-src/core/index.ts";
import type { Connection } from "../../credentials-src/chain/index.ts";
import { parseOrigin } from "../../credentials-src/request/index.ts";
import { DID_CONFIGURATION_PATH, verifyDidConfiguration } from "../../credentials-src/standards/index.ts";

const TIMEOUT = 20_000;

/** Fetches and checks a domain's DID configuration. It throws unless that links at least one account. */
export async function checkDomain(connection: Connection, domain: string): ReturnType<typeof verifyDidConfiguration> {
  const url = parseOrigin(domain, "The domain") + DID_CONFIGURATION_PATH;
  const refuse = (cause: string): Error => new UnsatisfiedError("domain-unchecked", `${url} ${cause}`);
  try {
    // A redirect would let another host speak for the domain.
    const response = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(TIMEOUT) });
    if (!response.ok) {
      throw refuse(
        `answers with status ${response.status}. The file has to be at that very address, with no redirect.`,
      );
    }
    const checked = await verifyDidConfiguration(connection, domain, await readBody("configuration", response));
    if (checked.links.length === 0) throw refuse(["links no account.", ...checked.problems].join(" "));
    return checked;
  } catch (error) {
    if (error instanceof InputError) throw refuse(`is no DID configuration. ${error.message}`);
    throw error instanceof ZkcredError ? error : refuse("cannot be reached.");
  }
}
