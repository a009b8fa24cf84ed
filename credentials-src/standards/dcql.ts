import * as z from "zod/mini";
import { requireChain, type Connection } from "../chain/connection.ts";
import { addressShape, malformed, readJson, readShape } from "../document.ts";
import { InputError, quote } from "../errors.ts";
import { openRegistry } from "../registry/registry.ts";
import type { Condition } from "../request/condition.ts";
import { createRequest, type CredentialOptions, type RequestOptions } from "../request/create.ts";
import { MAX_CREDENTIALS, type PresentationRequest } from "../request/request.ts";
import { claimPosition } from "../schema/schema.ts";
import { parseValue } from "../schema/value.ts";

const idShape = z.string().check(z.regex(/^[\w-]+$/));

/** Strict throughout: `claim_sets`, `credential_sets`, `trusted_authorities` and the unknown would change the meaning. */
const credentialShape = z.strictObject({
  id: idShape,
  format: z.literal("zkcred"),
  multiple: z.optional(z.literal(false)),
  // Every presentation is bound to its holder, which meets either value.
  require_cryptographic_holder_binding: z.optional(z.boolean()),
  meta: z.strictObject({ chain_id: z.int(), registry: addressShape, conditions: z.optional(z.array(z.string())) }),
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
const queryShape = z.strictObject({
  credentials: z.array(credentialShape).check(z.minLength(1), z.maxLength(MAX_CREDENTIALS)),
});

/**
 * Makes a request from a DCQL query for the format `zkcred`. As in DCQL, every claim that is listed is revealed, also
 * one with `values`. Conditions on hidden claims stand in `meta.conditions`.
 */
export async function requestFromDcql(
  connection: Connection,
  query: unknown,
  options: Omit<RequestOptions, "credentials">,
): Promise<PresentationRequest> {
  const { credentials } = readShape("query", queryShape, readJson("query", query));
  if (new Set(credentials.map(({ id }) => id)).size < credentials.length) {
    throw malformed("query", "two credentials have the same id");
  }
  const asked = await Promise.all(credentials.map((credential) => importCredential(connection, credential)));
  return createRequest(connection, { ...options, credentials: asked });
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
      const cause = "DCQL would require it to be present, which needs `values` here";
      throw new InputError("bad-query", `The claim ${quote(name)} is optional. ${cause}.`);
    }
    if (values === undefined) return [];
    const operands = values.map((value) => parseValue(claim, value) as string | boolean);
    return [
      operands.length > 1 ? { claim: name, op: "in", values: operands } : { claim: name, op: "=", value: operands[0] },
    ];
  });
  const reveal = claims.map(({ path }) => path[0]);
  return { registry: meta.registry, reveal, where: [...conditions, ...(meta.conditions ?? [])] };
}
