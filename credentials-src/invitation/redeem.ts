import { bytesToHex, encodeAbiParameters, keccak256, parseAbiParameters, stringToBytes } from "viem";
import type { Address, Hex } from "viem";
import type { Connection } from "../chain/connection.ts";
import { callNode, RevertError } from "../chain/failure.ts";
import { FundsError } from "../chain/funds.ts";
import { ChainError, hasErrorCode, InputError } from "../core/errors.ts";
import { waitForPending } from "../chain/pending.ts";
import { readContract } from "../chain/read.ts";
import { sendAll } from "../chain/send-funds.ts";
import { send, toTransaction, type Transaction } from "../chain/transaction.ts";
import type { Wallet } from "../chain/wallet.ts";
import { malformed } from "../core/document.ts";
import { invitationsAbi, registryAbi } from "../generated/abi.ts";
import type { Identity } from "../identity/identity.ts";
import type { Bundle } from "../keys/bundle.ts";
import { hashVerificationKey, redeemKeys, type ManifestKeys } from "../keys/manifest.ts";
import type { Provers } from "../keys/provers.ts";
import { sleep } from "../core/pause.ts";
import { proveForContract } from "../presentation/contract-proof.ts";
import type { JobOptions } from "../core/progress.ts";
import { requireInvitations } from "../registry/enrollers.ts";
import { findProvable } from "../registry/held.ts";
import { abridge, storeRecords } from "../registry/off-chain.ts";
import type { Registry } from "../registry/registry.ts";
import type { RedeemInput } from "./circuit-input.ts";
import { withGas } from "./gas.ts";
import { linkAccount } from "./link-account.ts";
import { parseLink } from "./link.ts";
import { obstacleOf, openLink, unfunded, type OpenedLink } from "./offer.ts";
import { sealRedeemed } from "./record.ts";

export interface RedeemOptions extends JobOptions {
  /** Provers to use and leave running. Without them, the call starts its own and stops them. */
  provers?: Provers;
  /** Sends the transaction in place of the link's own account. The chain then shows who paid for the entry. */
  payer?: Wallet;
}

export interface Redemption {
  registry: Address;
  index: number;
  /** Null if an earlier call, or someone else on the holder's behalf, had sent it. */
  transaction: Hex | null;
}

/** The entry of the contract's `redeem`. */
export interface Entry {
  leaf: bigint;
  tag: Hex;
  record: Hex;
}

const ATTEMPTS = 10;

/**
 * Turns an invitation into a credential of this identity. The link pays, so the holder needs no funds, and the issuer
 * need not be online. It is safe to repeat: if the identity has redeemed this link already, it returns that entry.
 *
 * @example
 * const { registry, index } = await redeem(connection, identity, link);
 */
export async function redeem(
  connection: Connection,
  identity: Identity,
  link: string,
  options: RedeemOptions = {},
): Promise<Redemption> {
  const { signal, payer = connection.payer, onProgress } = options;
  const account = linkAccount(parseLink(link).secret);
  let transaction: Hex | null = null;
  for (let attempt = 0; ; attempt++) {
    // A tab that was closed may have left the transaction under way.
    await waitForPending(connection, account, signal);
    const opened = await openLink(connection, link);
    const { registry, state, stored } = opened;
    const { provables, tagFor } = await findProvable(registry, identity, options);
    if (stored.index !== undefined && provables.some(({ credential }) => credential.index === stored.index)) {
      await handBackGas(opened);
      return { registry: registry.address, index: stored.index, transaction };
    }
    const obstacle = await obstacleOf(opened);
    if (obstacle) throw obstacle;
    if (attempt === ATTEMPTS) throw new ChainError("inconsistent-chain", "The node does not show the redemption yet.");
    if (transaction) {
      await sleep(1000);
      continue;
    }

    const call = await makeRedemption(opened, identity, tagFor(BigInt(stored.number)), options);
    onProgress?.({ step: "sign", done: 0, total: 1 });
    try {
      const funds = { size: state.size, balance: payer ? undefined : opened.balance };
      const priced = await withGas(connection, payer ?? account, call, funds);
      const onSent = (hash: Hex): void => onProgress?.({ step: "confirm", done: 0, total: 1, transaction: hash });
      transaction = (await send(connection, payer ?? account, priced, { signal, onSent })).transactionHash;
    } catch (error) {
      if (!payer && error instanceof FundsError) throw unfunded(error.shortage);
      // Someone got in first: a copy of this transaction, another tab, or the issuer. Reading again tells which.
      const reasons = ["NotOpen", "PastDeadline", "UnexpectedKey", "NotEnroller"];
      const isOvertaken = error instanceof RevertError && reasons.includes(error.reason);
      if (!isOvertaken && !hasErrorCode(error, "transaction-replaced")) throw error;
    }
  }
}

