import { bytesToHex, hexToBytes, type Hex } from "viem";
import { InputError } from "../core/errors.ts";
import { decryptionKey, type Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import { toCredential, toProblem, type Credential, type RecordProblem } from "./credential.ts";
import { hashLeaf } from "./leaf.ts";
import { loadCopy, saveCopy, type OwnEntries } from "./offline-copy.ts";
import type { Plaintext } from "./plaintext.ts";
import { decryptRecord, isEnrolled, readAsHolder } from "./record.ts";
import type { Registry, RegistryState } from "./registry.ts";
import { Snapshot } from "./snapshot.ts";
import { newTag, scanTags } from "./tags.ts";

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

export interface FoundProvable extends Omit<FoundCredentials, "credentials"> {
  provables: ProvableCredential[];
  /** The tag for an entry that this holder has an enroller append, on the grounds of an invitation or a mail. */
  tagFor(grounds: bigint): Hex;
}

export async function findProvable(
  registry: Registry,
  identity: Identity,
  options: JobOptions,
): Promise<FoundProvable> {
  const key = decryptionKey(identity);
  const open = (own: OwnEntries): FoundProvable => openEntries(registry, identity, key, own);
  if (registry.connection.offline) return open(await loadCopy(registry, identity));

  const { own, found } = await Snapshot.read(
    registry,
    options,
    async (snapshot) => {
      const own = await readEntries(snapshot, identity, options.signal);
      return { own, found: open(own) };
    },
    ({ found }) => !found.provables.some(({ credential }) => credential.status === "valid"),
  );
  if (found.provables.length > 0) await saveCopy(registry, identity, own);
  return found;
}

async function readEntries(snapshot: Snapshot, identity: Identity, signal?: AbortSignal): Promise<OwnEntries> {
  const { registry, state, tags } = snapshot;
  const { indices, counters } = await scanTags({ address: registry.address, keys: state.keys, tags }, identity, signal);
  const entries: OwnEntries["entries"] = [];
  for (const index of indices) {
    const [record, leaf] = await Promise.all([snapshot.record(index), snapshot.leaf(index)]);
    entries.push({ index, record: bytesToHex(record), leaf, siblings: await snapshot.path(index) });
  }
  return { state, entries, counters };
}

function openEntries(
  { schema, address }: Registry,
  identity: Identity,
  key: Uint8Array,
  { state, entries, counters = [] }: OwnEntries,
): FoundProvable {
  const provables: ProvableCredential[] = [];
  const problems: RecordProblem[] = [];
  for (const { index, leaf, siblings, ...entry } of entries) {
    const record = hexToBytes(entry.record);
    const decrypted = decryptRecord(key, record);
    try {
      const plaintext = readAsHolder(schema, record, decrypted);
      if (leaf !== 0n && leaf !== hashLeaf(schema, identity.commitment, plaintext)) {
        throw new InputError("bad-record", "The record does not match what the issuer put in the registry's tree.");
      }
      // A revoked entry has no leaf to check, so a copy of an earlier record is told by its salt.
      if (leaf === 0n && isEnrolled(record) && provables.some(({ salt }) => salt === plaintext.salt)) continue;
      provables.push({ ...plaintext, credential: toCredential(state, index, leaf, plaintext), siblings });
    } catch (error) {
      // Anyone who enrols can copy another holder's tag, and what they store under it is not this holder's concern.
      // Only a refusal of our own shows that. Any other error may be this environment's, with a record that is sound.
      const isForeign = isEnrolled(record) && error instanceof InputError;
      if (leaf !== 0n && !isForeign) problems.push(toProblem(index, error));
    }
  }
  return { provables, problems, state, tagFor: (grounds) => newTag(identity, address, counters, grounds) };
}
