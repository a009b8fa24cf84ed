import { parseSchema, type Claim, type Schema } from "../../credentials-src/schema/index.ts";
import type { Proposal } from "../../credentials-src/table/index.ts";
import type { Source } from "./sheet-source.ts";

/** A claim as it stands in the form, with the title of the column that fills it. */
export type ClaimDraft = Claim & { column?: string | null };

export interface SchemaDraft {
  name: string;
  claims: ClaimDraft[];
  /** The spreadsheet that it started from, and which of its columns are what. */
  sheet?: { source: Source } & Pick<Proposal, "found" | "sheets" | "notes" | "warnings"> &
    Record<"key" | "holder" | "expires", string | null | undefined>;
}

export const NEW_CLAIM: Claim = { name: "", type: "text" };

export function draftOf(source: Source, { schema, columns, key, ...proposal }: Proposal): SchemaDraft {
  return {
    name: schema.name,
    claims: schema.claims.map((claim) => ({ ...claim, column: columns[claim.name] })),
    sheet: { source, ...proposal, key, holder: columns.holder, expires: columns.expires },
  };
}

export function schemaOf({ name, claims }: SchemaDraft): Schema {
  return parseSchema({
    name,
    claims: claims.map(({ name, type, optional, scale, fromHolder, values }) => ({
      name: name.trim(),
      type,
      optional,
      scale,
      fromHolder,
      values: values?.filter((value) => value.trim() !== ""),
    })),
  });
}

/** The spreadsheet, to be read as the form says. */
export function sourceOf({ claims, sheet }: SchemaDraft): Source | undefined {
  if (!sheet) return undefined;
  const { source, key = null, holder = null, expires } = sheet;
  const mapped = claims.map(({ name, column = null }) => [name.trim(), column] as const);
  return {
    ...source,
    key,
    options: {
      ...source.options,
      columns: { ...Object.fromEntries(mapped), holder, ...(expires !== undefined && { expires }) },
    },
  };
}
