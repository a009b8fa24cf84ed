import type { Address, Client, Hex } from "viem";
import { verifyMessage } from "viem/actions";
import { currentDeployment, type Connection } from "../chain/connection.ts";
import { callNode, causesOf, isRevert, NodeError } from "../chain/failure.ts";
import { readPages } from "../chain/pages.ts";
import { readContract } from "../chain/read.ts";
import { transact, type TransactionOptions } from "../chain/transaction.ts";
import { addressOf, type Wallet } from "../chain/wallet.ts";
import { malformed } from "../document.ts";
import { InputError } from "../errors.ts";
import { directoryAbi } from "../generated/abi.ts";
import { parseAddress } from "../schema/value.ts";
import { cardIn, cardMessage, isSelfSigned, looksLikeCard, parseCard, type Card } from "./card.ts";

/** Reads a card and checks that its address signed it. The chain is asked only about smart accounts. */
export async function verifyCard(connection: Connection, text: string): Promise<Card> {
  const card = parseCard(text);
  if (await isSelfSigned(card)) return card;
  const { address, signature } = card;
  // viem takes any failed call for a bad signature, so the node's own failures are noted on their way to it.
  let outage: unknown;
  const request = (call: never): Promise<unknown> =>
    connection.client.request(call).catch((error: unknown) => {
      if (causesOf(error).some((cause) => cause instanceof NodeError && !isRevert(cause) && cause.code !== "too-large"))
        outage = error;
      throw error;
    });
  const client = { ...connection.client, request } as Client;
  if (await callNode(verifyMessage(client, { address, signature, message: cardMessage(card) }))) return card;
  if (outage) await callNode(Promise.reject(outage));
  throw malformed("card", `it is not signed by its address, ${address}`);
}

/** Publishes the wallet's card, so that issuers can issue to its address. `null` withdraws it. */
export async function publishCard(
  connection: Connection,
  wallet: Wallet,
  card: string | null,
  options?: TransactionOptions,
): Promise<Hex> {
  const address = card === null ? addressOf(wallet) : (await verifyCard(connection, card)).address;
  if (address !== addressOf(wallet)) throw new InputError("wrong-account", `Only ${address} can publish this card.`);
  const { directory } = (await currentDeployment(connection)).contracts;
  const call = { address: directory, abi: directoryAbi, functionName: "publish", args: [cardIn(card ?? "")] };
  const event = { eventName: "CardChanged", args: { holder: address } };
  return (await transact(connection, wallet, { ...call, event }, options)).transactionHash;
}

/** The published cards of those addresses that have one, unchecked. */
export async function lookUpCards(connection: Connection, holders: Address[]): Promise<Map<Address, string>> {
  const cards = new Map<Address, string>();
  for (const address of new Set(connection.deployments.map(({ contracts }) => contracts.directory))) {
    const wanted = [...new Set(holders)].filter((holder) => !cards.has(holder));
    const pages = await readPages(connection, { kind: "cards", from: 0, to: wanted.length }, (from, count) =>
      readContract(connection.client, {
        address,
        abi: directoryAbi,
        functionName: "cardsOf",
        args: [wanted.slice(from, from + count)],
      }),
    );
    pages.flat().forEach((card, i) => card !== "" && cards.set(wanted[i], card));
  }
  return cards;
}

/** The checked card of a holder who is given as a card, or as an address among `published`. */
export async function resolveHolder(
  connection: Connection,
  holder: string,
  published?: Map<Address, string>,
): Promise<Card> {
  if (looksLikeCard(holder)) return verifyCard(connection, holder);
  const address = parseAddress(holder.trim(), "holder");
  const text = (published ?? (await lookUpCards(connection, [address]))).get(address);
  if (text === undefined) {
    throw new InputError(
      "no-card",
      `${address} has published no card in the directory. Ask the holder to publish it, or to send it to you.`,
    );
  }
  const card = await verifyCard(connection, text);
  if (card.address !== address) throw malformed("card", `${address} published the card of ${card.address}`);
  return card;
}
