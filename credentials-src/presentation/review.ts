import type { Address } from "viem";
import { timeAt, type Connection } from "../chain/connection.ts";
import { UnsatisfiedError } from "../errors.ts";
import type { Identity } from "../identity/identity.ts";
import type { JobOptions } from "../progress.ts";
import type { Credential, RecordProblem } from "../registry/credential.ts";
import { findProvable, type ProvableCredential } from "../registry/held.ts";
import type { Registry } from "../registry/registry.ts";
import { compileRequest, keysFor, type CompiledPart } from "../request/compile.ts";
import { describeCondition } from "../request/condition-text.ts";
import { meets, type Condition } from "../request/condition.ts";
import { parseRequest, type PresentationRequest } from "../request/request.ts";
import { countValuesLeft } from "../request/values-left.ts";
import { claimPosition } from "../schema/schema.ts";
import { formatTime, HOUR, NEVER } from "../schema/time.ts";
import type { Claims } from "../schema/value.ts";
import { answerer, type Answerer, type PresentOptions } from "./present.ts";
import type { Presentation } from "./presentation.ts";

/** A credential that can answer. */
export interface Match {
  credential: Credential;
  /** It expires before `validUntil`, so it can answer only with `allowEarlier`. */
  endsEarly: boolean;
  /** The values that the verifier gets to know: those revealed, and those that the conditions leave no doubt of. */
  disclosed: Claims;
  /** The names of those among them that are an address, by which the verifier can recognise the holder anywhere. */
  addresses: string[];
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
  /** The best first: those that last, and of those the newest. */
  matches: Match[];
  mismatches: Mismatch[];
  problems: RecordProblem[];
  /** @deprecated Use `anonymitySet`. */
  crowd: number;
  /** @deprecated Use `mismatches`. */
  misfits: Mismatch[];
}

/** A request as it stands for one holder: what to show before asking for consent, and the means to answer. */
export interface Review extends Answerer {
  request: PresentationRequest;
  parts: ReviewPart[];
  /** The time until which the presentation will show that its credentials last. It is the same for every holder. */
  validUntil: string;
  /** The next round time, for a credential that ends before `validUntil`. Using it shows just that. */
  earlierValidUntil: string;
  /** Why the holder cannot answer, or null if they can. */
  obstacle: UnsatisfiedError | null;
}

/** Finds the holder's credentials for a request and tries its conditions on them. It proves nothing yet. */
export async function reviewRequest(
  connection: Connection,
  identity: Identity,
  input: unknown,
  options: JobOptions = {},
): Promise<Review> {
  const compiled = await compileRequest(connection, parseRequest(input));
  const keys = compiled.parts.map(keysFor);
  const found = await Promise.all(compiled.parts.map(({ registry }) => findProvable(registry, identity, options)));

  const now = Math.max(...found.map(({ state }) => timeAt(state.block)));
  const { deadline } = compiled.onChain;
  const validUntil = deadline === NEVER ? roundHour(now + HOUR) : deadline;
  // A minute is left for proving and for the verifier.
  const earlier = Math.min(roundHour(now + 60), validUntil);

  const parts = compiled.parts.map((part, i): ReviewPart => {
    const { provables, problems, state } = found[i];
    const names = part.registry.schema.claims.map(({ name }) => name);
    const anonymitySet = state.size - state.revoked;
    const revealed = names.filter((_, position) => part.query.reveal.includes(position));
    const valuesLeft = valuesLeftBy(part);
    const known = names.filter(
      (name) => revealed.includes(name) || valuesLeft.some(({ claim, count }) => claim === name && count === 1),
    );
    const sorted = sortCredentials(part, provables, { validUntil, earlier });
    const { mismatches } = sorted;
    const matches = sorted.matches.map((match) => ({ ...match, ...disclosureOf(match.credential, known) }));
    return {
      registry: part.registry,
      issuer: state.owner,
      revealed,
      hidden: names.filter((name) => !revealed.includes(name)),
      conditions: part.query.conditions,
      valuesLeft,
      anonymitySet,
      matches,
      mismatches,
      problems,
      crowd: anonymitySet,
      misfits: mismatches,
    };
  });
  const obstacle =
    now > deadline
      ? new UnsatisfiedError("request-expired", `The request expired at ${formatTime(deadline)}. Ask for a new one.`)
      : (parts.map(obstacleOf).find(Boolean) ?? null);
  const sources = found.map(({ provables, state }, i) => ({ ...keys[i], ...parts[i], provables, root: state.root }));
  return {
    request: compiled.request,
    parts,
    validUntil: formatTime(validUntil),
    earlierValidUntil: formatTime(earlier),
    obstacle,
    ...answerer({ identity, compiled, sources, validUntil, earlier, obstacle }),
  };
}

/**
 * Answers a request with the best credentials that fit. An app shows `reviewRequest` to the holder first.
 *
 * @example
 * const presentation = await present(connection, identity, request);
 */
export async function present(
  connection: Connection,
  identity: Identity,
  request: unknown,
  options: PresentOptions = {},
): Promise<Presentation> {
  return (await reviewRequest(connection, identity, request, options)).present(options);
}

function roundHour(time: number): number {
  return Math.ceil(time / HOUR) * HOUR;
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
  times: { validUntil: number; earlier: number },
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

function obstacleOf({ registry, matches, mismatches, problems }: ReviewPart): UnsatisfiedError | null {
  if (matches.length > 0) return null;
  const mismatch = mismatches.find(({ reason }) => reason === "condition") ?? mismatches.at(0);
  const where = `in registry ${registry.address}`;
  if (!mismatch) {
    const damaged = problems.map(({ index, message }) => ` Entry ${index}: ${message}`).join("");
    return new UnsatisfiedError("no-credential", `You have no credential ${where}.${damaged}`);
  }
  if (mismatch.reason === "condition") {
    const failed = mismatch.failed.map(describeCondition).join("; ");
    return new UnsatisfiedError("condition-unmet", `Your credential ${where} does not meet: ${failed}.`);
  }
  const expiry = mismatch.credential.status === "expired" ? "has expired" : "expires within the hour";
  const status = mismatch.reason === "revoked" ? "has been revoked" : expiry;
  return new UnsatisfiedError(`credential-${mismatch.reason}`, `Your credential ${where} ${status}.`);
}
