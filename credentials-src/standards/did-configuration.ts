/** DIF's Well Known DID Configuration: the file by which a domain lists its accounts. */
import { getAddress, hashTypedData, isHex, numberToHex, type Address, type Hex } from "viem";
import { signTypedData } from "viem/actions";
import * as z from "zod/mini";
import type { Connection } from "../chain/connection.ts";
import { callWallet } from "../chain/wallet-failure.ts";
import { addressOf, isLocalAccount, type Wallet } from "../chain/wallet.ts";
import { readJson, readShape } from "../core/document.ts";
import { InputError, quote } from "../core/errors.ts";
import { isHashSignedBy } from "../identity/account-signature.ts";
import { readState, type Registry } from "../registry/registry.ts";
import { requireAbility, requireRole, sendStaffCall } from "../registry/staff-call.ts";
import { parseOrigin } from "../request/origin.ts";
import { timeShape } from "../request/request.ts";
import { DAY, formatTime } from "../schema/time.ts";
import { didOf, isSameJson } from "./document.ts";

export const DID_CONFIGURATION_PATH = "/.well-known/did-configuration.json";

/** An account or a registry that a domain lists, and that has signed for that domain in turn. */
export interface DomainLink {
  origin: string;
  account: Address;
  expires: string;
}

export interface DidConfiguration {
  "@context": string;
  linked_dids: unknown[];
}

const NOUN = "configuration";
const CONTEXT = "https://identity.foundation/.well-known/did-configuration/v1";
/** A wallet signs no JWT, but every one signs typed data. */
const PROOF_TYPE = "EthereumEip712Signature2021";
const MAX_ENTRIES = 100;

const texts = (names: string): { name: string; type: string }[] =>
  names.split(" ").map((name) => ({ name, type: "string" }));
const TYPES = {
  DomainLinkageCredential: [
    { name: "@context", type: "string[]" },
    { name: "credentialSubject", type: "CredentialSubject" },
    ...texts("expirationDate issuanceDate issuer"),
    { name: "proof", type: "Proof" },
    { name: "type", type: "string[]" },
  ],
  CredentialSubject: texts("id origin"),
  Proof: texts("created proofPurpose type verificationMethod"),
};
const EIP712 = {
  domain: { name: "DID Configuration", version: "1" },
  types: TYPES,
  primaryType: "DomainLinkageCredential",
} as const;

const configurationShape = z.object({
  "@context": z.literal(CONTEXT),
  linked_dids: z.array(z.unknown()).check(z.maxLength(MAX_ENTRIES)),
});
const entryShape = z.object({
  issuer: z.string().check(z.regex(/^did:pkh:eip155:\d+:0x[0-9a-fA-F]{40}$/)),
  issuanceDate: timeShape,
  expirationDate: timeShape,
  credentialSubject: z.object({ origin: z.string() }),
  proof: z.object({ type: z.literal(PROOF_TYPE), proofValue: z.custom<Hex>((value) => isHex(value)) }),
});

/**
 * Has a wallet sign that it belongs to a domain, and returns the file to serve at `/.well-known/did-configuration.json`.
 *
 * @param options `validFor` is in seconds, and a year by default. `earlier` is the file that the domain serves now,
 * whose other entries are kept. With a `registry`, the domain vouches for that alone, whoever its staff are later. An
 * admin's wallet then sends a transaction, which ends the registry's link to any domain before.
 */
export async function createDidConfiguration(
  connection: Pick<Connection, "chainId">,
  wallet: Wallet,
  domain: string,
  { validFor = 365 * DAY, earlier, registry }: { validFor?: number; earlier?: unknown; registry?: Registry } = {},
): Promise<DidConfiguration> {
  if (!Number.isInteger(validFor) || validFor < 1 || validFor > 3660 * DAY) {
    throw new InputError("bad-value", "A domain's link can be valid for a second to ten years.");
  }
  const [did, now] = [didOf({ connection }, registry?.address ?? addressOf(wallet)), Math.floor(Date.now() / 1000)];
  const message = describe(did, parseOrigin(domain, "The domain"), formatTime(now), formatTime(now + validFor));
  const others = (earlier === undefined ? [] : entriesOf(earlier)).filter(
    (entry) => z.safeParse(entryShape, entry).data?.issuer !== did,
  );
  const typed = { ...EIP712, message };
  const proofValue = registry
    ? await endorse(registry, wallet, hashTypedData(typed))
    : await callWallet(isLocalAccount(wallet) ? wallet.signTypedData(typed) : signTypedData(wallet, typed));
  return { "@context": CONTEXT, linked_dids: [...others, withProof(message, proofValue)] };
}

