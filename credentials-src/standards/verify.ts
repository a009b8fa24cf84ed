import { latestBlock, type Connection } from "../chain/connection.ts";
import { readJson } from "../document.ts";
import { InputError, quote } from "../errors.ts";
import { rejected, type Verdict } from "../presentation/verdict.ts";
import { verify, verifyUnasked, type VerifyOptions } from "../presentation/verify.ts";
import { LEAF_PROOF, verifyCredential } from "./credential.ts";
import { isSameJson } from "./document.ts";
import { expectedDocument, presentationIn, proofTypeOf } from "./presentation.ts";

/**
 * Checks a W3C document that `toVerifiablePresentation` or `toVerifiableCredential` wrote. Every member has to be
 * what its proof implies. Without the verifier's own `request` the verdict is marked as replayable.
 */
export async function verifyW3c(
  connection: Connection,
  input: unknown,
  { request, ...options }: VerifyOptions & { request?: unknown } = {},
): Promise<Verdict> {
  const document = readJson("document", input);
  const reject = async (reason: "altered" | "wrong-request", message?: string): Promise<Verdict> => {
    const circumstances = { block: await latestBlock(connection), replayable: !request, developmentKeys: false };
    return rejected(circumstances, reason, message);
  };

  const presentation = presentationIn(document);
  if (presentation) {
    if (!isSameJson(document, await expectedDocument(connection, document, presentation))) return reject("altered");
    return request
      ? verify(connection, request, presentation, options)
      : verifyUnasked(connection, presentation, options);
  }
  const type = proofTypeOf(document);
  if (type !== LEAF_PROOF) {
    throw new InputError("unsupported-proof", `The document has a proof of type ${quote(type)}, which is not ours.`);
  }
  if (request) return reject("wrong-request", "An exported credential answers no request.");
  return verifyCredential(connection, document as { proof: unknown });
}
