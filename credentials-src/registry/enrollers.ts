import type { Address } from "viem";
import { latestBlock, type Block } from "../chain/connection.ts";
import { callNode } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { quote, UnsatisfiedError } from "../core/errors.ts";
import { registryAbi } from "../generated/abi.ts";
import { hasEmailSchema } from "./email-schema.ts";
import type { EmailTerms } from "./email-terms.ts";
import type { Registry } from "./registry.ts";

/** A contract that may append entries to a registry. One whose code is not this library's is `unknown`. */
export type Enroller = { address: Address; kind: "invitations" | "unknown" } | EmailEnroller;

export interface EmailEnroller extends EmailTerms {
  address: Address;
  kind: "email";
}

/** The ways in which entries get into a registry, besides its staff's issuing, now or at a block. */
export async function readEnrollers(registry: Registry, block?: Block): Promise<Enroller[]> {
  if (!registry.can.enrollers) return [];
  const blockNumber = BigInt((block ?? (await latestBlock(registry.connection))).number);
  const call = {
    address: registry.address,
    abi: registryAbi,
    functionName: "enrollers",
    blockNumber,
  } as const;
  const addresses = await callNode(readContract(registry.connection.client, call));
  const identify = async (address: Address): Promise<Enroller> => {
    if (address === invitationsOf(registry)) return { address, kind: "invitations" };
    const { readEmailTerms } = await import("./email-terms.ts");
    const terms = await readEmailTerms(registry.connection, address, registry.address, blockNumber);
    return terms ? { address, kind: "email", ...terms } : { address, kind: "unknown" };
  };
  return Promise.all(addresses.map(identify));
}

/** Asks the node only about a registry that has the schema for it. */
export async function findEmailEnroller(registry: Registry, block?: Block): Promise<EmailEnroller | undefined> {
  if (!hasEmailSchema(registry)) return undefined;
  return (await readEnrollers(registry, block)).find((enroller) => enroller.kind === "email");
}

/** Whether someone besides its staff may be able to enrol in a registry with no mail. */
export async function hasForgeableEnrolment(registry: Registry): Promise<boolean> {
  return ((await findEmailEnroller(registry))?.proofKeys ?? "ceremony") !== "ceremony";
}

export const PROOF_KEYS: Record<EmailTerms["proofKeys"], string> = {
  ceremony: "Its proofs are checked with the keys of a ceremony that is trusted here.",
  development: "Its proofs are checked with development keys, whose maker could enrol with no mail.",
  unknown: "Its proofs are checked with keys that are not known here, whose maker may be able to enrol with no mail.",
};

/** What a verifier has to know of a registry that enrols by e-mail. */
export function describeEmailTerms({ domain, oncePerAddress, proofKeys }: EmailTerms, owner: Address): string {
  const several = oncePerAddress
    ? "Each address has one credential at a time, apart from any that it got before these terms or from the owner. " +
      "A person with several addresses can hold several."
    : "One person can hold several credentials, each with its own pseudonyms.";
  const who = `It enrols anyone who can send e-mail from ${quote(domain)}. Its owner, ${owner}, pins that domain's keys.`;
  return `${who} ${several} ${PROOF_KEYS[proofKeys]}`;
}

/** The contract that keeps a registry's invitations, if it can have any. */
export function invitationsOf({ connection, factory, can }: Registry): Address | undefined {
  if (!can.enrollers) return undefined;
  return connection.deployments.find(({ contracts }) => contracts.factory === factory)?.contracts.invitations;
}

export function requireInvitations(registry: Registry): Address {
  const address = invitationsOf(registry);
  if (address) return address;
  const cause = registry.can.enrollers
    ? "was deployed with keys that lack the circuit for redeeming"
    : "is of version 1";
  throw new UnsatisfiedError(
    "no-invitations",
    `This registry ${cause}, so it cannot take invitations. Give every row a card, or create a new registry and use ` +
      `the file there, or move this one with "zkcred upgrade". New registries take invitations once "zkcred deploy" has been run with keys of this release.`,
  );
}