/** Checks the file that a domain serves. Each entry that is of no use here gives one of the `problems`. */
export async function verifyDidConfiguration(
  connection: Connection,
  domain: string,
  input: unknown,
): Promise<{ links: DomainLink[]; problems: string[] }> {
  const origin = parseOrigin(domain, "The domain");
  const links: DomainLink[] = [];
  const problems: string[] = [];
  for (const [position, entry] of entriesOf(input).entries()) {
    const outcome = await verifyEntry(connection, origin, entry);
    if (typeof outcome === "string") problems.push(`Entry ${position + 1} ${outcome}.`);
    else links.push(outcome);
  }
  return { links, problems };
}

/** The registry then answers for the hash by ERC-1271, whatever the signature. Some verifiers refuse one that is short. */
async function endorse(registry: Registry, wallet: Wallet, hash: Hex): Promise<Hex> {
  requireAbility(registry, "staff", "is linked to a domain through its owner's account");
  requireRole(await readState(registry), addressOf(wallet), "admin");
  await sendStaffCall(registry, wallet, { functionName: "endorse", args: [hash], event: { eventName: "Endorsed" } });
  return numberToHex(0, { size: 65 });
}

async function verifyEntry(connection: Connection, origin: string, entry: unknown): Promise<DomainLink | string> {
  const { data } = z.safeParse(entryShape, entry);
  if (!data) return `is not a credential of a did:pkh with a proof of the type ${PROOF_TYPE}`;
  const { issuer, issuanceDate, expirationDate: expires, credentialSubject, proof } = data;
  const account = getAddress(issuer.slice(-42));
  if (issuer !== didOf({ connection }, account)) return `is not for an account on chain ${connection.chainId}`;
  if (credentialSubject.origin !== origin) return `is for ${quote(credentialSubject.origin)}, not for ${origin}`;
  // The clock of the device that signed may be a little ahead.
  if (Date.parse(issuanceDate) > Date.now() + 300_000) return `is not valid before ${issuanceDate}`;
  if (Date.parse(expires) <= Date.now()) return `expired at ${expires}`;
  const message = describe(issuer, origin, issuanceDate, expires);
  const isSigned =
    isSameJson(entry, withProof(message, proof.proofValue)) &&
    (await isHashSignedBy(connection, account, hashTypedData({ ...EIP712, message }), proof.proofValue));
  return isSigned ? { origin, account, expires } : `was changed, or is not signed by ${account}`;
}

function entriesOf(input: unknown): unknown[] {
  return readShape(NOUN, configurationShape, readJson(NOUN, input)).linked_dids;
}

/** A Domain Linkage Credential, as far as it is signed. */
function describe(
  did: string,
  origin: string,
  from: string,
  until: string,
): Record<string, unknown> & { proof: object } {
  return {
    "@context": ["https://www.w3.org/2018/credentials/v1", CONTEXT],
    type: ["VerifiableCredential", "DomainLinkageCredential"],
    issuer: did,
    issuanceDate: from,
    expirationDate: until,
    credentialSubject: { id: did, origin },
    proof: {
      type: PROOF_TYPE,
      created: from,
      proofPurpose: "assertionMethod",
      verificationMethod: `${did}#blockchainAccountId`,
    },
  };
}

function withProof(message: ReturnType<typeof describe>, proofValue: Hex): object {
  return { ...message, proof: { ...message.proof, proofValue, eip712: EIP712 } };
}