/** The call of the contract's `redeem` for an entry and its proof, signed by the link. */
export async function signRedemption(
  { link, registry }: OpenedLink,
  entry: Entry,
  proof: bigint[],
): Promise<Transaction> {
  const address = requireInvitations(registry);
  const signed = encodeAbiParameters(
    parseAbiParameters("bytes32, uint256, address, address, uint256, (uint256 leaf, bytes8 tag, bytes record)"),
    [
      keccak256(stringToBytes("zkcred/redeem/2")),
      BigInt(link.chainId),
      address,
      link.registry,
      BigInt(link.number),
      entry,
    ],
  );
  const signature = await linkAccount(link.secret).sign({ hash: keccak256(signed) });
  const args = [link.registry, link.number, entry, signature, proof];
  const event = { eventName: "Redeemed", args: { registry: link.registry, number: BigInt(link.number) } };
  // The registry's errors come through the contract unchanged.
  return toTransaction({ address, abi: [...invitationsAbi, ...registryAbi], functionName: "redeem", args, event });
}

export async function proveRedemption(
  registry: Registry,
  input: RedeemInput,
  options: RedeemOptions,
): Promise<bigint[]> {
  const { bundle, keys } = await findKeys(registry);
  return proveForContract(bundle, keys, input, { ...options, cache: registry.connection.cache });
}

async function makeRedemption(
  opened: OpenedLink,
  identity: Identity,
  tag: Hex,
  options: RedeemOptions,
): Promise<Transaction> {
  const { registry, state, stored, content } = opened;
  const { publicKey } = state.keys[stored.keyIndex];
  const { record, input } = await sealRedeemed(registry.schema, publicKey, content, identity);
  if (input.terms !== stored.terms) {
    throw malformed("link", "what it shows is not what the issuer committed to. Ask the issuer for a new one");
  }
  const proof = await proveRedemption(registry, input, options);
  if (registry.records === "chain")
    return signRedemption(opened, { leaf: input.leaf, tag, record: bytesToHex(record) }, proof);
  const call = await signRedemption(opened, { leaf: input.leaf, tag, record: bytesToHex(abridge(record)) }, proof);
  return { ...call, before: () => storeRecords(registry, [record], { link: opened.link }) };
}

async function findKeys(registry: Registry): Promise<{ bundle: Bundle; keys: ManifestKeys }> {
  const { client, bundles } = registry.connection;
  const call = { address: requireInvitations(registry), abi: invitationsAbi, functionName: "KEY_HASH" } as const;
  const keyHash = await callNode(readContract(client, call));
  for (const bundle of bundles) {
    const keys = redeemKeys(bundle.manifest);
    if (keys && hashVerificationKey(keys.verificationKey) === keyHash) return { bundle, keys };
  }
  throw new InputError("keys-mismatch", `No bundle here has the key for redeeming in registry ${registry.address}.`);
}

/** The holder does not wait for a block, and loses nothing if it fails: the issuer can take the gas back too. */
async function handBackGas({ link, registry, stored }: OpenedLink): Promise<void> {
  const sent = new AbortController();
  const options = { signal: sent.signal, onSent: () => sent.abort() };
  await sendAll(registry.connection, linkAccount(link.secret), stored.funder, options).catch(() => undefined);
}
