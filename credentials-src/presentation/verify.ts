import type { Hex } from "viem";
import { timeAt, type Connection } from "../chain/connection.ts";
import { unlessSilent } from "../chain/silence.ts";
import { InputError } from "../core/errors.ts";
import { findCircuit } from "../keys/bundle.ts";
import { hasForgeableEnrolment } from "../registry/enrollers.ts";
import { compileRequest, type CompiledPart, type CompiledRequest } from "../request/compile.ts";
import { excludesSpellings } from "../request/condition.ts";
import { hashRequest, isUnasked, namesRoot, parseRequest } from "../request/request.ts";
import { claimPosition } from "../schema/schema.ts";
import { checkHere, checkOnChain } from "./checks.ts";
import { parsePresentation, readRevealed, toContractPresentation } from "./presentation.ts";
import type { ContractPresentation, Presentation } from "./presentation.ts";
import { readRoots, type Roots } from "./roots.ts";
import { shortAnswerIn } from "./short.ts";
import { judgeStaleness } from "./staleness.ts";
import type { ReplayStore } from "./store.ts";
import { accepted, rejected, type Rejection, type Verdict } from "./verdict.ts";

export interface VerifyOptions {
  /** Has the contract give the verdict, through a call that costs nothing. */
  onchain?: boolean;
  /** Refuses a nonce or a pseudonym that was accepted before. */
  store?: ReplayStore;
  /**
   * For so many seconds after a root has ended, answers under it still pass, if there have only been corrections and
   * renewals since. Such an answer may show what was corrected as it was before. By default there is none.
   */
  grace?: number;
}

/**
 * Checks a presentation against the verifier's own request. Both may be JSON text, links or parsed values, and the
 * presentation may be a short answer. It throws when it cannot check, which is neither valid nor invalid.
 *
 * @example
 * const { valid, revealed } = await verify(connection, request, presentation);
 */
export async function verify(
  connection: Connection,
  request: unknown,
  presentation: unknown,
  options: VerifyOptions = {},
): Promise<Verdict<Hex>> {
  const [own, short] = [parseRequest(request), shortAnswerIn(presentation)];
  const parsed = short ? await short.expand(own) : parsePresentation(presentation);
  // The proof would fail too. This names the cause.
  const isForAnother = short ? !short.isFor(own) : hashRequest(parsed.request) !== hashRequest(own);
  const compiled = await compileRequest(connection, own, parsed.answers);
  return judge(connection, compiled, parsed, { ...options, isOwn: true, isForAnother });
}

/**
 * Checks a presentation that this verifier did not ask for against the request inside it. The holder chose the
 * registries and conditions, so read them in the verdict. It is always marked as replayable. A store refuses a
 * pseudonym that it has seen, but nothing that is accepted here counts against a later `verify`.
 */
export async function verifyUnasked(
  connection: Connection,
  input: unknown,
  options: VerifyOptions = {},
): Promise<Verdict<Hex>> {
  const presentation = parsePresentation(input);
  const compiled = await compileRequest(connection, presentation.request, presentation.answers);
  return judge(connection, compiled, presentation, { ...options, isOwn: false });
}

