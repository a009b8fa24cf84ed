import * as z from "zod/mini";
import type { Connection } from "../chain/connection.ts";
import { readJson, readShape, requireVersion } from "../core/document.ts";
import { packDocument } from "../core/link.ts";
import { parsePresentation, readRevealed, toContractPresentation } from "../presentation/presentation.ts";
import type { Presentation } from "../presentation/presentation.ts";
import { compileRequest } from "../request/compile.ts";
import { writeCondition } from "../request/condition-text.ts";
import { CONTEXTS, describeCredential, type Version, type W3cDocument } from "./document.ts";
import { issuerOf } from "./issuer.ts";

const PRESENTATION_PROOF = "ZkcredPresentationProof";

const proofShape = z.object({ proof: z.looseObject({ type: z.string() }) });
const wrapperShape = z.object({
  proof: z.object({ presentation: z.string(), version: z.optional(z.unknown()) }),
  verifiableCredential: z.array(z.object({ issuer: z.string() })),
});

/** A presentation as a W3C Verifiable Presentation. It shows nothing that the presentation does not. */
export function toVerifiablePresentation(connection: Connection, input: unknown): Promise<W3cDocument> {
  const presentation = parsePresentation(input);
  return describe(connection, presentation, { packed: packDocument(presentation), issuers: [], version: 2 });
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
  const { version = 1 } = proof;
  requireVersion("document", version, [1, 2]);
  return describe(connection, presentation, { packed: proof.presentation, issuers, version: version as Version });
}

async function describe(
  connection: Connection,
  presentation: Presentation,
  { packed, issuers, version }: { packed: string; issuers: string[]; version: Version },
): Promise<W3cDocument> {
  const compiled = await compileRequest(connection, presentation.request, presentation.answers);
  toContractPresentation(compiled, presentation);
  const credentials = compiled.parts.map(async (part, position) => {
    const { registry, query } = part;
    const answer = presentation.answers[position];
    const issuer = await issuerOf(registry, BigInt(answer.root), issuers[position]);
    return {
      ...describeCredential(registry, issuer, readRevealed(part, answer), version),
      validUntil: presentation.validUntil,
      // What `formatCondition` escapes depends on the engine's Unicode tables, and this has to be the same everywhere.
      conditions: query.conditions.map((condition) => writeCondition(condition, JSON.stringify)),
      proof: { type: "ZkcredAnswerProof", position },
    };
  });
  return {
    "@context": CONTEXTS[version],
    type: ["VerifiablePresentation"],
    verifiableCredential: await Promise.all(credentials),
    proof: { type: PRESENTATION_PROOF, ...(version > 1 && { version }), presentation: packed },
  };
}
