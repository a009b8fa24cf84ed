import * as z from "zod/mini";
import { malformed, readJson, readShape, requireVersion } from "../core/document.ts";
import { InputError, quote } from "../core/errors.ts";
import { printable } from "../core/text.ts";

export const CLAIM_TYPES = ["text", "integer", "decimal", "date", "boolean", "address"] as const;
export const MAX_CLAIMS = 32;
const MAX_LISTED_VALUES = 256;

export type ClaimType = (typeof CLAIM_TYPES)[number];

export interface Claim {
  name: string;
  type: ClaimType;
  /** The claim may be absent, which differs from 0, false and empty text. */
  optional?: true;
  /** The number of digits after the point. Every decimal has one, and nothing else does. */
  scale?: number;
  /** An address that the library fills in with the holder's own. */
  fromHolder?: true;
  /** The only values that a text claim can have. Rows and conditions with any other are refused. */
  values?: string[];
  /** It was added to a registry's schema later, so credentials from before lack it. `parseSchema` drops this mark. */
  added?: true;
}

export interface Schema {
  /** It is 3 if a claim was added, 2 if one lists its values, and otherwise 1. */
  version: 1 | 2 | 3;
  name: string;
  claims: Claim[];
}

const nameShape = z.string().check(z.trim(), z.minLength(1), z.maxLength(200));
const schemaShape = z.strictObject({
  version: z.optional(z.unknown()),
  name: nameShape,
  claims: z
    .array(
      z.strictObject({
        name: z.string(),
        type: z.enum(CLAIM_TYPES),
        optional: z.optional(z.boolean()),
        scale: z.optional(z.int().check(z.minimum(0), z.maximum(18))),
        fromHolder: z.optional(z.boolean()),
        values: z.optional(z.array(nameShape).check(z.minLength(1), z.maxLength(MAX_LISTED_VALUES))),
        added: z.optional(z.boolean()),
      }),
    )
    .check(z.minLength(1), z.maxLength(MAX_CLAIMS)),
});
const namesOnlyShape = z.object({ schema_json: z.object({ name: nameShape, claims: z.array(z.string()) }) });

type GivenClaim = z.infer<typeof schemaShape>["claims"][number];

/**
 * Reads a schema, typed or names-only, from JSON text or a parsed value, and returns its canonical form.
 *
 * @example
 * parseSchema({ name: "Club", claims: [{ name: "since", type: "date" }] });
 */
export function parseSchema(input: unknown): Schema {
  const value = readJson("schema", input);
  const isObject = typeof value === "object" && value !== null;
  if (isObject && "version" in value) requireVersion("schema", value.version, [1, 2, 3]);
  const given = readShape("schema", schemaShape, isObject && "schema_json" in value ? addTypes(value) : value);

  const claims = given.claims.map(readClaim);
  const seen = new Map<string, string>();
  for (const { name } of claims) {
    const twin = seen.get(foldName(name));
    if (twin !== undefined) throw malformed("schema", `the claims ${quote(twin)} and ${quote(name)} share a name`);
    seen.set(foldName(name), name);
  }
  return { version: claims.some(({ values }) => values) ? 2 : 1, name: given.name.normalize("NFC"), claims };
}

/** How many claims a registry had when it was created. */
export function countFirstClaims({ claims }: Schema): number {
  return claims.filter(({ added }) => !added).length;
}

/** A name as a table's header is matched against it: without case, spaces, hyphens and underscores. */
export function foldName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]/g, "");
}

/** The position of a claim in its schema. */
export function claimPosition(schema: Schema, name: string): number {
  const position = schema.claims.findIndex((claim) => claim.name === name.normalize("NFC"));
  if (position >= 0) return position;
  const names = schema.claims.map((claim) => claim.name).join(", ");
  throw new InputError("unknown-claim", `The schema has no claim ${quote(name)}. Its claims are: ${names}.`);
}

function addTypes(value: unknown): unknown {
  const { name, claims } = readShape("schema", namesOnlyShape, value).schema_json;
  return {
    name,
    claims: claims
      .filter((claim) => claim !== "salt")
      .map((claim) =>
        claim === "ethAddress" ? { name: claim, type: "address", fromHolder: true } : { name: claim, type: "text" },
      ),
  };
}

function readClaim({ name: givenName, type, optional, scale, fromHolder, values }: GivenClaim): Claim {
  const name = givenName.normalize("NFC");
  const refuse = (cause: string): Error => malformed("schema", `the claim ${quote(name)} ${cause}`);
  if (!/^\p{L}[\p{L}\p{M}\p{N}_ -]{0,63}$/u.test(name) || name.endsWith(" ")) {
    throw refuse("must start with a letter and have at most 64 letters, digits, spaces, hyphens and underscores");
  }
  if (["holder", "expires"].includes(foldName(name))) throw refuse("has the name of a column that every table has");
  if (type === "decimal" && scale === undefined) throw refuse(`needs a "scale": its number of digits after the point`);
  if (type !== "decimal" && scale !== undefined) throw refuse(`is no decimal, so it takes no "scale"`);
  if (fromHolder && type !== "address") throw refuse(`is no address, so it takes no "fromHolder"`);
  if (values && type !== "text") throw refuse(`is no text, so it takes no "values"`);
  const disguised = values?.find((value) => printable(value) !== value);
  if (disguised !== undefined) throw refuse(`lists ${quote(disguised)}, which has an invisible character`);
  return {
    name,
    type,
    ...(optional && { optional }),
    ...(scale !== undefined && { scale }),
    ...(fromHolder && { fromHolder }),
    ...(values && { values: [...new Set(values.map((value) => value.normalize("NFC")))] }),
  };
}
