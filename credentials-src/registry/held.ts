import { InputError } from "../errors.ts";
import { decryptionKey, type Identity } from "../identity/identity.ts";
import { pause } from "../pause.ts";
import type { JobOptions } from "../progress.ts";
import { toCredential, toProblem, type Credential, type RecordProblem } from "./credential.ts";
import { sharedSecret } from "./ecies.ts";
import { hashLeaf } from "./leaf.ts";
import type { Plaintext } from "./plaintext.ts";
import { decryptRecord, readAsHolder, tagger, TAG_BYTES } from "./record.ts";
import type { Registry, RegistryState } from "./registry.ts";
import { Snapshot } from "./snapshot.ts";

/** A credential with what it takes, besides the holder's secret, to prove it. */
export interface ProvableCredential extends Plaintext {
  credential: Credential;
  siblings: bigint[];
}

export interface FoundCredentials {
  credentials: Credential[];
  problems: RecordProblem[];
  state: RegistryState;
}

/** Finds, decrypts and checks an identity's credentials in a registry. */
export async function findCredentials(
  registry: Registry,
  identity: Identity,
  options: JobOptions = {},
): Promise<FoundCredentials> {
  const { provables, problems, state } = await findProvable(registry, identity, options);
  return { credentials: provables.map(({ credential }) => credential), problems, state };
}

export function findProvable(
  registry: Registry,
  identity: Identity,
  options: JobOptions,
): Promise<{ provables: ProvableCredential[]; problems: RecordProblem[]; state: RegistryState }> {
  const key = decryptionKey(identity);
  return Snapshot.read(registry, options, async (snapshot) => {
    const { state } = snapshot;
    const provables: ProvableCredential[] = [];
    const problems: RecordProblem[] = [];
    for (const index of await scanTags(snapshot, key, options.signal)) {
      const [record, leaf] = await Promise.all([snapshot.record(index), snapshot.leaf(index)]);
      const [decrypted, siblings] = [await decryptRecord(key, record), await snapshot.path(index)];
      try {
        const plaintext = readAsHolder(registry.schema, record, decrypted);
        if (leaf !== 0n && leaf !== hashLeaf(registry.schema, identity.commitment, plaintext)) {
          throw new InputError("bad-record", "The record does not match what the issuer put in the registry's tree.");
        }
        provables.push({ ...plaintext, credential: toCredential(state, index, leaf, plaintext), siblings });
      } catch (error) {
        if (leaf !== 0n) problems.push(toProblem(index, error));
      }
    }
    return { provables, problems, state };
  });
}

/** The indices whose tags are the holder's: one ECDH per registry key, and one hash per entry. */
async function scanTags({ registry, state, tags }: Snapshot, key: Uint8Array, signal?: AbortSignal): Promise<number[]> {
  const found: number[] = [];
  for (const [position, { publicKey, firstIndex }] of state.keys.entries()) {
    let tagOf: ReturnType<typeof tagger>;
    try {
      tagOf = tagger(sharedSecret(key, publicKey), registry.address);
    } catch {
      // An owner's key that is no point has no tags, and hides none made under the other keys.
      continue;
    }
    const end = state.keys[position + 1]?.firstIndex ?? state.size;
    for (let index = firstIndex; index < end; index++) {
      if (index % 1024 === 0) await pause(signal);
      if (tagOf(index).every((byte, i) => byte === tags[index * TAG_BYTES + i])) found.push(index);
    }
  }
  return found;
}
