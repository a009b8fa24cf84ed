/** What in a credential's claims tells its person from others, and whether two sets of claims are one person's. */
import { withoutZeros } from "../../registry/row.ts";
import { findNames } from "../../schema/names.ts";
import type { Claim, Schema } from "../../schema/schema.ts";
import { DAY, daysToDate } from "../../schema/time.ts";
import type { Claims } from "../../schema/value.ts";
import type { Person } from "../history.ts";
import { areSimilar, wordsOf } from "./person-name.ts";

/** A value that may identify someone: their whole name, one of its columns, a date long past, or a code. */
export interface Trait {
  kind: "name" | "part" | "date" | "code";
  /** Two people share a trait just when they share this. */
  id: string;
}

export interface Verdict {
  /** The weight of what was kept, less that of what was lost. */
  score: number;
  /** Under one key, the new claims can be taken for a correction of the old. */
  isCorrection: boolean;
  /** Even under two keys, they may well be one person's. */
  resembles: boolean;
  /** Neither has a trait, so only the key speaks. */
  isBlind: boolean;
}

/**
 * A name that is kept outweighs a corrected date of birth, and a date that is kept outweighs a new name. A name that is
 * only similar, or only one word, does not, and neither does a code, which may be a locker's.
 */
const WEIGHTS = { sameName: 3, sameWord: 2, similarName: 1, otherName: -1, sameDate: 2, otherDate: -2, sameCode: 1 };

/** A later date may be that of the last payment or visit, which changes all the time. */
const LONG_PAST = 3 * 365 * DAY;

/** A trait that more people have leads to none of them. It also keeps the search linear. */
const MAX_SHARERS = 10;

/** Text that two sets of claims share when they differ at most in the zeros that a spreadsheet drops. */
export function claimsText(claims: Claims): string {
  return JSON.stringify(
    Object.values(claims).map((value) => (typeof value === "string" ? withoutZeros(value) : value)),
  );
}

export class Likeness {
  private readonly names: Claim[];
  private readonly others: Claim[];
  private readonly longAgo: string;
  private readonly words = new WeakMap<Claims, string[]>();
  private readonly sharers = new Map<string, Person[]>();
  private readonly givenNames = new Map<string, number>();

  /**
   * @param list The claims of a list's rows, which show more of each claim if the registry has few people.
   * @param keyClaims Those that hold the key. A number that two rows share as their key says nothing more as a claim.
   */
  constructor(
    { claims }: Schema,
    private readonly people: Person[],
    now: number,
    list: Claims[] = [],
    keyClaims: string[] = [],
  ) {
    const known = people.map(({ latest }) => latest.statement.claims);
    const sample = list.length > known.length ? list : known;
    const columns = claims
      .filter(({ type, values }) => type === "text" && !values)
      .map((claim) => ({ claim, title: claim.name, texts: sample.map((one) => String(one[claim.name] ?? "")) }));
    this.names = findNames(columns).map(({ claim }) => claim);
    this.others = claims.filter(
      (claim) => !this.names.includes(claim) && (claim.type === "date" || !keyClaims.includes(claim.name)),
    );
    this.longAgo = daysToDate(Math.floor((now - LONG_PAST) / DAY));
    for (const [i, person] of people.entries()) {
      const [given] = this.wordsIn(known[i]);
      this.givenNames.set(given, (this.givenNames.get(given) ?? 0) + 1);
      for (const { id } of this.traitsOf(known[i])) {
        if (!this.sharers.get(id)?.push(person)) this.sharers.set(id, [person]);
      }
    }
  }

  traitsOf(claims: Claims): Trait[] {
    const words = this.wordsIn(claims);
    const parts = this.names.length > 1 ? this.names.filter(({ name }) => claims[name]) : [];
    return [
      ...(words.length > 0 ? [{ kind: "name", id: words.toSorted().join() } as const] : []),
      ...parts.map(({ name }) => ({ kind: "part", id: `${name}=${claims[name]}` }) as const),
      ...this.others.flatMap((claim) => this.traitOf(claim, claims) ?? []),
    ];
  }

  /** Those who last had a trait. */
  having({ id }: Trait): Person[] {
    const people = this.sharers.get(id) ?? [];
    return people.length > MAX_SHARERS ? [] : people;
  }

  compare(before: Claims, after: Claims): Verdict {
    const nameScore = this.compareNames(this.wordsIn(before), this.wordsIn(after));
    let [score, isBlind, hasLost] = [nameScore, nameScore === 0, nameScore < 0];
    for (const claim of this.others) {
      const trait = this.traitOf(claim, before);
      if (!trait || after[claim.name] === null) continue;
      if (trait.id === this.traitOf(claim, after)?.id) {
        if (!this.isRare(trait)) continue;
        score += trait.kind === "date" ? WEIGHTS.sameDate : WEIGHTS.sameCode;
      } else if (trait.kind === "code") hasLost = true;
      else if (!isSlipOfDate(String(before[claim.name]), String(after[claim.name]))) {
        [score, hasLost] = [score + WEIGHTS.otherDate, true];
      }
      isBlind = false;
    }
    // In a long list many share a given name, and many a birthday. It takes both to resemble someone.
    const resembles = score > (nameScore === WEIGHTS.similarName || nameScore === WEIGHTS.otherName ? 1 : 0);
    return { score, isCorrection: score > 0 || !hasLost, resembles, isBlind };
  }

  private compareNames(before: string[], after: string[]): number {
    if (before.length === 0 || after.length === 0) return 0;
    if (before.toSorted().join() === after.toSorted().join()) {
      // Chinese, Japanese and Korean write a whole name as one word.
      return before.length === 1 && /\p{Ll}/u.test(before[0]) ? WEIGHTS.sameWord : WEIGHTS.sameName;
    }
    const isCommon = (word: string): boolean => (this.givenNames.get(word) ?? 0) > Math.max(2, this.people.length / 2);
    return areSimilar(before, after, isCommon) ? WEIGHTS.similarName : WEIGHTS.otherName;
  }

  private isRare({ id }: Trait): boolean {
    return (this.sharers.get(id)?.length ?? 0) <= 1 + this.people.length / 100;
  }

  private traitOf({ name, type, values }: Claim, claims: Claims): Trait | undefined {
    const value = claims[name];
    if (typeof value !== "string" || values) return undefined;
    const id = `${name}=${withoutZeros(value.toLowerCase())}`;
    if (type === "date") return value <= this.longAgo ? { kind: "date", id } : undefined;
    // Fewer digits are a class, a fee or a score.
    const isCode = type === "address" || (type === "integer" ? /^\d{5}/ : /@|\d{3}/).test(value);
    return isCode && type !== "decimal" ? { kind: "code", id } : undefined;
  }

  private wordsIn(claims: Claims): string[] {
    const words = this.words.get(claims) ?? wordsOf(this.names.map(({ name }) => String(claims[name] ?? "")));
    this.words.set(claims, words);
    return words;
  }
}

/** Two dates that differ in one of day, month and year, or that have day and month swapped. */
function isSlipOfDate(before: string, after: string): boolean {
  const [a, b] = [before.split("-"), after.split("-")];
  return a.filter((part, i) => part !== b[i]).length === 1 || a.join() === [b[0], b[2], b[1]].join();
}
