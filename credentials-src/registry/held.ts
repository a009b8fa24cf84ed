import type { Hex } from "viem";
import { InputError } from "../errors.ts";
import { decryptionKey, type Identity } from "../identity/identity.ts";
import type { JobOptions } from "../progress.ts";
import { toCredential, toProblem, type Credential, type RecordProblem } from "./credential.ts";
import { hashLeaf } from "./leaf.ts";
import type { Plaintext } from "./plaintext.ts";
import { decryptRecord, isEnrolled, readAsHolder } from "./record.ts";
import type { Registry, RegistryState } from "./registry.ts";
import { Snapshot } from "./snapshot.ts";
import { scanTags } from "./tags.ts";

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

interface FoundProvable extends Omit<FoundCredentials, "credentials"> {
  provables: ProvableCredential[];
  /** The tag for the next entry that this holder has an enroller append. */
  nextTag: Hex;
}

export function findProvable(registry: Registry, identity: Identity, options: JobOptions): Promise<FoundProvable> {
  const key = decryptionKey(identity);
  return Snapshot.read(
    registry,
    options,
    async (snapshot) => {
      const { state } = snapshot;
      const { indices, nextTag } = await scanTags(
        { address: registry.address, keys: state.keys, tags: snapshot.tags },
        identity,
        options.signal,
      );
      const provables: ProvableCredential[] = [];
      const problems: RecordProblem[] = [];
      for (const index of indices) {
        const [record, leaf] = await Promise.all([snapshot.record(index), snapshot.leaf(index)]);
        const [decrypted, siblings] = [await decryptRecord(key, record), await snapshot.path(index)];
        try {
          const plaintext = readAsHolder(registry.schema, record, decrypted);
          if (leaf !== 0n && leaf !== hashLeaf(registry.schema, identity.commitment, plaintext)) {
            throw new InputError("bad-record", "The record does not match what the issuer put in the registry's tree.");
          }
          // A revoked entry has no leaf to check, so a copy of an earlier record is told by its salt.
          if (leaf === 0n && isEnrolled(record) && provables.some(({ salt }) => salt === plaintext.salt)) continue;
          provables.push({ ...plaintext, credential: toCredential(state, index, leaf, plaintext), siblings });
        } catch (error) {
          // Anyone who enrols can copy another holder's tag. What they store under it is not this holder's concern.
          if (leaf !== 0n && !isEnrolled(record)) problems.push(toProblem(index, error));
        }
      }
      return { provables, problems, state, nextTag };
    },
    ({ provables }) => !provables.some(({ credential }) => credential.status === "valid"),
  );
}
