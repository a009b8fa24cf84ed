/** A party contributes to the keys of all circuits at once. One such turn is a round. */
import { isDeepStrictEqual } from "node:util";
import { InputError, UnsatisfiedError } from "../../credentials-src/core/index.ts";
import { type Beacon, readContributions } from "../keys/contributions.ts";
import { sha256 } from "../keys/digest.ts";

export interface Round {
  name: string;
  /** SHA-256 of the round's contribution hashes, as sorted bytes. Its maker publishes it, and looks for it later. */
  receipt: string;
  beacon?: Beacon;
}

export function readRounds(keys: Uint8Array[]): Round[] {
  const lists = keys.map(readContributions);
  const [first, ...others] = lists.map((list) => list.map(({ name, beacon }) => ({ name, beacon })));
  if (!others.every((labels) => isDeepStrictEqual(labels, first))) {
    throw new UnsatisfiedError("bad-contribution", "The circuits' keys do not list the same contributions.");
  }
  return first.map(({ name, beacon }, index) => {
    const hashes = lists.map((list) => list[index].hash).sort();
    return { name, receipt: sha256(Buffer.from(hashes.join(""), "hex")), ...(beacon && { beacon }) };
  });
}

export function requireReceipts(rounds: Round[], receipts: string[]): void {
  for (const receipt of receipts) {
    if (!/^[0-9a-f]{64}$/i.test(receipt)) throw new InputError("bad-receipt", "A receipt is 64 hexadecimal digits.");
    if (!rounds.some((round) => round.receipt === receipt.toLowerCase())) {
      throw new UnsatisfiedError("missing-contribution", `No contribution in these keys has the receipt ${receipt}.`);
    }
  }
}

export function describeRounds(rounds: Round[]): string[] {
  return rounds.map(({ name, receipt, beacon }, index) => {
    const label = beacon ? `beacon ${beacon.value}, hashed 2^${beacon.exponent} times` : `by ${JSON.stringify(name)}`;
    return `  ${index + 1}. ${receipt} ${label}`;
  });
}
