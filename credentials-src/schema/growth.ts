/** How a registry's schema grows. Nothing in it ever changes, so every earlier leaf and request stays good. */
import { malformed } from "../core/document.ts";
import { quote } from "../core/errors.ts";
import {
  claimPosition,
  countFirstClaims,
  foldName,
  MAX_CLAIMS,
  parseSchema,
  type Claim,
  type Schema,
} from "./schema.ts";

/** A further claim, or further values for a claim that lists its own. */
export type Addition = { claim: Claim } | { name: string; values: readonly string[] };

/** The schema with an addition. It throws for one that does not fit. */
export function grow(schema: Schema, addition: Addition): Schema {
  const claims = "claim" in addition ? withClaim(schema, addition.claim) : withValues(schema, addition);
  const [grown, first] = [parseSchema({ name: schema.name, claims }), countFirstClaims(schema)];
  if (claims.length === first) return grown;
  return {
    ...grown,
    version: 3,
    claims: grown.claims.map((claim, i) => (i < first ? claim : { ...claim, added: true })),
  };
}

/** The contract does not check additions. One that does not fit is passed over, so that none can spoil a registry. */
export function applyAdditions(schema: Schema, lines: string): Schema {
  return lines.split("\n").reduce((grown, line) => {
    try {
      const { version, ...addition } = JSON.parse(line) as Addition & { version: unknown };
      return version === 3 ? grow(grown, addition) : grown;
    } catch {
      return grown;
    }
  }, schema);
}

function withClaim({ claims }: Schema, claim: Claim): Claim[] {
  const twin = claims.find(({ name }) => foldName(name) === foldName(claim.name));
  if (twin) throw malformed("schema", `it already has the claim ${quote(twin.name)}`);
  if (claims.length === MAX_CLAIMS) throw malformed("schema", `it has ${MAX_CLAIMS} claims, and can have no more`);
  if (claim.fromHolder) throw malformed("schema", `a claim that is added cannot be "fromHolder"`);
  return [...claims, { ...claim, optional: true }];
}

function withValues(schema: Schema, { name, values }: { name: string; values: readonly string[] }): Claim[] {
  const position = claimPosition(schema, name);
  const claim = schema.claims[position];
  if (!claim.values) throw malformed("schema", `the claim ${quote(name)} has no list of values to add to`);
  return schema.claims.with(position, { ...claim, values: [...new Set([...claim.values, ...values])] });
}
