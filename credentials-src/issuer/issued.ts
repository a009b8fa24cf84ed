import { zeroAddress, type Address } from "viem";
import { hasErrorCode } from "../core/errors.ts";
import type { Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import { toCredential, type Credential, type RecordProblem } from "../registry/credential.ts";
import type { Content } from "../registry/record.ts";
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

/** Everything that a registry's staff have issued, and what earlier owners handed over to them. */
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
    for await (const { index, content, problem, invitation, isErased } of reader.entries(options)) {
      const leaf = await snapshot.leaf(index);
      if (content) {
        const { claims, expires, status } = toCredential(state, index, leaf, content);
        const origin = invitation !== undefined && { invitation };
        result.credentials.push({
          index,
          holder: addressIn(content, index, result),
          claims,
          expires,
          status,
          ...origin,
        });
      } else if (!problem) result.unreadable += Number(!isErased || leaf !== 0n);
      else if (leaf !== 0n) result.problems.push(problem);
    }
    return result;
  });
}

/** An entry whose redeemer's record is missing is listed all the same, so that it can be revoked. */
function addressIn(content: Content, index: number, { problems }: IssuedCredentials): Address {
  try {
    return content.holder.address;
  } catch (error) {
    if (!hasErrorCode(error, "record-missing")) throw error;
    problems.push({ index, message: error.message });
    return zeroAddress;
  }
}
