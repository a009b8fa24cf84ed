/** Invitations as the contract `Invitations` stores them. */
import { xchacha20 } from "@noble/ciphers/chacha.js";
import { concatBytes } from "@noble/hashes/utils.js";
import { bytesToBigInt, bytesToHex, getAddress, hexToBytes, numberToBytes, type Address, type Hex } from "viem";
import { timeAt } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readPages } from "../chain/pages.ts";
import { readContract } from "../chain/read.ts";
import { invitationsAbi } from "../generated/abi.ts";
import { deriveBytes } from "../identity/derive.ts";
import { invitationsOf, requireInvitations } from "../registry/enrollers.ts";
import { decodePlaintext, encodePlaintext, type Plaintext } from "../registry/plaintext.ts";
import type { Registry, RegistryState } from "../registry/registry.ts";
import { ROW_ID_BYTES } from "../registry/row.ts";
import type { Schema } from "../schema/schema.ts";

/** `superseded` is an invitation that a newer one or a credential took the place of, or whose row left the roster. */
export type InvitationStatus = "open" | "redeemed" | "expired" | "withdrawn" | "superseded";

/** One invitation's share of a batch. */
export interface SealedInvitation {
  /** The address of the link's account. */
  account: Address;
  terms: bigint;
  /** Goes into the link's secret, so that a number from a transaction that failed never gives that secret again. */
  nonce: Hex;
  ciphertext: Uint8Array;
}

export interface StoredInvitation extends SealedInvitation {
  number: number;
  keyIndex: number;
  deadline: number;
  /** The registry's size when it was made, which places it among the entries in time. */
  registrySize: number;
  status: InvitationStatus;
  /** The entry that it became. */
  index?: number;
  /** Whoever made it, and gets back what is left of its gas. */
  funder: Address;
  isErased?: true;
}

/** What issuer and link can read. The plaintext's salt blinds the terms, and is not the leaf's. */
export interface InvitationContent extends Plaintext {
  rowId: Hex;
}

export const NONCE_BYTES = 8;
const HEAD_BYTES = 20 + 32;
const SIZE_BYTES = 5;
/** The content starts with zeros, by which a link tells that the invitation with its number is its own. */
const CHECK_BYTES = 4;

/** The contract's outcomes. From `REDEEMED` on, they count the index of the entry. */
const [WITHDRAWN, SUPERSEDED, REDEEMED] = [1, 2, 3];

interface BatchState {
  batch: { firstNumber: number; keyIndex: number; deadline: number; heads: Hex; contents: Hex };
  outcomes: readonly number[];
}

export function encryptContent(schema: Schema, secret: Uint8Array, content: InvitationContent): Uint8Array {
  const parts = [new Uint8Array(CHECK_BYTES), hexToBytes(content.rowId), encodePlaintext(schema, content)];
  return applyCipher(secret, concatBytes(...parts));
}

/** Undefined for another secret, and for a ciphertext that holds no credential of this schema. */
export function decryptContent(
  schema: Schema,
  secret: Uint8Array,
  ciphertext: Uint8Array,
): InvitationContent | undefined {
  const checked = applyCipher(secret, ciphertext);
  if (checked.subarray(0, CHECK_BYTES).some(Boolean)) return undefined;
  const bytes = checked.subarray(CHECK_BYTES);
  try {
    const rowId = bytesToHex(bytes.subarray(0, ROW_ID_BYTES));
    return { rowId, ...decodePlaintext(schema, bytes.subarray(ROW_ID_BYTES)) };
  } catch {
    return undefined;
  }
}

/** A link ends no later than the credential that it offers. The contract cannot see that expiry. */
export function endingBy(stored: StoredInvitation, { expiry }: Plaintext, state: RegistryState): StoredInvitation {
  const isOver = stored.status === "open" && timeAt(state.block) > expiry;
  return { ...stored, deadline: Math.min(stored.deadline, expiry), status: isOver ? "expired" : stored.status };
}

export function contentLength(plaintextLength: number): number {
  return CHECK_BYTES + ROW_ID_BYTES + plaintextLength;
}

/** The bytes of state that an invitation takes, with a content or a name of some length. */
export function storedLength(length: number): number {
  return HEAD_BYTES + NONCE_BYTES + 2 + length;
}

