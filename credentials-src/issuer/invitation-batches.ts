/** The staff's transactions on a registry's invitations, as workloads for a `Batcher`. */
import { randomBytes } from "@noble/hashes/utils.js";
import { bytesToHex, bytesToNumber, type Address, type Hex } from "viem";
import { GAS_PER_STORED_BYTE, type Workload } from "../chain/batcher.ts";
import { timeAt, type Block } from "../chain/connection.ts";
import { toTransaction, type ContractCall } from "../chain/transaction.ts";
import { InputError } from "../core/errors.ts";
import { invitationsAbi, registryAbi } from "../generated/abi.ts";
import type { Identity } from "../identity/identity.ts";
import { hashTerms } from "../invitation/circuit-input.ts";
import { detachContents } from "../invitation/contents.ts";
import { fundingPerLink } from "../invitation/gas.ts";
import { linkAccount } from "../invitation/link-account.ts";
import { redeemedRecordLength, termsOf } from "../invitation/record.ts";
import {
  contentLength,
  encryptContent,
  NONCE_BYTES,
  packBatch,
  storedLength,
  type SealedInvitation,
} from "../invitation/stored.ts";
import { pause } from "../core/pause.ts";
import { requireInvitations, type Enroller } from "../registry/enrollers.ts";
import { NAME_BYTES } from "../registry/off-chain.ts";
import { plaintextLength, randomSalt } from "../registry/plaintext.ts";
import type { Registry, RegistryState } from "../registry/registry.ts";
import { requireRole, staffCall } from "../registry/staff-call.ts";
import { DAY } from "../schema/time.ts";
import type { Statement } from "./check-rows.ts";
import { linkSecret, type Head } from "./reader.ts";

export interface InviteOptions {
  /** For how many seconds a new link can be redeemed: up to 400 days, and by default 30. */
  validFor?: number;
  /** What each link gets for its gas, in wei. The default is three times what redeeming may cost today, or with a `payer` nothing. */
  funding?: bigint;
}

/** An invitation on its way into a registry. */
export interface InvitationDraft extends Statement {
  rowId: Hex;
  /** That of its plaintext. */
  length: number;
  /** An invitation that it takes the place of, and that is not closed yet. */
  replaces?: number;
}

/** What a run's invitations share. `number` is that of the next, which the sender moves on after each batch. */
export interface InviteTerms {
  head: Head;
  number: number;
  deadline: number;
  funding: bigint;
}

export const DEFAULT_VALID_FOR = 30 * DAY;
const MAX_VALID_FOR = 400 * DAY;
/** A batch is the code of one contract. */
const MAX_BATCH_BYTES = 24_575;
/** A transfer to an account that does not exist yet. */
const GAS_PER_FUNDING = 35_000;

export function toInvitationDraft({ schema }: Registry, { claims, expiry }: Statement, rowId: Hex): InvitationDraft {
  return { claims, expiry, rowId, length: plaintextLength(schema, { claims, expiry }) };
}

/** Numbers are public, and so is the entry that each becomes. In a list's own order they would show whose it is. */
export function inRandomOrder<Item extends InvitationDraft>(drafts: Item[]): Item[] {
  return drafts
    .map((draft) => ({ draft, lot: bytesToNumber(randomBytes(6)) }))
    .sort((a, b) => a.lot - b.lot)
    .map(({ draft }) => draft);
}

/** @param count How many invitations the registry has had. */
export async function inviteTerms(
  { connection, can }: Registry,
  { head, block, count }: { head: Head; block: Block; count: number },
  drafts: InvitationDraft[],
  { validFor = DEFAULT_VALID_FOR, funding }: InviteOptions,
): Promise<InviteTerms> {
  if (!Number.isInteger(validFor) || validFor < 1 || validFor > MAX_VALID_FOR) {
    throw new InputError("bad-value", `A link can last from 1 second to ${MAX_VALID_FOR / DAY} days.`);
  }
  if (funding !== undefined && funding < 0n) throw new InputError("bad-value", "A link's funding cannot be negative.");
  if (connection.payer && can.staff) funding ??= 0n;
  funding ??= await fundingPerLink(connection, longestRecord(drafts), head.size + count + drafts.length);
  return { head, number: count, deadline: timeAt(block) + validFor, funding };
}

