import * as z from "zod/mini";
import type { Connection } from "../chain/connection.ts";
import { readJson, readShape } from "../document.ts";
import { packDocument } from "../link.ts";
import { parsePresentation, readRevealed, toContractPresentation } from "../presentation/presentation.ts";
import type { Presentation } from "../presentation/presentation.ts";
import { readState } from "../registry/registry.ts";
import { compileRequest } from "../request/compile.ts";
import { formatCondition } from "../request/condition-text.ts";
import { CONTEXT, describeCredential, didOf, type W3cDocument } from "./document.ts";

const PRESENTATION_PROOF = "ZkcredPresentationProof";

const proofShape = z.object({ proof: z.looseObject({ type: z.string() }) });
const wrapperShape = z.object({
  proof: z.object({ presentation: z.string() }),
  verifiableCredential: z.array(z.object({ issuer: z.string() })),
});

/** A presentation as a W3C Verifiable Presentation. It shows nothing that the presentation does not. */
export function toVerifiablePresentation(connection: Connection, input: unknown): Promise<W3cDocument> {
  const presentation = parsePresentation(input);
  return describe(connection, presentation, { packed: packDocument(presentation), issuers: [] });
}

/** The presentation that secures a W3C document, unverified, or undefined if another type of proof does. */
export function presentationIn(input: unknown): Presentation | undefined {
  const document = readJson("document", input);
  if (proofTypeOf(document) !== PRESENTATION_PROOF) return undefined;
  return parsePresentation(readShape("document", wrapperShape, document).proof.presentation);
}

export function proofTypeOf(document: unknown): string {
  return readShape("document", proofShape, document).proof.type;
}

/** What a document has to be, given the presentation inside it. */
export function expectedDocument(
  connection: Connection,
  document: unknown,
  presentation: Presentation,
): Promise<W3cDocument> {
  const { proof, verifiableCredential } = readShape("document", wrapperShape, document);
  const issuers = verifiableCredential.map(({ issuer }) => issuer);
  return describe(connection, presentation, { packed: proof.presentation, issuers });
}

async function describe(
  connection: Connection,
  presentation: Presentation,
  { packed, issuers }: { packed: string; issuers: string[] },
): Promise<W3cDocument> {
  const compiled = await compileRequest(connection, presentation.request);
  toContractPresentation(compiled, presentation);
  const credentials = compiled.parts.map(async (part, position) => {
    const { registry, query } = part;
    const { owner, keys } = await readState(registry);
    // The registry may have changed hands since the document was written.
    const issuer = keys.find((key) => didOf(registry, key.owner) === issuers[position])?.owner ?? owner;
    return {
      ...describeCredential(registry, issuer, readRevealed(part, presentation.answers[position])),
      validUntil: presentation.validUntil,
      conditions: query.conditions.map(formatCondition),
      proof: { type: "ZkcredAnswerProof", position },
    };
  });
  return {
    "@context": CONTEXT,
    type: ["VerifiablePresentation"],
    verifiableCredential: await Promise.all(credentials),
    proof: { type: PRESENTATION_PROOF, presentation: packed },
  };
}
