import { bytesToHex, hexToBytes, type Hex } from "viem";
import { offlineError } from "../chain/connection.ts";
import { InputError } from "../core/errors.ts";
import { decryptionKey, type Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import { toCredential, toProblem, type Credential, type RecordProblem } from "./credential.ts";
import { hashLeaf } from "./leaf.ts";
import { loadCopy, saveCopy, type OwnEntries } from "./offline-copy.ts";
import type { Plaintext } from "./plaintext.ts";
import { decryptRecord, isEnrolled, readAsHolder } from "./record.ts";
import type { Registry, RegistryState } from "./registry.ts";
import { Snapshot, type TreeView } from "./snapshot.ts";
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

/** @param root An earlier root of the registry, for the credentials and their paths as they were then. */
export async function findProvable(
  registry: Registry,
  identity: Identity,
  options: JobOptions,
  root?: bigint,
): Promise<FoundProvable> {
  const key = decryptionKey(identity);
  const open = (own: OwnEntries): FoundProvable => openEntries(registry, identity, key, own);
  const hasValid = ({ provables }: FoundProvable): boolean =>
    provables.some(({ credential }) => credential.status === "valid");
  const isOffChain = registry.records === "host";
  const copy = registry.connection.offline || isOffChain ? await loadCopy(registry, identity) : undefined;
  if (registry.connection.offline) {
    if (!copy || (root ?? copy.state.root) !== copy.state.root) throw offlineError();
    return open(copy);
  }

  const { own, found } = await Snapshot.read(
    registry,
    options,
    async (snapshot) => {
      const isPast = root !== undefined && root !== snapshot.state.root;
      const tree = isPast ? await (await import("./past.ts")).treeUnder(snapshot, root, options.signal) : snapshot;
      const own = await readEntries(snapshot, tree, identity, options.signal);
      if (!isOffChain) return { own, found: open(own) };
      const { fillRecords } = await import("./off-chain.ts");
      const { entries, failures } = await fillRecords(snapshot, own.entries, copy?.entries ?? []);
      const found = open({ ...own, entries });
      // Anyone who enrols can copy a holder's tag and store no record, which must not cost the holder a credential.
      if (failures.length > 0 && !hasValid(found)) throw failures[0].error;
      found.problems.push(...failures.map(({ index, error }) => ({ index, message: error.message })));
      return { own: { ...own, entries }, found };
    },
    ({ found }) => !hasValid(found),
  );
  // A copy whose entries have been erased is written over too.
  if (root === undefined && (found.provables.length > 0 || copy)) await saveCopy(registry, identity, own);
  return found;
}

async function readEntries(
  snapshot: Snapshot,
  tree: TreeView,
  identity: Identity,
  signal?: AbortSignal,
): Promise<OwnEntries> {
  const { registry, state, tags } = snapshot;
  const { indices, counters } = await scanTags({ address: registry.address, keys: state.keys, tags }, identity, signal);
  const entries: OwnEntries["entries"] = [];
  for (const index of indices.filter((one) => one < tree.state.size)) {
    const [record, leaf] = await Promise.all([snapshot.record(index), tree.leaf(index)]);
    entries.push({ index, record: bytesToHex(record), leaf, siblings: await tree.path(index) });
  }
  return { state: tree.state, entries, counters };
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
