/** Who each row of a list is: by its key, by its card, by its values, and where those leave doubt, by the issuer's word. */
import { timeAt } from "../../chain/connection.ts";
import { foldKey } from "../../registry/row.ts";
import type { Schema } from "../../schema/schema.ts";
import { isSameExpiry } from "../../schema/time.ts";
import type { CheckedRow, ExpiryOptions, Statement } from "../check-rows.ts";
import { isActive, timeOf, type Grant, type History, type Person } from "../history.ts";
import { findDoubts, type DoubtReason } from "./doubt.ts";
import { claimsText, Likeness } from "./likeness.ts";
import { holdings, isHeldBy, matchKeys, type Held } from "./match.ts";

/** The issuer's answers to a plan's `questions`, as the keys of the rows. */
export interface Answers {
  /** Rows that are the person whom their question shows. */
  samePerson?: readonly string[];
  /** Rows that are someone new. Whoever had that key, and is in no other row, is revoked. */
  newPerson?: readonly string[];
}

export interface Question {
  person: Person;
  reason: DoubtReason;
  answer: "same" | "new" | null;
}

export interface Identified {
  row: CheckedRow;
  /** Whom the registry knows the row as. Someone new has none. */
  person?: Person;
  /** All that is theirs, oldest first. */
  grants: Grant[];
  question?: Question;
  /** No claim tells this person from others, so only the key says who it is. */
  isBlind?: boolean;
  /** Who had the key of a row that the issuer calls someone new. */
  displaced?: Person;
}

export interface Identities {
  identified: Identified[];
  /** The key can be read from a credential itself, being among its claims or its holder's address. */
  isKeyInside: boolean;
}

export function identify(
  schema: Schema,
  rows: CheckedRow[],
  history: History,
  options: Answers & ExpiryOptions,
): Identities {
  const { people, state } = history;
  const { byKey, keyClaims } = matchKeys(schema, rows, history);
  const list = rows.map(({ claims }) => claims);
  const likeness = new Likeness(schema, people, timeAt(state.block), list, keyClaims);
  const compare = ({ latest }: Person, row: CheckedRow): ReturnType<Likeness["compare"]> =>
    likeness.compare(latest.statement.claims, row.claims);
  const hasClaimsOf = ({ latest }: Person, row: CheckedRow): boolean =>
    claimsText(latest.statement.claims) === claimsText(row.claims);

  // The key of someone who has left is free for anyone.
  const owners = new Map<CheckedRow, Person>();
  for (const [row, holders] of byKey) {
    const owner = holders.find(
      (person) => person.latest.standing !== "retired" || hasClaimsOf(person, row) || compare(person, row).resembles,
    );
    if (owner) owners.set(row, owner);
  }
  takeOverByCard(rows, owners, people, options);
  const sure = new Set(
    [...owners].flatMap(([row, one]) => ("index" in one.latest && isHeldBy(one, one.latest, row) ? row : [])),
  );
  const doubts = findDoubts(rows, owners, sure, likeness);
  const spokenFor = new Set([...owners.values(), ...[...doubts.values()].map((doubt) => doubt?.person)]);

  const [same, strangers] = [options.samePerson, options.newPerson].map((keys) => new Set(keys?.map(foldKey)));
  const identified = rows.map((row): Identified => {
    const [key, owner, doubt] = [foldKey(row.given.key ?? ""), owners.get(row), doubts.get(row)];
    const answer = same.has(key) ? "same" : strangers.has(key) ? "new" : null;
    const question: Question | undefined = doubt && { ...doubt, answer };
    // The issuer may know better than the values. Once the run is done, the row is as it was, and repeating it is safe.
    if (answer === "new" && (doubts.has(row) || (owner && !hasClaimsOf(owner, row)))) {
      return { row, grants: [], question, displaced: owner };
    }
    if (doubts.has(row)) return { row, person: doubt?.person, grants: doubt?.person.grants ?? [], question };
    if (!owner) return { row, grants: [] };

    // One person can have had a key twice: issued by hand beside a roster, or under two owners.
    const isAlias = (other: Person): boolean =>
      other.latest.statement.rowId
        ? hasClaimsOf(other, row) || hasClaimsOf(other, { ...row, claims: owner.latest.statement.claims })
        : compare(other, row).resembles || hasClaimsOf(other, row);
    const aliases = (byKey.get(row) ?? []).filter((other) => !spokenFor.has(other) && isAlias(other));
    const grants = [owner, ...aliases].flatMap(({ grants }) => grants).sort((a, b) => timeOf(a) - timeOf(b));
    const isBlind = !sure.has(row) && !hasClaimsOf(owner, row) && compare(owner, row).isBlind;
    return { row, person: owner, grants, isBlind };
  });
  const isKeyHolder = rows.every(({ address = "", given }) => foldKey(address) === foldKey(given.key ?? ""));
  return { identified, isKeyInside: keyClaims.length > 0 || isKeyHolder };
}

/** A row with no key has nothing that a correction could keep. It is the very credential that it states, or a new one. */
export function identifyKeyless(rows: CheckedRow[], { people }: History, options: ExpiryOptions): Identities {
  const heldBy = holdings(people);
  const identified = rows.map((row) => {
    const held = [...heldBy(row, "same")].filter(({ entry }) => states(row, entry.statement, options));
    return { row, grants: held.map(({ entry }) => entry) };
  });
  return { identified, isKeyInside: true };
}

/** Whether a statement says what a row does. */
export function states(row: CheckedRow, { claims, expiry }: Statement, { timeZone }: ExpiryOptions): boolean {
  return (
    Object.entries(claims).every(([name, value]) => row.claims[name] === value) &&
    (expiry === row.expiry || isSameExpiry(expiry, row.given.expires, timeZone))
  );
}

/** Gives a row whose key has nothing active what its holder has under no key, or under one that no row has. */
function takeOverByCard(
  rows: CheckedRow[],
  owners: Map<CheckedRow, Person>,
  people: Person[],
  options: ExpiryOptions,
): void {
  const taken = new Set(owners.values());
  const heldBy = holdings(people.filter((person) => !taken.has(person)).reverse());
  // One card can hold the credentials of several rows, so those that fit exactly are given out first.
  const preferences: ["same" | "any", (held: Held, row: CheckedRow) => boolean][] = [
    ["same", ({ entry }, row) => isActive(entry) && states(row, entry.statement, options)],
    ["any", ({ entry }) => isActive(entry)],
    ["any", ({ entry }, row) => entry.standing === "barred" && !owners.has(row)],
  ];
  for (const [claims, fits] of preferences) {
    for (const row of rows.filter((one) => owners.get(one)?.latest.standing !== "active")) {
      for (const held of heldBy(row, claims)) {
        if (taken.has(held.person) || held.entry !== held.person.latest || !fits(held, row)) continue;
        owners.set(row, held.person);
        taken.add(held.person);
        break;
      }
    }
  }
}
