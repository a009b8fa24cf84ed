import { InputError } from "../../credentials-src/errors.ts";
import { audienceContract, parseRequest, type PresentationRequest } from "../../credentials-src/request/request.ts";

export { packDocument } from "../../credentials-src/link.ts";

/** Reads a request that someone else wrote. */
export function readForeignRequest(text: string): PresentationRequest {
  const request = parseRequest(text);
  const contract = audienceContract(request);
  if (!contract) return request;
  throw new InputError(
    "contract-audience",
    `This request is refused. Whoever wrote it could use your answer to act in your name at the contract ${contract}, ` +
      "for example to cast your vote. Use that contract's own page instead.",
  );
}
