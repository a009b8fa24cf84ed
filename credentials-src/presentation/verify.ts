import { latestBlock, timeAt, type Block, type Connection } from "../chain/connection.ts";
import { InputError } from "../errors.ts";
import { findCircuit } from "../keys/bundle.ts";
import { readState } from "../registry/registry.ts";
import { compileRequest, type CompiledPart, type CompiledRequest } from "../request/compile.ts";
import { isUnasked, parseRequest, type PresentationRequest } from "../request/request.ts";
import { checkHere, checkOnChain } from "./checks.ts";
import { parsePresentation, readRevealed, toContractPresentation } from "./presentation.ts";
import type { ContractPresentation, Presentation } from "./presentation.ts";
import type { ReplayStore } from "./store.ts";
import { accepted, rejected, type Rejection, type Verdict } from "./verdict.ts";

export interface VerifyOptions {
  /** Has the contract give the verdict, through a call that costs nothing. */
  onchain?: boolean;
  /** Refuses a nonce or a pseudonym that was accepted before. */
  store?: ReplayStore;
}

/**
 * Checks a presentation against the verifier's own request. Both may be JSON text, links or parsed values.
 * It throws when it cannot check, which is neither valid nor invalid.
 *
 * @example
 * const { valid, revealed } = await verify(connection, request, presentation);
 */
export async function verify(
  connection: Connection,
  request: unknown,
  presentation: unknown,
  options: VerifyOptions = {},
): Promise<Verdict> {
  return judge(connection, parseRequest(request), parsePresentation(presentation), options);
}

/**
 * Checks a presentation that this verifier did not ask for against the request inside it. The holder chose the
 * registries and conditions, so read them in the verdict. It is always marked as replayable.
 */
export async function verifyUnasked(
  connection: Connection,
  input: unknown,
  options: VerifyOptions = {},
): Promise<Verdict> {
  const presentation = parsePresentation(input);
  return { ...(await judge(connection, presentation.request, presentation, options)), replayable: true };
}

async function judge(
  connection: Connection,
  request: PresentationRequest,
  presentation: Presentation,
  options: VerifyOptions,
): Promise<Verdict> {
  const compiled = await compileRequest(connection, request);
  const block = await latestBlock(connection);
  const states = await Promise.all(compiled.parts.map(({ registry }) => readState(registry, block)));
  const developmentKeys = compiled.parts.some(hasDevelopmentKeys);
  const circumstances = { block, replayable: isUnasked(request), developmentKeys };

  const rejection = await findRejection(connection, compiled, presentation, block, options);
  if (rejection) return rejected(circumstances, rejection.reason, rejection.message);
  const credentials = compiled.parts.map((part, i) => ({
    registry: part.registry.address,
    issuer: states[i].owner,
    name: part.registry.schema.name,
    revealed: readRevealed(part, presentation.answers[i]),
    conditions: part.query.conditions,
  }));
  return accepted(circumstances, credentials, presentation.pseudonym);
}

async function findRejection(
  connection: Connection,
  compiled: CompiledRequest,
  presentation: Presentation,
  block: Block,
  { onchain, store }: VerifyOptions,
): Promise<{ reason: Rejection; message?: string } | undefined> {
  const { request } = compiled;
  // The proof would fail too. This names the cause.
  if (JSON.stringify(presentation.request) !== JSON.stringify(request)) return { reason: "wrong-request" };
  let encoded: ContractPresentation;
  try {
    encoded = toContractPresentation(compiled, presentation);
  } catch (error) {
    if (error instanceof InputError) return { reason: "malformed", message: error.message };
    throw error;
  }

  const reason = await (onchain ? checkOnChain : checkHere)(connection, compiled, encoded, block);
  // On an idle chain the newest block is old. This is the verdict that the next one would give.
  if ((reason === null || reason === "stale") && timeAt(block) > encoded.validUntil) return { reason: "expired" };
  if (reason !== null) return { reason };

  const nonces = isUnasked(request) ? [] : [`nonce:${compiled.onChain.audience}:${request.nonce}`];
  const used = await store?.spend([...nonces, `pseudonym:${presentation.pseudonym}`]);
  return used === undefined ? undefined : { reason: nonces.includes(used) ? "nonce-used" : "pseudonym-used" };
}

function hasDevelopmentKeys({ registry: { connection, factory }, keyHash }: CompiledPart): boolean {
  const deployment = connection.deployments.find(({ contracts }) => contracts.factory === factory);
  return Boolean(deployment?.development || findCircuit(connection.bundles, keyHash)?.bundle.manifest.development);
}
