/** What a link offers. Reading it takes no account, changes nothing, and loads neither a curve nor Poseidon. */
import { getAddress, type Address } from "viem";
import { readOrRecheck, requireChain, type Connection } from "../chain/connection.ts";
import { callNode, RevertError } from "../chain/failure.ts";
import { amountToSend, formatAmount, type Shortage } from "../chain/funds.ts";
import { l1FeeOf } from "../chain/l1-fee.ts";
import { getBalance } from "../chain/read.ts";
import { malformed } from "../core/document.ts";
import { UnsatisfiedError } from "../core/errors.ts";
import { readEnrollers } from "../registry/enrollers.ts";
import { recallRegistry, readState, type Registry, type RegistryState } from "../registry/registry.ts";
import { formatExpiry, formatTime } from "../schema/time.ts";
import type { Claims } from "../schema/value.ts";
import { parseLink, type Link } from "./link.ts";
import { decryptContent, endingBy, readStored } from "./stored.ts";
import type { InvitationContent, InvitationStatus, StoredInvitation } from "./stored.ts";

export interface Offer {
  registry: Registry;
  issuer: Address;
  /** It is empty for a link that is no longer open, if the registry's records are at a host. */
  claims: Claims;
  /** When the credential will expire. */
  expires: string | null;
  /** The last second at which the link can be redeemed. */
  deadline: string;
  status: InvitationStatus;
  /** Why it cannot be redeemed and what to do, or null if it can. */
  obstacle: UnsatisfiedError | null;
}

export interface OpenedLink {
  link: Link;
  registry: Registry;
  state: RegistryState;
  stored: StoredInvitation;
  content: InvitationContent;
  /** What the link's account has for gas. */
  balance: bigint;
}

/** Less than any redemption takes, and about what one does. Whether a balance between them suffices shows only with the proof. */
const [LEAST_GAS, USUAL_GAS] = [450_000n, 900_000n];
/** The call of `redeem` with a Groth16 proof, less its record. */
export const REDEEM_CALL_BYTES = 740;

/** Reads what an invitation's link offers, and from whom. */
export async function readInvitation(connection: Connection, link: string): Promise<Offer> {
  const opened = await openLink(connection, link);
  const { registry, state, stored, content, balance } = opened;
  const price = BigInt(await callNode(connection.client.request({ method: "eth_gasPrice" })));
  const l1Fee = await l1FeeOf(connection, { gas: USUAL_GAS, bytes: REDEEM_CALL_BYTES + stored.ciphertext.length });
  const shortage = { address: getAddress(stored.account), balance, needed: USUAL_GAS * price + 2n * l1Fee };
  return {
    registry,
    issuer: registry.can.staff ? state.owner : stored.funder,
    claims: content.claims,
    expires: formatExpiry(content.expiry),
    deadline: formatTime(stored.deadline),
    status: stored.status,
    obstacle:
      (await obstacleOf(opened)) ??
      (!connection.payer && balance < LEAST_GAS * price + l1Fee ? unfunded(shortage) : null),
  };
}

export async function openLink(connection: Connection, text: string): Promise<OpenedLink> {
  const link = parseLink(text);
  requireChain("The node", connection.chainId, link.chainId);
  const registry = await recallRegistry(connection, link.registry);
  return readOrRecheck(connection, async (block) => {
    const state = await readState(registry, block);
    const head = await readStored(registry, state, link.number).catch((error: unknown) => {
      if (!(error instanceof RevertError)) throw error;
    });
    const { stored, content } =
      head && registry.records === "host"
        ? await (await import("./off-chain.ts")).openKept(registry, state, head, link)
        : { stored: head, content: head && decryptContent(registry.schema, link.secret, head.ciphertext) };
    if (!stored || !content) {
      throw malformed("link", "the registry has no such invitation. Try again in a minute, or ask for a new link");
    }
    const account = { address: stored.account, blockNumber: BigInt(block.number) };
    const balance = await callNode(getBalance(connection.client, account));
    return { link, registry, state, stored: endingBy(stored, content, state), content, balance };
  });
}

export async function obstacleOf({ registry, state, stored, content }: OpenedLink): Promise<UnsatisfiedError | null> {
  const refuse = (status: Exclude<InvitationStatus, "open">): UnsatisfiedError =>
    new UnsatisfiedError(`invitation-${status}`, describeStatus(status, stored.deadline, content.expiry));
  if (stored.status !== "open") return refuse(stored.status);
  return (await readEnrollers(registry, state.block)).some(({ kind }) => kind === "invitations")
    ? null
    : refuse("withdrawn");
}

export function unfunded(shortage: Shortage): UnsatisfiedError {
  return new UnsatisfiedError(
    "invitation-unfunded",
    "The money that came with this link no longer covers the network's fee. The link is not used up: " +
      "ask the issuer to top it up, try again when fees are lower, or pay the fee from a wallet. " +
      `Anyone can top it up, by sending ${formatAmount(amountToSend(shortage))} of the chain's currency to ${shortage.address}.`,
  );
}

function describeStatus(status: InvitationStatus, deadline: number, expiry: number): string {
  switch (status) {
    case "redeemed":
      return (
        "This link has been used. If that was you, the credential is with the passkey or wallet that you used then. " +
        "If not, tell the issuer, who can revoke it and send you a new link."
      );
    case "expired":
      return deadline === expiry
        ? "The credential that this link offers has expired. Ask the issuer to renew it."
        : `This link expired on ${formatTime(deadline).slice(0, 10)}. Ask the issuer for a new one.`;
    case "superseded":
      return "This link was withdrawn, and may have been replaced. Look for a newer message, or ask the issuer for one.";
    default:
      return "The issuer has withdrawn this link. Ask them for a new one.";
  }
}
