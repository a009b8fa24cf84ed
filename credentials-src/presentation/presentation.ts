import type { Address, Hex } from "viem";
import * as z from "zod/mini";
import type { Connection } from "../chain/connection.ts";
import { addressShape, bytesShape, isLowerHex, malformed, readDocument } from "../core/document.ts";
import { quote } from "../core/errors.ts";
import { unpackText } from "../core/link.ts";
import { compileRequest, type CompiledPart, type CompiledRequest, type ContractRequest } from "../request/compile.ts";
import { MAX_CREDENTIALS, parseRequest, timeShape, type PresentationRequest } from "../request/request.ts";
import { timeToSeconds } from "../schema/time.ts";
import { encodeValue, parseIssuedValue, type Claims } from "../schema/value.ts";
import { proofWords } from "./proof.ts";

/** The answer for one credential of a request. */
export interface Answer {
  /** Where the request offers a choice, the registry that was chosen. */
  registry?: Address;
  root: Hex;
  revealed: Claims;
  proof: Hex;
}

/** A holder's answer to a request. Nothing in it counts until it is verified. */
export interface Presentation {
  type: "zkcred/presentation";
  /** That of its request. */
  version: PresentationRequest["version"];
  /** The holder's word for what was asked. A verifier who asked uses its own copy. */
  request: PresentationRequest;
  scope: Hex;
  pseudonym: Hex;
  validUntil: string;
  answers: Answer[];
}

/** The Solidity struct `Presentation`. */
export interface ContractPresentation {
  scope: bigint;
  pseudonym: bigint;
  validUntil: number;
  answers: { root: bigint; revealed: bigint[]; proof: bigint[] }[];
}

const isWords = (proof: unknown): boolean =>
  typeof proof === "string" && proof.length <= 2 + 64 * 255 && proof.length % 64 === 2 && isLowerHex(proof);

const presentationShape = z.strictObject({
  type: z.literal("zkcred/presentation"),
  version: z.literal([1, 2, 3]),
  request: z.looseObject({}),
  scope: bytesShape(32),
  pseudonym: bytesShape(32),
  validUntil: timeShape,
  answers: z
    .array(
      z.strictObject({
        registry: z.optional(addressShape),
        root: bytesShape(32),
        revealed: z.record(z.string(), z.union([z.string(), z.boolean(), z.null()])),
        proof: z.custom<Hex>(isWords),
      }),
    )
    .check(z.maxLength(MAX_CREDENTIALS)),
});

/** Reads a presentation from JSON text, a link or a parsed value. It checks the form alone. */
export function parsePresentation(input: unknown): Presentation {
  const presentation = readDocument("presentation", presentationShape, unpackText("presentation", input), [1, 2, 3]);
  return { ...presentation, request: parseRequest(presentation.request) };
}

/** A presentation and its request as the arguments of `PresentationVerifier.verify`. A gate takes the second. */
export async function toContractArguments(
  connection: Connection,
  input: unknown,
): Promise<[request: ContractRequest, presentation: ContractPresentation]> {
  const presentation = parsePresentation(input);
  const compiled = await compileRequest(connection, presentation.request, presentation.answers);
  return [compiled.onChain, toContractPresentation(compiled, presentation)];
}

/** Throws `InputError` unless the presentation has an answer for each part, with just the claims that it asks for. */
export function toContractPresentation(
  { request, parts }: CompiledRequest,
  presentation: Presentation,
): ContractPresentation {
  if (presentation.answers.length !== parts.length) {
    throw malformed("presentation", `it answers for ${presentation.answers.length} credentials, not ${parts.length}`);
  }
  return {
    scope: BigInt(presentation.scope),
    pseudonym: BigInt(presentation.pseudonym),
    validUntil: timeToSeconds(presentation.validUntil) ?? 0,
    answers: presentation.answers.map((answer, i) => {
      const { registry, query } = parts[i];
      if (answer.registry !== (request.credentials[i].or && registry.address)) {
        throw malformed("presentation", "it does not name one of the registries that were offered");
      }
      const values = Object.values(readRevealed(parts[i], answer));
      const revealed = values.map((value, j) => encodeValue(registry.schema.claims[query.reveal[j]], value));
      return { root: BigInt(answer.root), revealed, proof: proofWords(answer.proof) };
    }),
  };
}

/** The revealed values in their canonical form and the schema's order. */
export function readRevealed({ registry, query }: CompiledPart, { revealed }: Answer): Claims {
  const claims = query.reveal.map((position) => registry.schema.claims[position]);
  const extra = Object.keys(revealed).find((name) => !claims.some((claim) => claim.name === name));
  if (extra !== undefined) throw malformed("presentation", `it shows ${quote(extra)}, which was not asked for`);
  return Object.fromEntries(
    claims.map((claim) => {
      if (!Object.hasOwn(revealed, claim.name)) throw malformed("presentation", `it does not show ${claim.name}`);
      return [claim.name, parseIssuedValue(claim, revealed[claim.name])];
    }),
  );
}
