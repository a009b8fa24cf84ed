import type { Address } from "viem";
import type { Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import { toCredential, type Credential, type RecordProblem } from "../registry/credential.ts";
import type { Registry, RegistryState } from "../registry/registry.ts";
import { Snapshot } from "../registry/snapshot.ts";
import { IssuerReader } from "./reader.ts";

export interface IssuedCredential extends Credential {
  /** Of a redeemed invitation it is the holder's own word, which nothing vouches for. */
  holder: Address;
  /** The number of the invitation that it was redeemed from. */
  invitation?: number;
}

export interface IssuedCredentials {
  credentials: IssuedCredential[];
  problems: RecordProblem[];
  /** How many entries others made: owners who did not hand over their keys, and enrollers other than invitations. */
  unreadable: number;
  state: RegistryState;
}

/** Everything that an identity issued from a registry, and what earlier owners handed over to it. */
export function listIssued(
  registry: Registry,
  identity: Identity,
  options: JobOptions = {},
): Promise<IssuedCredentials> {
  return Snapshot.read(registry, options, async (snapshot) => {
    const { state } = snapshot;
    const reader = IssuerReader.open(snapshot, identity);
    const result: IssuedCredentials = { credentials: [], problems: [], unreadable: 0, state };
    await reader.readStored();
    for await (const { index, content, problem, invitation } of reader.entries(options)) {
      const leaf = await snapshot.leaf(index);
      if (content) {
        const { claims, expires, status } = toCredential(state, index, leaf, content);
        const origin = invitation !== undefined && { invitation };
        result.credentials.push({ index, holder: content.holder.address, claims, expires, status, ...origin });
      } else if (!problem) result.unreadable++;
      else if (leaf !== 0n) result.problems.push(problem);
    }
    return result;
  });
}
