/** One credential that a request asks for, tried against those that the holder has in its registry. */
import type { Address } from "viem";
import { UnsatisfiedError } from "../core/errors.ts";
import type { Credential, RecordProblem } from "../registry/credential.ts";
import type { FoundProvable, ProvableCredential } from "../registry/held.ts";
import type { Registry } from "../registry/registry.ts";
import type { CompiledPart } from "../request/compile.ts";
import { describeCondition } from "../request/condition-text.ts";
import { meets, type Condition } from "../request/condition.ts";
import { countValuesLeft } from "../request/values-left.ts";
import { claimPosition } from "../schema/schema.ts";
import type { Claims } from "../schema/value.ts";

/** A credential that can answer. */
export interface Match {
  credential: Credential;
  /** It expires before `validUntil`, so it can answer only with `allowEarlier`. */
  endsEarly: boolean;
  /** The values that the verifier gets to know: those revealed, and those that the conditions leave no doubt of. */
  disclosed: Claims;
  /** The names of those among them that are an address, by which the verifier can recognise the holder anywhere. */
  addresses: string[];
  /** The root that the answer names was made when this credential was added, which hints at it. */
  isNewest: boolean;
}

/** A credential that cannot answer, and why. */
export interface Mismatch {
  credential: Credential;
  reason: "revoked" | "expired" | "condition";
  /** The conditions that it fails. */
  failed: Condition[];
}

/** @deprecated Use `Mismatch`. */
export type Misfit = Mismatch;

/** One credential that a request asks for, and what the holder has for it. */
export interface ReviewPart {
  registry: Registry;
  issuer: Address;
  /** Claims by name: those that the verifier will see, and all others. */
  revealed: string[];
  hidden: string[];
  conditions: Condition[];
  /** For each claim that is not revealed and has conditions, how many values meet them all. With 1 it is disclosed. */
  valuesLeft: { claim: string; count: number }[];
  /** How many credentials are not revoked. The holder hides among those of them that meet the request. */
  anonymitySet: number;
  /** The request names a root, so the verifier learns that the credential was there by then. `anonymitySet` is as of then. */
  namesRoot: boolean;
  /** The best first: those that last, and of those the newest. */
  matches: Match[];
  mismatches: Mismatch[];
  problems: RecordProblem[];
  /** If the request offers a choice, every registry in it. `name` is missing for one that could not be read. */
  alternatives: { registry: Address; name?: string; issuer?: Address; fits: boolean }[];
  /** @deprecated Use `anonymitySet`. */
  crowd: number;
  /** @deprecated Use `mismatches`. */
  misfits: Mismatch[];
}

/** In seconds: until when a credential has to last, and until when at least. */
interface Times {
  validUntil: number;
  earlier: number;
}

export function reviewPart(
  part: CompiledPart,
  { provables, problems, state }: FoundProvable,
  times: Times,
): ReviewPart {
  const names = part.registry.schema.claims.map(({ name }) => name);
  const anonymitySet = state.size - state.revoked;
  const revealed = names.filter((_, position) => part.query.reveal.includes(position));
  const valuesLeft = valuesLeftBy(part);
  const known = names.filter(
    (name) => revealed.includes(name) || valuesLeft.some(({ claim, count }) => claim === name && count === 1),
  );
  const { matches, mismatches } = sortCredentials(part, provables, times);
  return {
    registry: part.registry,
    issuer: state.owner,
    revealed,
    hidden: names.filter((name) => !revealed.includes(name)),
    conditions: part.query.conditions,
    valuesLeft,
    anonymitySet,
    namesRoot: part.root !== undefined,
    matches: matches.map((match) => ({
      ...match,
      ...disclosureOf(match.credential, known),
      isNewest: match.credential.index === state.size - 1,
    })),
    mismatches,
    problems,
    alternatives: [],
    crowd: anonymitySet,
    misfits: mismatches,
  };
}

function valuesLeftBy({ registry, query }: CompiledPart): ReviewPart["valuesLeft"] {
  return registry.schema.claims.flatMap((claim, position) => {
    const conditions = query.conditions.filter((condition) => condition.claim === claim.name);
    if (conditions.length === 0 || query.reveal.includes(position)) return [];
    return { claim: claim.name, count: countValuesLeft(claim, conditions) };
  });
}

function disclosureOf({ claims }: Credential, known: string[]): Pick<Match, "disclosed" | "addresses"> {
  return {
    disclosed: Object.fromEntries(known.map((name) => [name, claims[name]])),
    // A schema of names alone has its addresses as text.
    addresses: known.filter((name) => /0x[0-9a-f]{40}/i.test(String(claims[name]))),
  };
}

function sortCredentials(
  { registry: { schema }, query }: CompiledPart,
  provables: ProvableCredential[],
  times: Times,
): { matches: Pick<Match, "credential" | "endsEarly">[]; mismatches: Mismatch[] } {
  const matches: Pick<Match, "credential" | "endsEarly">[] = [];
  const mismatches: Mismatch[] = [];
  for (const { credential, claims, expiry } of provables.toReversed()) {
    const failed = query.conditions.filter(
      (condition) => !meets(schema.claims[claimPosition(schema, condition.claim)], claims[condition.claim], condition),
    );
    if (credential.status !== "valid") mismatches.push({ credential, reason: credential.status, failed });
    else if (expiry < times.earlier) mismatches.push({ credential, reason: "expired", failed });
    else if (failed.length > 0) mismatches.push({ credential, reason: "condition", failed });
    else matches.push({ credential, endsEarly: expiry < times.validUntil });
  }
  return { matches: matches.sort((a, b) => Number(a.endsEarly) - Number(b.endsEarly)), mismatches };
}

export function obstacleOf({
  registry,
  alternatives,
  matches,
  mismatches,
  problems,
}: ReviewPart): UnsatisfiedError | null {
  if (matches.length > 0) return null;
  const mismatch = mismatches.find(({ reason }) => reason === "condition") ?? mismatches.at(0);
  const where = `in registry ${registry.address}`;
  if (!mismatch) {
    const damaged = problems.map(({ index, message }) => ` Entry ${index}: ${message}`).join("");
    const others = alternatives.length > 0 ? ", or in any other that is accepted" : "";
    return new UnsatisfiedError("no-credential", `You have no credential ${where}${others}.${damaged}`);
  }
  if (mismatch.reason === "condition") {
    const failed = mismatch.failed.map(describeCondition).join("; ");
    return new UnsatisfiedError("condition-unmet", `Your credential ${where} does not meet: ${failed}.`);
  }
  const expiry = mismatch.credential.status === "expired" ? "has expired" : "expires within the hour";
  const status = mismatch.reason === "revoked" ? "has been revoked" : expiry;
  return new UnsatisfiedError(`credential-${mismatch.reason}`, `Your credential ${where} ${status}.`);
}
