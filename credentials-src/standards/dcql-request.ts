import type { Connection } from "../chain/connection.ts";
import { createRequest, type RequestOptions } from "../request/create.ts";
import type { PresentationRequest } from "../request/request.ts";
import { readDcql } from "./dcql.ts";

/** Makes a request from a DCQL query for the format `zkcred`, given as JSON text or parsed. */
export async function requestFromDcql(
  connection: Connection,
  query: unknown,
  options: Omit<RequestOptions, "credentials">,
): Promise<PresentationRequest> {
  return createRequest(connection, { ...options, credentials: (await readDcql(connection, query)).credentials });
}