export function packBatch(
  { can }: Registry,
  registrySize: number,
  funder: Address,
  invitations: SealedInvitation[],
): { heads: Hex; contents: Hex } {
  const header = [numberToBytes(registrySize, { size: SIZE_BYTES }), hexToBytes(can.staff ? funder : "0x")];
  const heads = invitations.flatMap(({ account, terms }) => [hexToBytes(account), numberToBytes(terms, { size: 32 })]);
  const contents = invitations.flatMap(({ nonce, ciphertext }) => {
    return [hexToBytes(nonce), numberToBytes(ciphertext.length, { size: 2 }), ciphertext];
  });
  return {
    heads: bytesToHex(concatBytes(...heads)),
    contents: bytesToHex(concatBytes(...header, ...contents)),
  };
}

/** Every invitation of a registry, by its number, as of the state's block. */
export async function readInvitations(registry: Registry, state: RegistryState): Promise<StoredInvitation[]> {
  if (!invitationsOf(registry)) return [];
  const { connection, address } = registry;
  const call = callAt(registry, state);
  const [, to] = await callNode(readContract(connection.client, { ...call, functionName: "counts", args: [address] }));
  const pages = await readPages(connection, { kind: "invitations", from: 0, to: Number(to) }, (from, count) =>
    readContract(connection.client, { ...call, functionName: "batches", args: [address, BigInt(from), BigInt(count)] }),
  );
  return pages.flat().flatMap((batch) => unpackBatch(registry, batch, state));
}

/** One invitation, as of the state's block. It throws the contract's `NoSuchInvitation` for a number not yet given. */
export async function readStored(registry: Registry, state: RegistryState, number: number): Promise<StoredInvitation> {
  const args = [registry.address, BigInt(number)] as const;
  const call = { ...callAt(registry, state), functionName: "batchOf", args } as const;
  const found = await callNode(readContract(registry.connection.client, call), invitationsAbi);
  return unpackBatch(registry, found, state)[number - found.batch.firstNumber];
}

function callAt(
  registry: Registry,
  { block }: RegistryState,
): { address: Address; abi: typeof invitationsAbi; blockNumber: bigint } {
  return { address: requireInvitations(registry), abi: invitationsAbi, blockNumber: BigInt(block.number) };
}

/** The contract does not check `contents`. Where they end early, the ciphertexts are empty. */
function unpackBatch({ can }: Registry, { batch, outcomes }: BatchState, state: RegistryState): StoredInvitation[] {
  const { firstNumber, keyIndex, deadline } = batch;
  const [heads, contents] = [hexToBytes(batch.heads), hexToBytes(batch.contents)];
  let offset = 0;
  const take = (length: number): Uint8Array => contents.subarray(offset, (offset += length));
  const takeNumber = (length: number): number => take(length).reduce((sum, byte) => sum * 256 + byte, 0);
  const registrySize = takeNumber(SIZE_BYTES);
  const funder = can.staff ? getAddress(bytesToHex(take(20), { size: 20 })) : state.keys[keyIndex].owner;
  const statusOf = (outcome: number): InvitationStatus => {
    if (outcome >= REDEEMED) return "redeemed";
    if (outcome === WITHDRAWN) return "withdrawn";
    if (outcome === SUPERSEDED || keyIndex !== state.keys.length - 1) return "superseded";
    return timeAt(state.block) > deadline ? "expired" : "open";
  };
  return outcomes.map((outcome, i) => {
    const head = heads.subarray(i * HEAD_BYTES, (i + 1) * HEAD_BYTES);
    return {
      number: firstNumber + i,
      account: bytesToHex(head.subarray(0, 20)),
      terms: bytesToBigInt(head.subarray(20)),
      nonce: bytesToHex(take(NONCE_BYTES)),
      ciphertext: take(takeNumber(2)),
      keyIndex,
      deadline,
      registrySize,
      funder,
      status: statusOf(outcome),
      ...(outcome >= REDEEMED && { index: outcome - REDEEMED }),
    };
  });
}

/** Each secret encrypts one message, so the nonce is 0. The terms on chain vouch for what comes out. */
function applyCipher(secret: Uint8Array, bytes: Uint8Array): Uint8Array {
  return xchacha20(deriveBytes(secret, "invitation-content", 32), new Uint8Array(24), bytes);
}
