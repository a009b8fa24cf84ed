/** Requests and their conditions. */
export { alternativesOf, MAX_ALTERNATIVES } from "./alternatives.ts";
export { describeCondition, formatCondition } from "./condition-text.ts";
export { excludesSpellings, operandsOf, operatorsFor, type Condition, type Operator } from "./condition.ts";
export { createRequest, createUnaskedRequest } from "./create.ts";
export type { CredentialOptions } from "./credential-options.ts";
export { gateCallIn, readGateFor } from "./gate.ts";
export { domainOf, parseOrigin, secureOriginOf, serviceOriginOf } from "./origin.ts";
export {
  audienceContract,
  isUnasked,
  MAX_CREDENTIALS,
  MAX_LABEL_LENGTH,
  namesRoot,
  parseRequest,
  type CredentialRequest,
  type PresentationRequest,
} from "./request.ts";
export { FEW_VALUES } from "./values-left.ts";
