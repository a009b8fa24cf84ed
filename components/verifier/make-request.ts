/** Turns the builder's form into a request, and keeps it. This brings the hashing of queries, so it loads on demand. */
import { InputError } from "../../credentials-src/core/index.ts";
import { createRequest, type PresentationRequest } from "../../credentials-src/request/index.ts";
import { toCredentialOptions } from "../claims/query-draft.ts";
import { addressIn } from "../exchange/pasted.ts";
import { getConnection } from "../site/connection.ts";
import type { RequestDraft } from "./request-draft.ts";
import { saveRequest, type OwnRequest } from "./requests.ts";

/** With a DCQL query, that says which credentials to ask for, in place of the form's. */
export async function makeRequest(draft: RequestDraft, dcql?: string): Promise<OwnRequest> {
  const [audience, scope] = [draft.audience.trim(), draft.scope?.trim()];
  if (audience === "") throw new InputError("bad-request", "Give your name, so that the holder knows who asks.");
  if (scope === "") throw new InputError("bad-request", "Say what each holder may do only once.");
  const warnings: string[] = [];
  const { standing, validFor } = draft;
  const options = { audience, scope, standing, validFor, onWarning: (warning: string) => warnings.push(warning) };
  const connection = await getConnection();

  let request: PresentationRequest;
  if (dcql === undefined) {
    if (draft.parts.flat().some(({ registry }) => registry.trim() === "")) {
      throw new InputError("bad-request", "Choose the registry that you trust, or give its address.");
    }
    const credentials = draft.parts.map((alternatives) => ({
      anyOf: alternatives.map(({ registry, query }) => toCredentialOptions(addressIn(registry), query)),
    }));
    request = await createRequest(connection, { ...options, credentials });
  } else {
    const { requestFromDcql } = await import("../../credentials-src/standards/index.ts");
    request = await requestFromDcql(connection, dcql, options);
  }
  return saveRequest(request, validFor, warnings);
}

/** The same question for the next holder, with a new nonce and deadline. */
export async function repeatRequest({ request, validFor, warnings }: OwnRequest): Promise<OwnRequest> {
  const { audience, scope, credentials } = request;
  const options = { audience, scope, credentials, validFor, onWarning: () => undefined };
  return saveRequest(await createRequest(await getConnection(), options), validFor, warnings);
}
