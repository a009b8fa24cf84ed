import { readOrRecheck, type Connection } from "../chain/connection.ts";
import { readJson } from "../core/document.ts";
import { InputError, quote } from "../core/errors.ts";
import { rejected, type Verdict } from "../presentation/verdict.ts";
import { verify, verifyUnasked, type VerifyOptions } from "../presentation/verify.ts";
import { LEAF_PROOF, verifyCredential } from "./credential.ts";
import { isSameJson, isW3cDocument } from "./document.ts";
import { expectedDocument, presentationIn, proofTypeOf } from "./presentation.ts";

/** With no `request`, the verdict is about the request inside the presentation, and is marked as replayable. */
export interface VerifyAnyOptions extends VerifyOptions {
  /** The verifier's own copy of the request. */
  request?: unknown;
}

/**
 * Checks whatever a holder hands over: a presentation in any of its forms, a short answer, or a W3C document. It picks
 * among `verify`, `verifyUnasked` and `verifyW3c`.
 *
 * @example
 * const verdict = await verifyAny(connection, pastedText, { request, store });
 */
export function verifyAny(connection: Connection, input: unknown, options: VerifyAnyOptions = {}): Promise<Verdict> {
  if (isW3cDocument(input)) return verifyW3c(connection, input, options);
  return options.request
    ? verify(connection, options.request, input, options)
    : verifyUnasked(connection, input, options);
}

/**
 * Checks a W3C document that `toVerifiablePresentation` or `toVerifiableCredential` wrote. Every member has to be
 * what its proof implies. Without the verifier's own `request` the verdict is marked as replayable.
 */
export async function verifyW3c(
  connection: Connection,
  input: unknown,
  { request, ...options }: VerifyAnyOptions = {},
): Promise<Verdict> {
  const document = readJson("document", input);
  const presentation = presentationIn(document);
  if (presentation) {
    const isAltered = !isSameJson(document, await expectedDocument(connection, document, presentation));
    const verdict = await verifyAny(connection, presentation, { request, ...(!isAltered && options) });
    // A former owner's name cannot be checked against a stale root, and that is not the document's fault.
    return isAltered && verdict.reason !== "stale" ? rejected(verdict, "altered") : verdict;
  }
  const type = proofTypeOf(document);
  if (type !== LEAF_PROOF) {
    throw new InputError("unsupported-proof", `The document has a proof of type ${quote(type)}, which is not ours.`);
  }
  if (request) {
    const circumstances = {
      block: await readOrRecheck(connection, async (block) => block),
      replayable: false,
      developmentKeys: false,
    };
    return rejected(circumstances, "wrong-request", "An exported credential answers no request.");
  }
  const verdict = await verifyCredential(connection, document as { proof: unknown });
  if (!options.onchain) return verdict;
  return { ...verdict, message: `${verdict.message} No contract can check an exported credential, so none did.` };
}
