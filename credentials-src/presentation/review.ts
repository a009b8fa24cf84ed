import type { Address } from "viem";
import { timeAt, type Connection } from "../chain/connection.ts";
import { ChainError, InputError, UnsatisfiedError } from "../core/errors.ts";
import type { Identity } from "../identity/identity.ts";
import type { JobOptions } from "../core/progress.ts";
import { findProvable, type FoundProvable } from "../registry/held.ts";
import { bindRequest, compilePart, keysFor, requireSameChain, type CompiledPart } from "../request/compile.ts";
import { alternativesOf } from "../request/alternatives.ts";
import { parseRequest, type CredentialRequest, type PresentationRequest } from "../request/request.ts";
import { formatTime, HOUR, NEVER, timeToSeconds } from "../schema/time.ts";
import { parseAddress } from "../schema/value.ts";
import { answerer, type Answerer, type PresentOptions } from "./present.ts";
import type { Presentation } from "./presentation.ts";
import { obstacleOf, reviewPart, type ReviewPart } from "./review-part.ts";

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

export interface ReviewOptions extends JobOptions {
  /** The registries to use where the request offers a choice. The default is the first that has a credential to fit. */
  registries?: readonly string[];
}

/** A registry that the request accepts: what the holder has in it, or why that is not known. */
interface Candidate {
  address: Address;
  read?: { part: CompiledPart; keys: ReturnType<typeof keysFor>; found: FoundProvable };
  error?: unknown;
}

/**
 * Finds the holder's credentials for a request and tries its conditions on them. It proves nothing yet.
 *
 * @example
 * const review = await reviewRequest(connection, identity, request);
 * if (!review.obstacle && (await askForConsent(review.parts))) send(await review.present());
 */
export async function reviewRequest(
  connection: Connection,
  identity: Identity,
  input: unknown,
  options: ReviewOptions = {},
): Promise<Review> {
  const request = parseRequest(input);
  requireSameChain(connection, request);
  const wanted = wantedIn(request, options.registries ?? []);

  async function look(asked: CredentialRequest): Promise<Candidate> {
    try {
      const part = await compilePart(connection, asked);
      const read = {
        part,
        keys: keysFor(part),
        found: await findProvable(part.registry, identity, options, part.root),
      };
      return { address: asked.registry, read };
    } catch (error) {
      options.signal?.throwIfAborted();
      return { address: asked.registry, error };
    }
  }
  const candidates = await Promise.all(
    request.credentials.map((asked) => Promise.all(alternativesOf(asked).map(look))),
  );

  const now = Math.max(0, ...candidates.flat().flatMap(({ read }) => (read ? timeAt(read.found.state.block) : [])));
  const deadline = timeToSeconds(request.deadline ?? "") ?? NEVER;
  const validUntil = deadline === NEVER ? roundHour(now + HOUR) : deadline;
  // A minute is left for proving and for the verifier.
  const earlier = Math.min(roundHour(now + 60), validUntil);

  const chosen = candidates.map((offered) => choose(offered, wanted, { validUntil, earlier }));
  const parts = chosen.map(({ review }) => review);
  const compiled = bindRequest(
    request,
    chosen.map(({ part }) => part),
  );
  const obstacle =
    now > deadline
      ? new UnsatisfiedError("request-expired", `The request expired at ${formatTime(deadline)}. Ask for a new one.`)
      : (parts.map(obstacleOf).find(Boolean) ?? null);
  const sources = chosen.map(({ keys, review, found: { provables, state } }) => ({
    ...keys,
    ...review,
    provables,
    root: state.root,
  }));
  return {
    request,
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
  options: PresentOptions & ReviewOptions = {},
): Promise<Presentation> {
  return (await reviewRequest(connection, identity, request, options)).present(options);
}

function roundHour(time: number): number {
  return Math.ceil(time / HOUR) * HOUR;
}

function wantedIn({ credentials }: PresentationRequest, given: readonly string[]): Address[] {
  const accepted = credentials.flatMap(alternativesOf).map(({ registry }) => registry);
  return given.map((text) => {
    const address = parseAddress(text, "registry");
    if (accepted.includes(address)) return address;
    throw new InputError("bad-address", `The request does not ask for registry ${address}.`);
  });
}

/** The registry that answers one part. With none that can, it is the one that tells the holder most about why. */
function choose(
  offered: Candidate[],
  wanted: Address[],
  times: Parameters<typeof reviewPart>[2],
): NonNullable<Candidate["read"]> & { review: ReviewPart } {
  const all = offered.map((one) => ({ ...one, review: one.read && reviewPart(one.read.part, one.read.found, times) }));
  const { read, review, error } =
    all.find(({ address }) => wanted.includes(address)) ??
    all.find(({ review }) => review?.matches.some(({ endsEarly }) => !endsEarly)) ??
    all.find(({ review }) => review?.matches.length) ??
    // The holder's credential may be in the registry that could not be read.
    all.find(({ error }) => error instanceof ChainError) ??
    all.find(({ review }) => review && review.mismatches.length + review.problems.length > 0) ??
    all.find(({ review }) => review) ??
    all[0];
  if (!read || !review) throw error;
  const alternatives = all.map(({ address, review }) => ({
    registry: address,
    name: review?.registry.schema.name,
    issuer: review?.issuer,
    fits: Boolean(review?.matches.length),
  }));
  return { ...read, review: all.length > 1 ? { ...review, alternatives } : review };
}
