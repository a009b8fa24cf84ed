/** Proving a mail, and sending the entry that it is the grounds for. */
import { concatBytes } from "@noble/hashes/utils.js";
import { bytesToHex, concatHex, parseEventLogs, type Address, type Hex } from "viem";
import { RevertError } from "../chain/failure.ts";
import { submit, type Sender } from "../relay/submit.ts";
import type { TransactionOptions } from "../chain/wallet.ts";
import { UnsatisfiedError } from "../core/errors.ts";
import { hashToField } from "../core/field.ts";
import type { JobOptions } from "../core/progress.ts";
import { registryAbi } from "../generated/abi.ts";
import { emailEnrollerAbi } from "../generated/email-enroller.ts";
import type { Identity } from "../identity/identity.ts";
import type { Bundle } from "../keys/bundle.ts";
import type { Provers } from "../keys/provers.ts";
import { proveForContract } from "../presentation/contract-proof.ts";
import { packBox, seal } from "../registry/ecies.ts";
import { findProvable } from "../registry/held.ts";
import { encodePlaintext, randomSalt } from "../registry/plaintext.ts";
import { RECORD_KINDS } from "../registry/record.ts";
import type { Registry } from "../registry/registry.ts";
import { addressEnrolled, examineMail, mailUsed, oldCode } from "./check.ts";
import { emailInput, tagsOf } from "./circuit-input.ts";
import { emailKeysOf } from "./enroller.ts";

export interface EnrolOptions extends JobOptions {
  /** The bundle with the keys for e-mail, which no other bundle has. */
  keys: Bundle;
  /** Provers to use and leave running. Without them, the call starts its own and stops them. */
  provers?: Provers;
}

/** The arguments of the enroller's `enrol`. They hold no secret and nothing of the mail, and any account can send them. */
export interface Enrolment {
  enroller: Address;
  grounds: { period: number; key: bigint; nullifier: bigint; addressTag: bigint };
  entry: { leaf: bigint; tag: Hex; record: Hex };
  proof: bigint[];
}

/**
 * Proves that a saved mail is grounds for a credential of this identity. It checks the mail before it reads any key.
 *
 * @example
 * const enrolment = await proveEnrolment(registry, identity, mail, { keys: await bundleFromFolder("email-keys") });
 * const { index } = await sendEnrolment(registry, { relay: "https://relay.example" }, enrolment);
 */
export async function proveEnrolment(
  registry: Registry,
  identity: Identity,
  mail: Uint8Array | string,
  options: EnrolOptions,
): Promise<Enrolment> {
  const { settings, grounds, period, key, expiry } = await examineMail(registry, identity, mail);
  const keys = emailKeysOf(options.keys, settings);
  const tag = (await findProvable(registry, identity, options)).tagFor(tagsOf(grounds).nullifier);

  const salt = randomSalt();
  const plaintext = encodePlaintext(registry.schema, {
    salt,
    expiry,
    claims: { domain: settings.domain },
    claimCount: 1,
  });
  // The record has no note, so the owner learns no more of the entry than anyone else.
  const box = packBox(await seal(identity.encryptionKey, plaintext));
  const record = bytesToHex(concatBytes(Uint8Array.of(RECORD_KINDS.enrolled, 0), box));
  const input = emailInput(grounds, { context: hashToField(concatHex([tag, record])), expiry: BigInt(expiry), salt });
  return {
    enroller: settings.address,
    grounds: { period, key: BigInt(key), ...tagsOf(grounds) },
    entry: { leaf: input.leaf, tag, record },
    proof: await proveForContract(options.keys, keys, input, { ...options, cache: registry.connection.cache }),
  };
}

/** Sends an enrolment through a relay or from any account. The chain shows for good which account sent it. */
export async function sendEnrolment(
  registry: Registry,
  sender: Sender,
  { enroller: address, grounds, entry, proof }: Enrolment,
  options?: TransactionOptions,
): Promise<{ index: number; transaction: Hex }> {
  const event = { eventName: "Enrolled", args: { nullifier: grounds.nullifier } } as const;
  // The registry's errors come through the enroller unchanged.
  const abi = [...emailEnrollerAbi, ...registryAbi];
  const call = { address, abi, functionName: "enrol", args: [grounds, entry, proof], event };
  const { logs, transactionHash } = await submit(registry.connection, sender, call, options).catch((error: unknown) => {
    throw (error instanceof RevertError && toRefusal(error)) || error;
  });
  const { index } = parseEventLogs({ abi: emailEnrollerAbi, logs, ...event })[0].args;
  return { index: Number(index), transaction: transactionHash };
}

function toRefusal({ reason, args }: RevertError): Error | undefined {
  if (reason === "MailUsed") return mailUsed();
  if (reason === "AddressEnrolled") return addressEnrolled(args[0] as bigint);
  if (reason === "NotPresentPeriod") return oldCode();
  if (!["KeyNotPinned", "InvalidProof", "NotEnroller"].includes(reason)) return undefined;
  const cause = "The proof does not fit the registry as it is now: its owner may have changed its keys or its terms.";
  return new UnsatisfiedError("terms-changed", `${cause} Start again with the same mail.`);
}
