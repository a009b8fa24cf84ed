import { hashMessage, type Address, type Hex } from "viem";
import { currentDeployment, type Connection } from "../chain/connection.ts";
import { readPages } from "../chain/pages.ts";
import { readContract } from "../chain/read.ts";
import { transact } from "../chain/transaction.ts";
import { addressOf, type TransactionOptions, type Wallet } from "../chain/wallet.ts";
import { malformed } from "../core/document.ts";
import { InputError } from "../core/errors.ts";
import { directoryAbi } from "../generated/abi.ts";
import { parseAddress } from "../schema/value.ts";
import { isHashSignedBy } from "./account-signature.ts";
import { cardIn, cardMessage, looksLikeCard, parseCard, type Card } from "./card.ts";

/** Reads a card and checks that its address signed it. The chain is asked only about smart accounts. */
export async function verifyCard(connection: Connection, text: string): Promise<Card> {
  const card = parseCard(text);
  const { address, signature } = card;
  if (await isHashSignedBy(connection, address, hashMessage(cardMessage(card)), signature)) return card;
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
