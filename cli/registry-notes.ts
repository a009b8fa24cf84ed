import type { Connection } from "../credentials-src/index.ts";
import { describeEmailTerms, findEmailEnroller, openRegistry, readState } from "../credentials-src/registry/index.ts";
import { printNote } from "./output.ts";
import { noteSuccessor } from "./settings.ts";

/** Tells a verifier, on stderr, of each registry that has moved, or that enrols by e-mail. */
export async function noteRegistries(connection: Connection, addresses: string[]): Promise<void> {
  for (const address of addresses) {
    const registry = await openRegistry(connection, address);
    await noteSuccessor(registry);
    const enroller = await findEmailEnroller(registry);
    if (enroller) printNote(`Registry ${address}: ${describeEmailTerms(enroller, (await readState(registry)).owner)}`);
  }
}
