/** The verifier's part of the library. It is all of `zk-credentials-db-verifier`, and index.ts includes it. */
export { connect, type Block, type Connection, type ConnectOptions } from "./chain/connection.ts";
export { parseDeployment, type Deployment } from "./chain/deployment.ts";
export { LOCAL_CHAIN_ID } from "./chain/local-chain.ts";
export { memoryCache, type Cache } from "./core/cache.ts";
export type { ChainErrorCode, ErrorCode, InputErrorCode, UnsatisfiedErrorCode } from "./core/error-codes.ts";
export { ChainError, InputError, UnsatisfiedError, ZkcredError } from "./core/errors.ts";
export { packDocument } from "./core/link.ts";
export type { JobOptions, Progress } from "./core/progress.ts";
export { bundleFromUrl, type Bundle } from "./keys/bundle.ts";
export { parseManifest, type Manifest } from "./keys/manifest.ts";

export { CLAIM_TYPES, parseSchema, type Claim, type ClaimType, type Schema } from "./schema/schema.ts";
export { parseValue, type Claims, type Value } from "./schema/value.ts";

export type { EmailTerms } from "./registry/email-terms.ts";
export { readEnrollers, type EmailEnroller, type Enroller } from "./registry/enrollers.ts";
export { listRegistries, type RegistryListing } from "./registry/listing.ts";
export { openRegistry, readState, type Registry, type RegistryState } from "./registry/registry.ts";
export { findSuccessor } from "./registry/successor.ts";

export type { ContractQuery, ContractRequest } from "./request/compile.ts";
export { formatCondition, parseCondition, type ConditionOptions } from "./request/condition-text.ts";
export { ageCondition, operatorsFor, type Condition, type Operator } from "./request/condition.ts";
export { createRequest, type RequestOptions } from "./request/create.ts";
export type { ChoiceOptions, CredentialOptions } from "./request/credential-options.ts";
export { readGateRequest, toPolicy, type Policy } from "./request/gate.ts";
export { audienceContract, parseRequest, type CredentialRequest, type PresentationRequest } from "./request/request.ts";

export { isCurrent } from "./presentation/current.ts";
export { parsePresentation, toContractArguments } from "./presentation/presentation.ts";
export type { Answer, ContractPresentation, Presentation } from "./presentation/presentation.ts";
export { memoryStore, type ReplayStore } from "./presentation/store.ts";
export type {
  AcceptedVerdict,
  RejectedVerdict,
  Rejection,
  Verdict,
  VerifiedCredential,
} from "./presentation/verdict.ts";
export { verify, verifyUnasked, type VerifyOptions } from "./presentation/verify.ts";

export type { Outcome } from "./website/messages.ts";
export { createPageVerifier } from "./website/page-verifier.ts";
export { askForGate } from "./button/gate.ts";
