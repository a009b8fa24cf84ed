/** What a verifier asks for, from the way that they write it to the way that a request holds it. */
import type { Connection } from "../chain/connection.ts";
import { InputError } from "../core/errors.ts";
import { openRegistry } from "../registry/registry.ts";
import { acceptCondition, parseCondition, type ConditionOptions } from "./condition-text.ts";
import type { Condition } from "./condition.ts";
import { alternativesOf, MAX_ALTERNATIVES } from "./alternatives.ts";
import { MAX_CREDENTIALS, type CredentialRequest } from "./request.ts";

export interface CredentialOptions {
  registry: string;
  reveal?: readonly string[];
  /** Conditions, as objects or as text such as `"credits >= 120"`. */
  where?: readonly (Condition | string)[];
  /**
   * A root that the registry has had, or `"current"`. Only those who held a credential under it can answer, and no later
   * revocation stops them.
   */
  root?: string;
  /** Credentials that are accepted in its place, as a request has them. */
  or?: readonly CredentialOptions[];
}

/** Any one of up to 16 credentials, each from another registry. The verifier learns which. */
export interface ChoiceOptions {
  anyOf: readonly CredentialOptions[];
}

/** @param now The time, in seconds, that an age is counted up to. */
export async function readCredentials(
  connection: Connection,
  given: readonly (CredentialOptions | ChoiceOptions)[],
  now: number,
  options: ConditionOptions,
): Promise<CredentialRequest[]> {
  if (given.length > MAX_CREDENTIALS) {
    throw new InputError("bad-request", `A request can ask for at most ${MAX_CREDENTIALS} credentials.`);
  }
  const parts = given.map((part) => ("anyOf" in part ? part.anyOf : [part]).flatMap(alternativesOf));
  if (parts.some(({ length }) => length === 0 || length > MAX_ALTERNATIVES)) {
    throw new InputError("bad-request", `A request can accept any one of 1 to ${MAX_ALTERNATIVES} registries.`);
  }

  async function read({ registry, reveal = [], where = [], root }: CredentialOptions): Promise<CredentialRequest> {
    const opened = await openRegistry(connection, registry);
    const { address, schema } = opened;
    return {
      registry: address,
      reveal: [...new Set(reveal)],
      where: where.map((one) =>
        typeof one === "string" ? parseCondition(schema, one, now, options) : acceptCondition(schema, one, options),
      ),
      ...(root !== undefined && { root: await (await import("../registry/past.ts")).resolveRoot(opened, root) }),
    };
  }

  return Promise.all(
    parts.map(async (alternatives) => {
      const [first, ...or] = await Promise.all(alternatives.map(read));
      return { ...first, ...(or.length > 0 && { or }) };
    }),
  );
}