/** @param options `isOwn` says that the request is the verifier's own copy, and not the presenter's word. */
async function judge(
  connection: Connection,
  compiled: CompiledRequest,
  presentation: Presentation,
  { onchain, store, grace = 0, isOwn, isForAnother }: VerifyOptions & { isOwn: boolean; isForAnother?: boolean },
): Promise<Verdict<Hex>> {
  if (!Number.isFinite(grace) || grace < 0)
    throw new InputError("bad-value", "A grace is a number of seconds, from 0 on.");
  // The presenter would choose a root from before their own revocation.
  if (!isOwn && namesRoot(compiled.request)) {
    throw new InputError(
      "bad-presentation",
      "An answer under a root that its request names needs your own copy of that request.",
    );
  }
  // An answer that is missing is refused as malformed below.
  const asked = compiled.parts.map(({ registry }, i) => ({
    registry,
    root: BigInt(presentation.answers.at(i)?.root ?? 0),
  }));
  const { roots, rejection, developmentKeys } = await unlessSilent(connection.client, async () => {
    const roots = await readRoots(connection, asked);
    const rejection = isForAnother
      ? { reason: "wrong-request" as const }
      : await findRejection(connection, compiled, presentation, roots, onchain);
    return {
      roots,
      rejection,
      developmentKeys: (await Promise.all(compiled.parts.map(hasDevelopmentKeys))).some(Boolean),
    };
  });
  const staleness = rejection?.reason === "stale" ? judgeStaleness(compiled, roots, grace) : undefined;
  const replayable = !isOwn || isUnasked(compiled.request);
  const circumstances = { block: roots.block, replayable, developmentKeys, ...staleness?.circumstances };
  if (staleness?.message) return rejected(circumstances, "stale", staleness.message);
  if (rejection && !staleness) return rejected(circumstances, rejection.reason, rejection.message);
  const replay = store && (await (isOwn ? spendOwn(store, compiled, presentation) : spendUnasked(store, presentation)));
  if (replay) return rejected(circumstances, replay);

  const credentials = compiled.parts.map((part, i) => {
    const { address, schema } = part.registry;
    const { conditions } = part.query;
    const inconclusive = conditions.filter(
      ({ claim, op }) => !isOwn && excludesSpellings(schema.claims[claimPosition(schema, claim)], op),
    );
    return {
      registry: address,
      issuer: roots.findings[i].owner,
      name: schema.name,
      revealed: readRevealed(part, presentation.answers[i]),
      conditions: conditions.filter((condition) => !inconclusive.includes(condition)),
      ...(inconclusive.length > 0 && { inconclusive }),
    };
  });
  return accepted(circumstances, credentials, presentation.pseudonym);
}

async function findRejection(
  connection: Connection,
  compiled: CompiledRequest,
  presentation: Presentation,
  roots: Roots,
  onchain = false,
): Promise<{ reason: Rejection; message?: string } | undefined> {
  let encoded: ContractPresentation;
  try {
    encoded = toContractPresentation(compiled, presentation);
  } catch (error) {
    if (error instanceof InputError) return { reason: "malformed", message: error.message };
    throw error;
  }

  if (compiled.parts.some(({ root }, i) => root !== undefined && root !== encoded.answers[i].root)) {
    return {
      reason: "wrong-request",
      message: "The presentation is under another root than the one that the request names.",
    };
  }
  const reason = await (onchain ? checkOnChain : checkHere)(connection, compiled, encoded, roots);
  // On an idle chain the newest block is old. This is the verdict that the next one would give.
  if ((reason === null || reason === "stale") && timeAt(roots.block) > encoded.validUntil) return { reason: "expired" };
  return reason === null ? undefined : { reason };
}

async function spendOwn(
  store: ReplayStore,
  { request, onChain }: CompiledRequest,
  { pseudonym }: Presentation,
): Promise<Rejection | undefined> {
  const nonces = isUnasked(request) || request.standing ? [] : [`nonce:${onChain.audience}:${request.nonce}`];
  const used = await store.spend([...nonces, `pseudonym:${pseudonym}`]);
  if (used === undefined) return undefined;
  if (nonces.includes(used)) return "nonce-used";
  // Without a scope, each answer has a pseudonym of its own, which a copy cannot change as it can the proof's bytes.
  return request.standing && request.scope === null ? "answer-used" : "pseudonym-used";
}

/** The presenter chose the nonce, and may have copied the pseudonym. Spending either would lock out their owner. */
async function spendUnasked(store: ReplayStore, { pseudonym }: Presentation): Promise<Rejection | undefined> {
  const key = `unasked:${pseudonym}`;
  // The second call has a used key, so it marks nothing. It only tells whether the one before that is used too.
  const isNew =
    (await store.spend([key])) === undefined && (await store.spend([`pseudonym:${pseudonym}`, key])) === key;
  return isNew ? undefined : "pseudonym-used";
}

async function hasDevelopmentKeys({ registry, keyHash }: CompiledPart): Promise<boolean> {
  const { deployments, bundles } = registry.connection;
  const deployment = deployments.find(({ contracts }) => contracts.factory === registry.factory);
  const isDevelopment = deployment?.development || findCircuit(bundles, keyHash)?.bundle.manifest.development;
  return isDevelopment || hasForgeableEnrolment(registry);
}
