import type { Address } from "viem";
import type { Identity } from "../identity/identity.ts";
import { pause } from "../pause.ts";
import type { JobOptions } from "../progress.ts";
import { toCredential, toProblem, type Credential, type RecordProblem } from "./credential.ts";
import { currentKey, keyIndexOf, openKeyring, requireOwner, type Keyring } from "./keyring.ts";
import type { Plaintext } from "./plaintext.ts";
import { readAsIssuer, type Content } from "./record.ts";
import type { Registry, RegistryState } from "./registry.ts";
import { Snapshot } from "./snapshot.ts";

export interface IssuedCredential extends Credential {
  holder: Address;
}

export interface IssuedCredentials {
  credentials: IssuedCredential[];
  problems: RecordProblem[];
  /** How many entries other owners made under keys that they did not hand over. */
  unreadable: number;
  state: RegistryState;
}

/** An entry as its issuer reads it: with its content, a problem, or, made under an unknown key, neither. */
interface IssuerEntry {
  content?: Content & Plaintext;
  problem?: RecordProblem;
}

/** Everything that an identity issued from a registry, and what earlier owners handed over to it. */
export function listIssued(
  registry: Registry,
  identity: Identity,
  options: JobOptions = {},
): Promise<IssuedCredentials> {
  return Snapshot.read(registry, options, async (snapshot) => {
    const { state } = snapshot;
    const keyring = await openKeyring(state, identity);
    if (!state.keys.some(({ publicKey }) => keyring.has(publicKey))) {
      requireOwner(state, identity.address);
      currentKey(state, keyring);
    }
    const result: IssuedCredentials = { credentials: [], problems: [], unreadable: 0, state };
    for await (const index of indicesFrom(0, state.size, options)) {
      const [{ content, problem }, leaf] = [await readEntry(snapshot, keyring, index), await snapshot.leaf(index)];
      if (content) {
        const { claims, expires, status } = toCredential(state, index, leaf, content);
        result.credentials.push({ index, holder: content.holder.address, claims, expires, status });
      } else if (!problem) result.unreadable++;
      else if (leaf !== 0n) result.problems.push(problem);
    }
    return result;
  });
}

export async function readEntry(snapshot: Snapshot, keyring: Keyring, index: number): Promise<IssuerEntry> {
  const { registry, state } = snapshot;
  const key = keyring.get(state.keys[keyIndexOf(state, index)].publicKey);
  if (!key) return {};
  const record = await snapshot.record(index);
  try {
    return { content: readAsIssuer(registry.schema, key, record) };
  } catch (error) {
    return { problem: toProblem(index, error) };
  }
}

/** Goes through the indices from one on, with progress and with pauses for a page. */
export async function* indicesFrom(from: number, size: number, options: JobOptions): AsyncGenerator<number> {
  for (let index = from; index < size; index++) {
    if (index % 256 === 0) options.onProgress?.({ step: "read", done: index, total: size });
    await pause(options.signal);
    yield index;
  }
}
