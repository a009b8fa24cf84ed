/** Finds whom the registry knows under each row's key or card. Whether the row is still that person is asked later. */
import { foldKey, KEY_JOINER } from "../../registry/row.ts";
import type { Schema } from "../../schema/schema.ts";
import { hasOwnCard, type CheckedRow } from "../check-rows.ts";
import { isActive, type Entry, type History, type Person } from "../history.ts";
import { keyHashIn } from "../row-id.ts";
import { claimsText } from "./likeness.ts";

export interface KeyMatch {
  /** For each row, who has had its key. The one who counts comes first. */
  byKey: Map<CheckedRow, Person[]>;
  /** The claims that hold the key, if they hold all of it. */
  keyClaims: string[];
}

/** A person is found by the hash of a key, or, if they were issued under no key or another, by the claims that hold it. */
export function matchKeys(schema: Schema, rows: CheckedRow[], { people, ids }: History): KeyMatch {
  const keyed = rows.flatMap((row) => (row.given.key === undefined ? [] : { row, key: row.given.key }));
  const keyClaims = findKeyClaims(schema, keyed);
  const keyIn = ({ claims }: Pick<CheckedRow, "claims">): string =>
    keyClaims.map((name) => foldKey(String(claims[name] ?? ""))).join(KEY_JOINER);
  const byHash = new Map(keyed.flatMap(({ row, key }) => ids.hashesOf(key).map((hash) => [hash, row] as const)));
  const byClaims = new Map(keyClaims.length > 0 ? keyed.map(({ row }) => [keyIn(row), row]) : []);

  const byKey = new Map(rows.map((row): [CheckedRow, Person[]] => [row, []]));
  for (const person of people.toReversed()) {
    const { statement } = person.latest;
    const row = byHash.get(keyHashIn(statement.rowId ?? "0x")) ?? byClaims.get(keyIn(statement));
    if (row) byKey.get(row)?.push(person);
  }
  for (const [row, holders] of byKey) {
    // Of equal rank, the one who had the key last stays in front.
    const rank = ({ latest }: Person): number => {
      if (latest.standing === "retired") return 0;
      return claimsText(latest.statement.claims) === claimsText(row.claims) ? 2 + Number(isActive(latest)) : 1;
    };
    holders.sort((a, b) => rank(b) - rank(a));
  }
  return { byKey, keyClaims };
}

function findKeyClaims({ claims }: Schema, keyed: { row: CheckedRow; key: string }[]): string[] {
  const claimWith = (partOf: (key: string) => string | undefined): string | undefined =>
    claims.find(({ name }) =>
      keyed.every(({ row, key }) => foldKey(String(row.claims[name] ?? "")) === foldKey(partOf(key) ?? "")),
    )?.name;
  if (keyed.length === 0) return [];
  const whole = claimWith((key) => key);
  if (whole !== undefined) return [whole];
  const names = keyed[0].key.split(KEY_JOINER).map((_, i) => claimWith((key) => key.split(KEY_JOINER)[i]));
  return names.every((name) => name !== undefined) ? names : [];
}

/**
 * Whether an entry is held by the holder that a row names. A redeemer proves their commitment, but can write anyone's
 * address beside it, and a correction copies that. So an address alone counts only if the issuer had it from a card, or
 * if the row comes from an export, which has it from that very record.
 */
export function isHeldBy(person: Person, { content }: Entry, row: CheckedRow): boolean {
  if (row.address === undefined || content.holder.address !== row.address) return false;
  const { holder, rowId } = content;
  if (!rowId || holder.commitment === row.holder?.commitment) return true;
  if (hasOwnCard(row)) return false;
  const isOwnWord = person.grants.some(
    (grant) => "index" in grant && grant.isRedeemed && grant.content.holder.commitment === holder.commitment,
  );
  return !isOwnWord || row.given.status !== undefined;
}

export interface Held {
  person: Person;
  entry: Entry;
}

/** Returns what finds the entries of a row's holder among some people's, oldest first: all, or those with its claims. */
export function holdings(people: Iterable<Person>): (row: CheckedRow, claims: "same" | "any") => Iterable<Held> {
  let index: Map<string, Held[]> | undefined;
  return function* (row, claims) {
    if (row.address === undefined) return;
    // Reading a redeemer's address takes a curve operation, which a list with no cards never needs.
    index ??= indexByHolder(people);
    for (const held of index.get(row.address + (claims === "same" ? claimsText(row.claims) : "")) ?? []) {
      if (isHeldBy(held.person, held.entry, row)) yield held;
    }
  };
}

function indexByHolder(people: Iterable<Person>): Map<string, Held[]> {
  const index = new Map<string, Held[]>();
  for (const person of people) {
    for (const entry of person.grants.filter((grant) => "index" in grant)) {
      const { holder, claims } = entry.content;
      for (const name of [holder.address, holder.address + claimsText(claims)]) {
        if (!index.get(name)?.push({ person, entry })) index.set(name, [{ person, entry }]);
      }
    }
  }
  return index;
}