/** The contract takes a batch only if nobody has invited since the number that `terms` gives. */
export function inviting<Item extends InvitationDraft>(
  registry: Registry,
  terms: InviteTerms,
  signal?: AbortSignal,
): Workload<Item> {
  const { schema } = registry;
  const { head, deadline, funding } = terms;
  const isOffChain = registry.records === "host";
  return {
    baseGas: 150_000,
    maxBytes: MAX_BATCH_BYTES,
    sizeOf({ length, replaces }) {
      const bytes = storedLength(isOffChain ? NAME_BYTES : contentLength(length));
      const besides = (funding > 0n ? GAS_PER_FUNDING : 0) + (replaces === undefined ? 0 : 7000);
      return { gas: GAS_PER_STORED_BYTE * bytes + besides, bytes };
    },
    async build(drafts) {
      const sealed: SealedInvitation[] = [];
      for (const { claims, expiry, rowId } of drafts) {
        await pause(signal);
        const nonce = bytesToHex(randomBytes(NONCE_BYTES));
        const secret = linkSecret(head.key, terms.number + sealed.length, nonce);
        const content = { claims, expiry, rowId, salt: randomSalt() };
        const ciphertext = encryptContent(schema, secret, content);
        sealed.push({
          account: linkAccount(secret).address,
          terms: hashTerms(termsOf(schema, content)),
          nonce,
          ciphertext,
        });
      }
      const { stored, before } = detachContents(registry, sealed, { staff: head.author });
      const maxRecord = isOffChain ? 0 : longestRecord(drafts);
      const batch = { firstNumber: terms.number, keyIndex: head.keyIndex, deadline, maxRecord };
      const replaced = drafts.flatMap(({ replaces }) => replaces ?? []);
      const args = [
        registry.address,
        { ...batch, ...packBatch(registry, head.size, head.author.address, stored) },
        replaced,
      ];
      const event = { eventName: "Invited", args: { registry: registry.address, firstNumber: BigInt(terms.number) } };
      const value = funding * BigInt(drafts.length);
      return { ...staffCall(registry, call(registry, { functionName: "invite", args, event, value })), before };
    },
  };
}

/** @param superseded Whether a roster may invite the rows again. */
export function withdrawing(registry: Registry, superseded: boolean): Workload<number> {
  return {
    baseGas: 60_000,
    sizeOf: () => ({ gas: 7000, bytes: 32 }),
    async build(numbers) {
      const event = { eventName: "Withdrawn", args: { registry: registry.address, number: BigInt(numbers[0]) } };
      const args = [registry.address, numbers, superseded];
      return staffCall(registry, call(registry, { functionName: "withdraw", args, event }));
    },
  };
}

export function toppingUp(registry: Registry, payer: Address): Workload<{ account: Address; amount: bigint }> {
  return {
    baseGas: 30_000,
    sizeOf: () => ({ gas: GAS_PER_FUNDING, bytes: 64 }),
    async build(payments) {
      const amounts = payments.map(({ amount }) => amount);
      const total = amounts.reduce((sum, amount) => sum + amount, 0n);
      const args = [payments.map(({ account }) => account), amounts];
      const event = { eventName: "Funded", args: { payer } };
      return toTransaction(call(registry, { functionName: "fund", args, event, value: total }));
    },
  };
}

/** Adds to a registry's enrollers. A registry names that of invitations only once it has any, or has a clerk. */
export function naming(registry: Registry, enrollers: Enroller[]): Workload<Address> {
  return {
    baseGas: 50_000,
    sizeOf: () => ({ gas: 25_000, bytes: 32 }),
    async build(added) {
      const args = [[...enrollers.map(({ address }) => address), ...added]];
      const event = { eventName: "EnrollersChanged" };
      return staffCall(registry, {
        address: registry.address,
        abi: registryAbi,
        functionName: "setEnrollers",
        args,
        event,
      });
    },
  };
}

/** The enroller of invitations, unless the registry has named it already. Only an admin can name it. */
export function unnamedEnrollers(
  registry: Registry,
  enrollers: Enroller[],
  state: RegistryState,
  by: Identity,
): Address[] {
  if (enrollers.some(({ kind }) => kind === "invitations")) return [];
  const address = requireInvitations(registry);
  requireRole(state, by.address, "admin");
  return [address];
}

export function longestRecord(drafts: { length: number }[]): number {
  return redeemedRecordLength(drafts.reduce((longest, { length }) => Math.max(longest, length), 0));
}

function call(registry: Registry, request: Omit<ContractCall, "address" | "abi">): ContractCall {
  return { address: requireInvitations(registry), abi: invitationsAbi, ...request };
}
