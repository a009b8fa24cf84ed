import { EMPTY_QUERY, type QueryDraft } from "../claims/query-draft.ts";

export interface PartDraft {
  /** An address, or a link that names one. */
  registry: string;
  query: QueryDraft;
}

/** A request as it stands in the builder. */
export interface RequestDraft {
  audience: string;
  /** A whole queue answers it, at a door. */
  standing: boolean;
  /** For each credential, the registries of which any one will do. */
  parts: PartDraft[][];
  /** Null for a request that recognises nobody. */
  scope: string | null;
  /** In seconds. */
  validFor: number;
}

export function newRequestDraft(registry = ""): RequestDraft {
  return { audience: "", standing: false, parts: [[{ registry, query: EMPTY_QUERY }]], scope: null, validFor: 3600 };
}
