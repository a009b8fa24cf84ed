/** Finds each row of a roster among what the registry has given out. */
import type { Content } from "../../registry/record.ts";
import { foldKey, type RosterRow } from "../../registry/row.ts";
import type { Schema } from "../../schema/schema.ts";
import { isHeldBy, statementText, type CheckedRow } from "../check-rows.ts";
import type { Grant, History } from "../history.ts";

export type Person = CheckedRow<RosterRow>;

export interface Matching {
  /** For each person, all that was ever theirs, oldest first. */
  grantsOf: Map<Person, Grant[]>;
  /** What belongs to no row. */
  unmatched: Grant[];
  /** The key can be read from a credential itself, being one of its claims or its holder's address. */
  isKeyInside: boolean;
}

/**
 * A row is found by the hash of its key. Credentials that were issued without a key, or with another key column, are
 * found by the claim that holds the key, and failing that by their holder. Equal claims alone never make a match: two
 * members can have the same.
 */
export function matchRows(schema: Schema, people: Person[], history: History): Matching {
  const grantsOf = new Map(people.map((person): [Person, Grant[]] => [person, []]));
  const left = new Set(history.grants);
  const give = (person: Person | undefined, grant: Grant | undefined): void => {
    if (person && grant && left.delete(grant)) grantsOf.get(person)?.push(grant);
  };

  const byId = new Map(people.flatMap((person) => history.idsOf(person.given.key).map((id) => [id, person] as const)));
  for (const grant of left) give(grant.statement.rowId && byId.get(grant.statement.rowId), grant);

  const isKey = (valueOf: (person: Person) => unknown): boolean =>
    people.every((person) => foldKey(String(valueOf(person))) === foldKey(person.given.key));
  const keyClaim = schema.claims.find(({ name }) => isKey(({ claims }) => claims[name]))?.name;
  if (keyClaim !== undefined) {
    const byKey = new Map(people.map((person) => [foldKey(person.given.key), person]));
    for (const grant of left) give(byKey.get(foldKey(String(grant.statement.claims[keyClaim]))), grant);
  }

  const isSeeking = (person: Person): boolean =>
    person.address !== undefined && !grantsOf.get(person)?.some(({ standing }) => standing === "active");
  const seekers = people.filter(isSeeking);
  const byAddress = new Map<string | undefined, (Grant & { content: Content })[]>(
    seekers.map(({ address }) => [address, []]),
  );
  for (const grant of seekers.length > 0 ? left : []) {
    if ("index" in grant) byAddress.get(grant.content.holder.address)?.push(grant);
  }
  // One card can hold the credentials of several rows, so those that fit exactly are given out first.
  const preferences = [
    (grant: Grant, person: Person) =>
      grant.standing === "active" && statementText(grant.statement) === statementText(person),
    (grant: Grant) => grant.standing === "active",
    (grant: Grant) => grant.standing === "barred",
  ];
  for (const fits of preferences) {
    for (const person of seekers.filter(isSeeking)) {
      const own = byAddress.get(person.address)?.filter((grant) => left.has(grant) && isHeldBy(grant.content, person));
      give(
        person,
        own?.findLast((grant) => fits(grant, person)),
      );
    }
  }

  const order = new Map(history.grants.map((grant, position) => [grant, position]));
  for (const grants of grantsOf.values()) grants.sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0));
  return { grantsOf, unmatched: [...left], isKeyInside: keyClaim !== undefined || isKey(({ address }) => address) };
}
