/** The Digital Credentials Query Language of OpenID4VP 1.0, for the format `zkcred`. */
import * as z from "zod/mini";
import { requireChain, type Connection } from "../chain/connection.ts";
import { addressShape, malformed, readJson, readShape } from "../core/document.ts";
import { InputError, quote } from "../core/errors.ts";
import { openRegistry } from "../registry/registry.ts";
import { formatCondition } from "../request/condition-text.ts";
import type { Condition } from "../request/condition.ts";
import type { ChoiceOptions, CredentialOptions } from "../request/credential-options.ts";
import { alternativesOf, MAX_ALTERNATIVES } from "../request/alternatives.ts";
import { MAX_CREDENTIALS, type CredentialRequest, type PresentationRequest } from "../request/request.ts";
import { claimPosition } from "../schema/schema.ts";
import { parseValue } from "../schema/value.ts";

const idShape = z.string().check(z.regex(/^[\w-]+$/));

/** Strict throughout: `claim_sets`, `trusted_authorities` and the unknown would change the meaning. */
const credentialShape = z.strictObject({
  id: idShape,
  format: z.literal("zkcred"),
  multiple: z.optional(z.literal(false)),
  // Every presentation is bound to its holder, which meets either value.
  require_cryptographic_holder_binding: z.optional(z.boolean()),
  meta: z.strictObject({
    chain_id: z.int(),
    registry: addressShape,
    conditions: z.optional(z.array(z.string())),
    reveal: z.optional(z.array(z.string())),
  }),
  claims: z.optional(
    z
      .array(
        z.strictObject({
          id: z.optional(idShape),
          path: z.array(z.string()).check(z.minLength(1), z.maxLength(1)),
          values: z.optional(z.array(z.union([z.string(), z.int(), z.boolean()])).check(z.minLength(1))),
        }),
      )
      .check(z.minLength(1)),
  ),
});
const setShape = z.strictObject({
  options: z.array(z.array(idShape).check(z.minLength(1), z.maxLength(1))).check(z.minLength(1)),
  required: z.optional(z.literal(true)),
});
const queryShape = z.strictObject({
  credentials: z.array(credentialShape).check(z.minLength(1), z.maxLength(MAX_CREDENTIALS * MAX_ALTERNATIVES)),
  credential_sets: z.optional(z.array(setShape).check(z.minLength(1))),
});

export type DcqlQuery = z.infer<typeof queryShape>;

/**
 * What a query asks for, and the id that it gives each registry. As in DCQL, every claim that is listed is revealed,
 * also one with `values`. Conditions on hidden claims stand in `meta.conditions`.
 */
export async function readDcql(
  connection: Connection,
  input: unknown,
): Promise<{ credentials: ChoiceOptions[]; ids: Record<string, string> }> {
  const { credentials, credential_sets: sets } = readShape("query", queryShape, readJson("query", input));
  const ids = credentials.map(({ id }) => id);
  if (new Set(ids).size < ids.length) throw malformed("query", "two credentials have the same id");
  const parts = sets?.map(({ options }) => options.flat()) ?? ids.map((id) => [id]);
  if (parts.length > MAX_CREDENTIALS) throw malformed("query", `it asks for more than ${MAX_CREDENTIALS} credentials`);
  if (String(parts.flat().sort()) !== String(ids.toSorted())) {
    throw malformed("query", `"credential_sets" has to name each credential once`);
  }
  const asked = await Promise.all(credentials.map((credential) => importCredential(connection, credential)));
  return {
    credentials: parts.map((part) => ({ anyOf: part.map((id) => asked[ids.indexOf(id)]) })),
    ids: Object.fromEntries(credentials.map(({ id, meta }) => [meta.registry, id])),
  };
}

/** The query that asks for a request's credentials. */
export async function toDcql(connection: Connection, { credentials }: PresentationRequest): Promise<DcqlQuery> {
  const all = credentials.flatMap(alternativesOf);
  const idOf = (asked: CredentialRequest): string => `c${all.findIndex(({ registry }) => registry === asked.registry)}`;
  const sets = credentials.map((part) => ({ options: alternativesOf(part).map((asked) => [idOf(asked)]) }));
  return {
    credentials: await Promise.all(all.map((asked) => exportCredential(connection, idOf(asked), asked))),
    ...(all.length > credentials.length && { credential_sets: sets }),
  };
}

async function exportCredential(
  connection: Connection,
  id: string,
  { registry, reveal, where, root }: CredentialRequest,
): Promise<DcqlQuery["credentials"][number]> {
  if (root) throw malformed("query", "DCQL has no place for the root that the request names");
  const { schema } = await openRegistry(connection, registry);
  const optional = reveal.filter((name) => schema.claims[claimPosition(schema, name)].optional);
  const claims = reveal.filter((name) => !optional.includes(name)).map((name) => ({ path: [name] }));
  const meta = {
    chain_id: connection.chainId,
    registry,
    ...(where.length > 0 && { conditions: where.map(formatCondition) }),
    ...(optional.length > 0 && { reveal: optional }),
  };
  return { id, format: "zkcred", meta, ...(claims.length > 0 && { claims }) };
}

async function importCredential(
  connection: Connection,
  { meta, claims = [] }: z.infer<typeof credentialShape>,
): Promise<CredentialOptions> {
  requireChain("The node", connection.chainId, meta.chain_id);
  const { schema } = await openRegistry(connection, meta.registry);
  const conditions = claims.flatMap(({ path: [name], values }): Condition[] => {
    const claim = schema.claims[claimPosition(schema, name)];
    if (values === undefined && claim.optional) {
      const cause = "DCQL would require it to be present, which needs `values` here; or list it in `meta.reveal`";
      throw new InputError("bad-query", `The claim ${quote(name)} is optional. ${cause}.`);
    }
    if (values === undefined) return [];
    const operands = values.map((value) => parseValue(claim, value) as string | boolean);
    return [
      operands.length > 1 ? { claim: name, op: "in", values: operands } : { claim: name, op: "=", value: operands[0] },
    ];
  });
  const reveal = [...claims.map(({ path }) => path[0]), ...(meta.reveal ?? [])];
  return { registry: meta.registry, reveal, where: [...conditions, ...(meta.conditions ?? [])] };
}
